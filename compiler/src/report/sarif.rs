//! The report as SARIF 2.1.0, in which each constraint is a rule.

use super::Severity;
use super::account::{Account, Entry, Group};
use super::places::Place;
use super::text::inert;
use oxigraph::model::Term;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use std::io::{self, Write};
use std::path::{MAIN_SEPARATOR, Path};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ESCAPED_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

pub fn sarif(account: &Account, out: &mut dyn Write) -> io::Result<()> {
    let mut rules = Vec::new();
    let mut results = Vec::new();
    let mut uses = FxHashMap::default();
    for (index, group) in account.groups.iter().enumerate() {
        let id = rule_id(group, &mut uses);
        rules.push(json!({
            "id": id,
            "shortDescription": message(&group.title),
            "fullDescription": message(&format!("{}: {}", group.title, account.source(group))),
            "defaultConfiguration": { "level": level(group.severity) },
        }));
        for entry in &group.entries {
            results.push(json!({
                "ruleId": id,
                "ruleIndex": index,
                "level": level(group.severity),
                "message": message(&explanation(account, group, entry)),
                "locations": [location(account, group, entry)],
                "relatedLocations": Vec::from_iter(account.place(group.place).map(|place| json!({
                    "physicalLocation": physical(place),
                    "message": message(&account.source(group)),
                }))),
            }));
        }
    }
    let doubts = account
        .doubts
        .iter()
        .map(|it| json!({ "level": "warning", "message": message(&it.to_string()) }));
    let summary = json!({ "level": "note", "message": message(&account.summary) });
    let notifications: Vec<_> = doubts.chain([summary]).collect();
    let mut log = json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "lshc", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
            "invocations": [{ "executionSuccessful": true, "toolExecutionNotifications": notifications }],
            "columnKind": "unicodeCodePoints",
        }],
    });
    log["runs"][0]["results"] = results.into();
    serde_json::to_writer_pretty(&mut *out, &log)?;
    writeln!(out)
}

/// Made of names and not of lines, so that it stays the same when the shapes are edited.
fn rule_id(group: &Group, uses: &mut FxHashMap<String, usize>) -> String {
    let parts = [group.shape.as_ref(), group.path.as_ref(), Some(&group.component)];
    let id = inert(&parts.into_iter().flatten().cloned().collect::<Vec<_>>().join(" "));
    let count = uses.entry(id.clone()).or_default();
    *count += 1;
    if *count == 1 { id } else { format!("{id} {count}") }
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Violation => "error",
        Severity::Warning => "warning",
        Severity::Info => "note",
    }
}

fn explanation(account: &Account, group: &Group, entry: &Entry) -> String {
    let mut parts = vec![format!("{}: {}", group.title, entry.sentence)];
    parts.extend(entry.message.clone());
    parts.extend(entry.reasons.iter().map(|it| format!("{}{}", it.text, account.cite(&it.places))));
    parts.join("; ")
}

/// A viewer takes braces for placeholders, and `[text](target)` for a link.
fn message(text: &str) -> Value {
    let mut text = inert(text).replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    }
    json!({ "text": text })
}

/// Viewers need a file, so a result that has no place in the data gets that of its constraint.
fn location(account: &Account, group: &Group, entry: &Entry) -> Value {
    let node = match &entry.focus {
        Term::NamedNode(iri) => iri.as_str().to_owned(),
        other => other.to_string(),
    };
    let mut location =
        json!({ "logicalLocations": [{ "fullyQualifiedName": inert(&node), "kind": "resource" }] });
    if let Some(place) = account.place(entry.place).or(account.place(group.place)) {
        location["physicalLocation"] = physical(place);
    }
    location
}

fn physical(place: &Place) -> Value {
    let path = place.file.replace(MAIN_SEPARATOR, "/");
    let mut uri = utf8_percent_encode(&path, ESCAPED_IN_PATHS).to_string();
    if Path::new(&place.file).is_absolute() {
        uri = format!("file:///{}", uri.trim_start_matches('/'));
    }
    json!({
        "artifactLocation": { "uri": uri },
        "region": { "startLine": place.line, "startColumn": place.column, "endColumn": place.column + place.length },
    })
}
