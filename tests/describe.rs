//! `lshc describe`.

use crate::support::{Sandbox, repository};

const SHAPES: &str = "--shapes software-shapes.ttl --ontology software-shapes.ttl";

#[test]
fn pages_as_users_read_them() {
    let sandbox = Sandbox::new();
    let pages = ["", "Package", "core:Agent"]
        .map(|name| sandbox.lshc(&format!("describe {SHAPES} {name}")).succeeds());
    let folder = repository().join("tests/diagnostics");
    insta::with_settings!({ snapshot_path => &folder, prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!("describe", pages.join("----\n"));
    });
}

/// A definition for each row of a page, after the page's prefixes.
fn program_of(page: &str, spoil: impl Fn(&str) -> Option<String>) -> (String, usize) {
    let lines: Vec<_> = page.lines().map(str::trim).collect();
    let mut program: String =
        lines.iter().filter(|it| it.starts_with("prefix ")).map(|it| format!("{it}\n")).collect();
    let usage =
        lines.iter().find(|it| it.starts_with("(x: ") || it.starts_with("query {")).unwrap();
    let mut count = 0;
    for line in &lines {
        let cells: Vec<_> = line.split("  ").map(str::trim).filter(|it| !it.is_empty()).collect();
        let [written, _, ty, ..] = cells[..] else { continue };
        // A class, or several shapes, are no type that a program can name.
        let ty = ty.split_once(')').map_or(ty.into(), |(_, container)| format!("any{container}"));
        let Some(written) = written.strip_prefix('x').and_then(&spoil) else { continue };
        count += 1;
        program += &if usage.starts_with("query") {
            format!("let f{count} : ({ty}) list = {usage} |> map (fun row -> row.x{written})\n")
        } else {
            format!("let f{count} {usage} : {ty} = x{written}\n")
        };
    }
    (program, count)
}

#[test]
fn the_checker_agrees_with_every_row() {
    let sandbox = Sandbox::new();
    let mut rows = 0;
    for file in
        ["software-shapes.ttl", "campus-shapes.ttl", "kinds-shapes.ttl", "sensor-shapes.ttl"]
    {
        let describe = |name: &str| {
            sandbox.lshc(&format!("describe --shapes {file} --ontology {file} {name}")).succeeds()
        };
        let check = |program: &str| {
            let imports = format!("import shapes \"{file}\"\nimport ontology \"{file}\"\n");
            sandbox.write("app.lsh", imports + program).lshc("check app.lsh --message-format short")
        };
        let listing = describe("");
        let names = listing.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
        for page in names.map(describe) {
            let (program, count) = program_of(&page, |written| Some(written.into()));
            assert_eq!(check(&program).status, 0, "{program}");
            rows += count;
            // No `?.` is there without need.
            let (program, count) = program_of(&page, |it| it.strip_prefix('?').map(Into::into));
            assert_eq!(check(&program).stderr.matches("[E0301]").count(), count, "{program}");
        }
    }
    assert!(rows > 50, "{rows}");
}

#[test]
fn a_hierarchy_in_the_shapes_alone_gives_nothing_and_is_pointed_out() {
    let page = Sandbox::new().lshc("describe --shapes software-shapes.ttl Package").succeeds();
    assert!(
        page.contains("makes it a subclass of core:Element") && !page.contains("core:name"),
        "{page}"
    );
}

#[test]
fn a_program_lends_its_shapes_and_prefixes_whatever_its_errors() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "app.lsh",
        "prefix : <http://example.org/software/>\nimport shapes \"software-shapes.ttl\"\n\
         shape Sized = :Package and =1 size\nlet broken = (1 +\nlet main : int = \"one\"",
    );
    let page = sandbox.lshc("describe app.lsh Sized").succeeds();
    let words = page.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(words.contains("x.size 1 int :size"), "{page}");
    assert!(words.contains("x.core:created 1 date"), "{page}");
    assert!(page.contains("prefix core: <") && !page.contains("prefix : <"), "{page}");
}

#[test]
fn a_wrong_name_is_met_with_likely_ones() {
    let sandbox = Sandbox::new();
    let describe = |name: &str| sandbox.lshc(&format!("describe {SHAPES} {name}"));
    describe("Pakage").fails(2, "did you mean `sw:Package`?");
    describe("core:Package").fails(2, "did you mean `sw:Package`?");
    describe("requirement").fails(2, r"`req:Requirement-1\.1` or `req:Requirement-1\.2`");
    describe("size").fails(2, "it is a property of `Package`");
    describe("Zebra").fails(2, "leave the name out");
    describe("<http://example.org/requirements/Requirement-1.1>").succeeds();
    sandbox.lshc("describe Package").fails(2, "--shapes");
    sandbox.write("more.ttl", "[] <http://www.w3.org/ns/shacl#targetClass> <a:Package> .");
    describe("--shapes more.ttl Package")
        .fails(2, "ambiguous: write `sw:Package` or `<a:Package>`");
}

#[test]
fn no_type_is_given_to_what_cannot_be() {
    let sandbox = Sandbox::new();
    sandbox.write("app.lsh", "shape Never = >=2 <a:p> and <=1 <a:p>");
    let page = sandbox.lshc("describe app.lsh Never").succeeds();
    assert!(page.contains("contradict each other") && !page.contains("a:p"), "{page}");
}

#[test]
fn text_from_the_shapes_is_inert() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "shapes.ttl",
        r#"PREFIX sh: <http://www.w3.org/ns/shacl#>
        <a:S> a sh:NodeShape ; sh:description "one\u001B[2J\ntwo" ;
          sh:property [ sh:path <a:p> ; sh:description "\u009B31m\r\u0007" ; sh:in ( "\u009B" ) ] ."#,
    );
    for name in ["", "S"] {
        let page = sandbox.lshc(&format!("describe --shapes shapes.ttl {name}")).succeeds();
        assert!(page.contains(r"one\u{1b}[2J two"), "{page}");
        assert!(!page.contains(|c: char| c.is_control() && c != '\n'), "{page:?}");
    }
}
