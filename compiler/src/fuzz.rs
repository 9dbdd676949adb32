//! What the targets in `tests/fuzz` call.

use crate::diagnostic::{MessageFormat, render_all};
use crate::driver::{Options, Session, ShapeFiles, WithSdk, on_large_stack};
use crate::load::Texts;
use crate::syntax::format;
use std::path::Path;

/// Parses a program. Formatting it a second time must change nothing.
pub fn lower(text: &str) {
    let mut session = Session::default();
    session.parse("app.lsh".into(), text);
    if let Some(formatted) = format(text).filter(|_| session.diagnostics.is_empty()) {
        assert_eq!(format(&formatted).as_ref(), Some(&formatted));
    }
    render_all(session.diagnostics, &session.sources, MessageFormat::Human, false);
}

/// Compiles a program, which can import the shapes as `shapes.ttl`, and no other file.
pub fn compile(program: &str, shapes: &str, with_sdk: bool) {
    let texts = Texts(vec![("app.lsh", program.into()), ("shapes.ttl", shapes.into())]);
    let mut session = Session {
        file_system: Box::new(texts),
        cursor: Some(program.len() / 2),
        ..Session::default()
    };
    let with_sdk = if with_sdk { WithSdk::Always } else { WithSdk::Never };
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
