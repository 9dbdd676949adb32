//! Runs the transcripts of `released/`, whose README gives their form. Its Rust is a crate of its own.

use crate::support::{Outcome, Sandbox, repository, run};
use std::fs;

/// A command, with what is expected of it.
#[derive(Default)]
struct Step<'a> {
    command: &'a str,
    status: i32,
    stdout: String,
    in_stdout: Vec<&'a str>,
    in_stderr: Vec<&'a str>,
}

#[test]
fn commands() {
    replay(&transcript("commands.txt"));
}

#[test]
fn programs_in_the_evaluator() {
    replay(&transcript("programs.txt").replace("$ lshc run ", "$ lshc eval "));
}

#[test]
fn programs_as_native_binaries() {
    replay(&transcript("programs.txt"));
    replay(&transcript("binaries.txt"));
}

fn transcript(name: &str) -> String {
    fs::read_to_string(repository().join("tests/released/transcripts").join(name)).unwrap()
}

fn replay(transcript: &str) {
    let sandbox = Sandbox::copy_of("tests/released/inputs");
    let mut faults = Vec::new();
    for step in steps(transcript) {
        let Outcome { status, stdout, stderr } = run(&mut sandbox.shell(step.command));
        let is_right = status == step.status
            && (stdout == step.stdout || !step.in_stdout.is_empty())
            && step.in_stdout.iter().all(|text| stdout.contains(text))
            && step.in_stderr.iter().all(|text| stderr.contains(text));
        if !is_right {
            faults.push(format!("$ {}\n{stdout}{stderr}exit {status}", step.command));
        }
    }
    assert!(faults.is_empty(), "these no longer do what was released:\n{}", faults.join("\n\n"));
}

fn steps(transcript: &str) -> Vec<Step<'_>> {
    let mut steps = Vec::new();
    for line in transcript.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (mark, text) = line.split_once(' ').unwrap_or((line, ""));
        if mark == "$" {
            steps.push(Step::default());
        }
        let step = steps.last_mut().expect("a transcript starts with a command");
        match mark {
            "$" => step.command = text,
            "|" => step.stdout.extend([text, "\n"]),
            ">" => step.in_stdout.push(text),
            "!" => step.in_stderr.push(text),
            "exit" => step.status = text.parse().unwrap(),
            _ => panic!("`{line}` has no meaning in a transcript"),
        }
    }
    assert!(!steps.is_empty());
    steps
}
