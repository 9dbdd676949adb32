use super::{assert_has, validate};
use crate::support::{Sandbox, required, run};
use serde_json::{Value, json};
use std::os::unix::fs::MetadataExt;

const SHAPES: &str = "
    :Many sh:targetClass :C ; sh:property [ sh:path :name ; sh:minCount 1 ] .
    :Odd sh:targetNode :odd ; sh:property [ sh:path :p ; sh:in (1) ; sh:severity sh:Warning ;
        sh:message '<b id=injected>{$value}</b>' ] .";
const HOSTILE: &str =
    r#"</li></script><script>document.title=1</script><img src=x onerror=alert(1)>&amp;<!--"#;

fn page(nodes: usize) -> String {
    let nodes: String = (0..nodes).map(|number| format!(":n{number} a :C .\n")).collect();
    validate(SHAPES, &format!("{nodes}:odd :p '{HOSTILE}' ."), "--format html").stdout
}

#[test]
fn the_markup_has_every_result_and_refers_to_no_other_file() {
    let page = page(3);
    assert_eq!(page.matches("<li ").count(), 4);
    assert_has(&page, &[":Many</button><td>3<td>0<td>0", "&lt;img src=x", "default-src 'none'"]);
    assert!(!page.contains("<img") && !page.contains("href") && !page.contains("url("));
}

#[test]
#[ignore = "needs LSHC_CHROMIUM"]
fn in_a_browser_data_stays_text_and_ten_thousand_results_can_be_filtered() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "report.html",
        format!("{}<script>{}</script>", page(10_000), include_str!("visit.js")),
    );
    let mut chromium = sandbox.command(required("LSHC_CHROMIUM"));
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    chromium.args(["--disable-background-networking", "--disable-component-update", "--dump-dom"]);
    chromium.arg(format!("--user-data-dir={}", sandbox.path("profile").display()));
    // It refuses to run as root with its sandbox on.
    if sandbox.path("report.html").metadata().unwrap().uid() == 0 {
        chromium.arg("--no-sandbox");
    }
    let document =
        run(chromium.arg(format!("file://{}", sandbox.path("report.html").display()))).succeeds();
    let seen = document.split("<pre>").nth(1).and_then(|rest| rest.split("</pre>").next());
    let seen = percent_encoding::percent_decode_str(seen.expect("the visit did not finish"));
    let seen: Value = serde_json::from_str(&seen.decode_utf8().unwrap()).unwrap();
    let expected = json!({
        "title": "Validation report",
        "foreignElements": 0,
        "message": format!("<b id=injected>{HOSTILE}</b>"),
        "atFirst": ["10001 of 10001 results", 0],
        "opened": ["10001 of 10001 results", 100],
        "afterMore": ["10001 of 10001 results", 500],
        "byText": ["1 of 10001 results", 1],
        "byHostileText": ["1 of 10001 results", 1],
        "bySeverity": ["1 of 10001 results", 1],
        "byShape": ["10000 of 10001 results", 0],
    });
    assert_eq!(seen, expected);
}
