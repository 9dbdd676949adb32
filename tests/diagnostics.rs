//! Errors as users read them. Each program in `diagnostics/` shares a snapshot with its messages.

use crate::support::{Sandbox, files_in, repository};
use std::fs;

#[test]
fn rendered_messages() {
    let sandbox = Sandbox::new();
    let folder = repository().join("tests/diagnostics");
    for file in
        files_in(&folder).iter().filter(|file| file.extension().is_some_and(|it| it == "lsh"))
    {
        let source = fs::read_to_string(file).unwrap();
        let outcome = sandbox.write("app.lsh", &source).lshc("check app.lsh");
        let shown = format!("{source}\n---- exit {}\n{}", outcome.status, outcome.stderr);
        let name = file.file_stem().unwrap().to_str().unwrap();
        insta::with_settings!({ snapshot_path => &folder, prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name, shown);
        });
    }
}

#[test]
fn messages_for_tools() {
    let sandbox = Sandbox::new();
    sandbox.write("app.lsh", "let main =\n  lenght [1]");
    let short = sandbox.lshc("check app.lsh --message-format short");
    assert_eq!(short.stderr, "app.lsh:2:3: error[E0201]: `lenght` is not defined\n");
    let json: serde_json::Value =
        serde_json::from_str(&sandbox.lshc("check app.lsh --message-format json").stderr).unwrap();
    assert_eq!(
        (&json["line"], &json["endColumn"], &json["help"]),
        (&2.into(), &9.into(), &"did you mean `length`?".into())
    );
}
