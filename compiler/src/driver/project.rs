//! The Cargo project around generated code. It holds the runtime's source, so it builds anywhere.

use crate::core::Program;
use crate::emit::emit;
use heck::ToSnakeCase;
use lshc_runtime::internal::SOURCE;
use lshc_templates::{LOCK_FILE, MAIN, MANIFEST, fill};
use std::collections::BTreeMap;

/// The text of each file, by its path within the project.
pub struct Project(pub BTreeMap<String, String>);

impl Project {
    pub fn of_program(program: &Program, name: &str) -> Self {
        let name = package_name(name);
        let values = [("name", name.as_str()), ("crate", &name)];
        let sources = emit(program).crate_files("A program compiled by lshc.");
        let main = program.main().map(|_| ("main.rs".into(), fill(MAIN, &values)));
        let sources =
            sources.into_iter().chain(main).map(|(path, text)| (format!("src/{path}"), text));
        let runtime = SOURCE.iter().map(|&(path, text)| {
            // Cargo refuses two packages of one name, and a user may depend on two generated crates.
            let renamed = || text.replacen("\"lshc-runtime\"", &format!("\"{name}-runtime\""), 1);
            (format!("runtime/{path}"), if path == "Cargo.toml" { renamed() } else { text.into() })
        });
        let cargo = [("Cargo.toml", MANIFEST), ("Cargo.lock", LOCK_FILE)];
        let cargo = cargo.map(|(path, template)| (path.into(), fill(template, &values)));
        Self(sources.chain(runtime).chain(cargo).collect())
    }
}

/// A name that cargo accepts, and that no dependency has.
fn package_name(wanted: &str) -> String {
    const RESERVED: [&str; 10] = [
        "alloc",
        "build",
        "core",
        "deps",
        "examples",
        "gen",
        "incremental",
        "proc_macro",
        "std",
        "test",
    ];
    let name = deunicode::deunicode(wanted).to_snake_case();
    let is_taken = RESERVED.contains(&name.as_str())
        || LOCK_FILE.replace('-', "_").contains(&format!("name = \"{name}\""));
    if is_taken || syn::parse_str::<syn::Ident>(&name).is_err() {
        format!("lsh_{name}")
    } else {
        name
    }
}
