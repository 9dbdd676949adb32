//! The manual's programs, commands and links are true.

use crate::support::{Sandbox, files_in, repository, run};
use std::fs;
use std::path::PathBuf;

const EXPLANATIONS: &str = "compiler/src/diagnostic/explanations.md";

fn pages() -> Vec<(PathBuf, String)> {
    let files =
        files_in(&repository().join("docs")).into_iter().chain([repository().join("README.md")]);
    files.map(|file| (file.clone(), fs::read_to_string(file).unwrap())).collect()
}

fn blocks<'a>(text: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = text.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

fn examples() -> Vec<PathBuf> {
    let folders = files_in(&repository().join("examples"));
    let within = |path: PathBuf| if path.is_dir() { files_in(&path) } else { vec![path] };
    folders.into_iter().flat_map(within).flat_map(within).filter(|it| it.is_file()).collect()
}

#[test]
fn programs_are_accepted() {
    let (sandbox, mut count) = (Sandbox::new(), 0);
    for program in pages().iter().flat_map(|(_, text)| blocks(text, "lsh")) {
        let header =
            if program.contains("import ") { "" } else { "import shapes \"campus-shapes.ttl\"\n" };
        sandbox
            .write("app.lsh", format!("{header}{program}"))
            .lshc("check --strict app.lsh")
            .succeeds();
        count += 1;
    }
    assert!(count > 0);
}

#[test]
fn commands_print_what_is_shown() {
    let pages = pages();
    let sessions = pages.iter().flat_map(|(_, text)| blocks(text, "console"));
    let sessions: Vec<_> =
        sessions.filter(|it| cfg!(feature = "rocksdb") || !it.contains("--store")).collect();
    assert!(!sessions.is_empty());
    for transcript in sessions {
        let (mut script, mut expected, mut is_input) =
            ("exec 2>&1\n".to_owned(), Vec::new(), false);
        for line in transcript.lines() {
            match line.strip_prefix("$ ").or(is_input.then_some(line)) {
                Some(command) => script += &format!("{command}\n"),
                None => expected.push(line),
            }
            is_input = line.ends_with("<<END") || is_input && line != "END";
        }
        let sandbox = Sandbox::new();
        for file in examples() {
            sandbox.write(
                file.strip_prefix(repository()).unwrap().to_str().unwrap(),
                fs::read(&file).unwrap(),
            );
        }
        let printed = run(&mut sandbox.shell(&script)).stdout;
        let is_about_the_cache = |line: &str| {
            ["waiting", "compiling", "this takes"]
                .iter()
                .any(|it| line.starts_with(&format!("note: {it}")))
        };
        let printed = printed
            .lines()
            .map(str::trim_end)
            .filter(|it| !it.is_empty() && !is_about_the_cache(it));
        assert_eq!(printed.collect::<Vec<_>>(), expected, "{script}");
    }
}

#[test]
fn rust_is_quoted_from_the_examples() {
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    let sources: Vec<_> =
        examples().iter().map(|file| squeezed(&fs::read_to_string(file).unwrap())).collect();
    for block in pages().iter().flat_map(|(_, text)| blocks(text, "rust")) {
        assert!(sources.iter().any(|source| source.contains(&squeezed(block))), "{block}");
    }
}

#[test]
fn links_lead_somewhere() {
    for (page, text) in pages() {
        for link in text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let target = fs::read_to_string(target).unwrap_or_else(|_| panic!("{link}"));
            let is_heading = |line: &str| {
                line.trim_start_matches(['#', ' '])
                    .to_lowercase()
                    .replace('`', "")
                    .replace(' ', "-")
                    == anchor
            };
            assert!(anchor.is_empty() || target.lines().any(is_heading), "{link}");
        }
    }
}

#[test]
fn every_code_is_explained_with_an_example_that_gives_it() {
    let sandbox = Sandbox::new();
    let listed = sandbox.lshc("explain").succeeds();
    let codes =
        fs::read_to_string(repository().join(EXPLANATIONS).with_file_name("code.rs")).unwrap();
    assert_eq!(
        listed.lines().count(),
        codes.lines().filter(|it| it.contains(" = ") && it.ends_with(',')).count()
    );
    for code in listed.lines().map(|line| &line[..5]) {
        let text = sandbox.lshc(&format!("explain {}", code.to_lowercase())).succeeds();
        sandbox
            .write("shapes.ttl", blocks(&text, "turtle").concat())
            .write("app.lsh", blocks(&text, "lsh").concat());
        let command = match blocks(&text, "lsh")[..] {
            [] => "validate --shapes shapes.ttl --data shapes.ttl",
            _ => "eval app.lsh",
        };
        let messages = sandbox.lshc(&format!("{command} --message-format short")).stderr;
        assert!(messages.contains(&format!("[{code}]")), "{code}: {messages}");
    }
    sandbox.lshc("explain E9999").fails(2, "there is no code `E9999`");
}
