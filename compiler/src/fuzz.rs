//! What the targets in `tests/fuzz` call.

use crate::check::Options;
use crate::diagnostic::{MessageFormat, render_all};
use crate::driver::{Session, ShapeFiles, identity, on_large_stack};
use crate::syntax::format;
use std::path::Path;

/// Parses a program. Formatting it a second time must change nothing.
pub fn lower(text: &str) {
    let mut session = Session::default();
    session.parse("app.lsh".into(), text, true);
    if let Some(formatted) = format(text).filter(|_| session.diagnostics.is_empty()) {
        assert_eq!(format(&formatted).as_ref(), Some(&formatted));
    }
    render_all(session.diagnostics, &session.sources, MessageFormat::Human, false);
}

/// Compiles a program, which can import the shapes as `shapes.ttl`, and no other file.
pub fn compile(program: &str, shapes: &str, with_sdk: bool) {
    if program.replace("import shapes \"shapes.ttl\"", "").contains("import") {
        return;
    }
    let texts = [("app.lsh", program), ("shapes.ttl", shapes)];
    let unsaved =
        texts.map(|(name, text)| (identity(Path::new(name)), text.into())).into_iter().collect();
    let mut session = Session { unsaved, cursor: Some(program.len() / 2), ..Session::default() };
    on_large_stack(|| {
        let options = Options { with_sdk, ..Options::default() };
        if let Ok(program) =
            session.compile(Some(Path::new("app.lsh")), &ShapeFiles::default(), &options)
        {
            crate::emit::emit(&program).included_files();
        }
    });
    render_all(session.diagnostics, &session.sources, MessageFormat::Human, false);
}
