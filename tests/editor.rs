//! `lshc lsp`, over standard input and output.

use crate::support::Sandbox;
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use std::io::{BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::Duration;

const HEADER: &str = "prefix : <http://example.org/>\nimport shapes \"campus-shapes.ttl\"
let students = query { SELECT ?s WHERE { ?s a :Student } }\n";

struct Editor {
    sandbox: Sandbox,
    server: Child,
    messages: Receiver<Message>,
    uri: String,
}

impl Editor {
    fn new() -> Self {
        let sandbox = Sandbox::new();
        let mut server = sandbox
            .lshc_command()
            .arg("lsp")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(server.stdout.take().unwrap()), channel());
        thread::spawn(move || {
            while Message::read(&mut output).unwrap().is_some_and(|it| sender.send(it).is_ok()) {}
        });
        let uri = format!("file://{}/caf%C3%A9%20app.lsh", sandbox.path("").display());
        let mut editor = Self { sandbox, server, messages, uri };
        assert_eq!(
            editor.request("initialize", json!({ "capabilities": {} }))["capabilities"]["hoverProvider"],
            true
        );
        editor.notify("initialized", json!({}));
        editor.notify(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": editor.uri, "text": HEADER } }),
        );
        assert_eq!(editor.diagnostics(), json!([]));
        editor
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.into(), params).into());
    }

    fn receive(&self, pick: impl Fn(Value) -> Option<Value>) -> Value {
        let next = || {
            serde_json::to_value(self.messages.recv_timeout(Duration::from_secs(120)).unwrap())
                .unwrap()
        };
        std::iter::repeat_with(next).find_map(pick).unwrap()
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(Request::new(1.into(), method.into(), params).into());
        self.receive(|it| it.get("id").map(|_| it.get("error").unwrap_or(&it["result"]).clone()))
    }

    fn diagnostics(&self) -> Value {
        self.receive(|it| {
            (it["params"]["uri"] == *self.uri).then(|| it["params"]["diagnostics"].clone())
        })
    }

    /// Puts a line after the header, and gives the position of its `‸`.
    fn enter(&mut self, line: &str) -> Value {
        let changes = json!([{ "text": HEADER.to_owned() + &line.replace('‸', "") }]);
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": { "uri": self.uri }, "contentChanges": changes }),
        );
        json!({ "line": 3, "character": line.split('‸').next().unwrap().encode_utf16().count() })
    }

    fn ask(&mut self, feature: &str, line: &str) -> Value {
        let at = self.enter(line);
        let params = json!({ "textDocument": { "uri": self.uri }, "position": at, "range": { "start": at, "end": at } });
        self.request(&format!("textDocument/{feature}"), params)
    }

    fn finish(mut self) {
        self.request("shutdown", Value::Null);
        self.notify("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}

fn range(line: usize, start: usize, end: usize) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

#[test]
fn diagnostics_follow_typing_and_the_shapes_file() {
    let mut editor = Editor::new();
    editor.enter("let main = map (fun r -> { a = \"🦉\", b = r.s.age }) students");
    let errors = editor.diagnostics();
    assert_eq!((&errors[0]["code"], &errors[0]["range"]), (&json!("E0301"), &range(3, 45, 48)));
    assert!(errors[0]["relatedInformation"].to_string().contains("campus-shapes.ttl"));

    let shapes = editor.sandbox.read("campus-shapes.ttl");
    editor.sandbox.write("new.ttl", shapes.replace("ex:age ;", "ex:age ; sh:minCount 1 ;"));
    std::fs::rename(editor.sandbox.path("new.ttl"), editor.sandbox.path("campus-shapes.ttl"))
        .unwrap();
    assert_eq!(editor.diagnostics(), json!([]));
    std::fs::remove_file(editor.sandbox.path("campus-shapes.ttl")).unwrap();
    assert_eq!(editor.diagnostics()[0]["code"], "E0211");

    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri } }));
    assert_eq!(editor.diagnostics(), json!([]));
    editor.finish();
}

#[test]
fn hover_gives_shapes_and_cardinalities() {
    let mut editor = Editor::new();
    for (line, expected) in [
        ("let main = map (fun r -> r.‸s) students", "s: PersonShape and StudentShape"),
        (
            "let main = map (fun r -> r.s.ta‸kes) students",
            "takes: CourseShape list\n```\n\nProven: at least one value.",
        ),
        ("let main = map (fun r -> r.s.age‸) students", "at most one value"),
        ("let main = map (fun ‸r -> 1) students", "r: {s: "),
        ("let f (x: any) = if x is CourseShape then [‸x] else []", "x: CourseShape"),
        ("let main = rev‸erse [1]", "reverse: 'a list -> 'a list"),
        ("let f (x: Cour‸seShape) = x", "shape CourseShape"),
    ] {
        let hover = editor.ask("hover", line);
        assert!(
            hover["contents"]["value"].as_str().is_some_and(|it| it.contains(expected)),
            "{line}: {hover}"
        );
    }
    assert_eq!(editor.ask("hover", "‸"), Value::Null);
    editor.finish();
}

#[test]
fn completion_lists_properties_and_marks_the_optional_ones() {
    let mut editor = Editor::new();
    for line in [
        "let main = map (fun r -> r.s.‸) students",
        "let main = students |> map (fun r -> { n = r.s.na‸",
        "let f (s: StudentShape) = let n = s.‸\nlet main = 1",
        "pub let f (s: StudentShape) = if true then let a = (match s?.‸",
        "let f (s: StudentShape) = match s?.age with | some a -> s.‸",
    ] {
        let items = editor.ask("completion", line);
        let labels = |needs_safe_dot: bool| {
            let items = items
                .as_array()
                .unwrap()
                .iter()
                .filter(|it| it["labelDetails"].is_object() == needs_safe_dot);
            let mut labels: Vec<_> = items.map(|it| it["label"].as_str().unwrap()).collect();
            labels.sort_unstable();
            labels.join(" ")
        };
        assert_eq!(labels(false).replace("rdf:type ", ""), "level name studiesAt takes", "{line}");
        assert_eq!(labels(true), "age email knows");
    }
    let items = editor.ask("completion", "let main = map (fun r -> r.‸) students");
    assert_eq!(items[0]["textEdit"], json!({ "range": range(3, 27, 27), "newText": "s" }));
    let items = editor.ask("completion", "let f (u: UniversityShape) = u?.‸");
    assert!(items.to_string().contains("\"(^studiesAt)\""), "{items}");
    let items = editor.ask("completion", "let f (c: PersonShape) = c.‸");
    assert_eq!(
        items[1]["additionalTextEdits"],
        json!([{ "range": range(3, 26, 26), "newText": "?" }])
    );
    editor.finish();
}

#[test]
fn definitions_are_found_in_programs_and_in_turtle() {
    let mut editor = Editor::new();
    assert_eq!(
        editor.ask("definition", "let main = stu‸dents"),
        json!({ "uri": editor.uri, "range": range(2, 4, 12) })
    );
    for (line, expected) in [
        ("let f (u: UniversityShape) = u.na‸me", 29),
        ("let f (s: StudentShape) = s.na‸me", 7),
        ("let f (c: ‸CourseShape) = c", 20),
    ] {
        let location = editor.ask("definition", line);
        assert!(location["uri"].as_str().unwrap().ends_with("/campus-shapes.ttl"));
        assert_eq!(location["range"]["start"]["line"], expected, "{line}");
    }
    editor.finish();
}

#[test]
fn a_quick_fix_and_formatting_give_edits() {
    let mut editor = Editor::new();
    let actions = editor.ask("codeAction", "let f (s: StudentShape) = s.a‸ge");
    assert_eq!(
        actions[0]["edit"]["changes"][&editor.uri],
        json!([{ "range": range(3, 27, 28), "newText": "?." }])
    );
    assert_eq!(
        editor.ask("formatting", "let  main=1")[0]["newText"],
        format!("{HEADER}let main = 1\n")
    );
    assert_eq!(editor.ask("formatting", "let main = ("), Value::Null);
    editor
        .server
        .stdin
        .as_mut()
        .unwrap()
        .write_all(b"Content-Length: 8\r\n\r\n\"\\ud83d\"")
        .unwrap();
    assert_eq!(editor.ask("rename", "")["code"], -32601);
    assert_eq!(editor.request("textDocument/hover", json!({ "position": 7 })), Value::Null);
    editor.finish();
}
