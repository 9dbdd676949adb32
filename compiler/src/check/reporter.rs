//! What the checker has to say, and the text that it says it of.

use super::typed::Term;
use crate::diagnostic::{Diagnostic, Sources, Span};
use std::path::Path;

pub(super) struct Reporter<'a> {
    pub sources: &'a Sources,
    pub diagnostics: &'a mut Vec<Diagnostic>,
}

impl<'a> Reporter<'a> {
    /// Gives a term to stand for what was wrong.
    pub fn report(&mut self, diagnostic: impl Into<Box<Diagnostic>>) -> Term {
        self.diagnostics.push(*diagnostic.into());
        Term::error()
    }

    pub fn error_count(&self) -> usize {
        self.diagnostics.iter().filter(|it| it.is_error()).count()
    }

    /// The source text.
    pub fn quote(&self, span: Span) -> &'a str {
        &self.sources.text(span.file)[span.range()]
    }

    /// `app.lsh:12`, for failures at run time.
    pub fn blame(&self, span: Span) -> String {
        let file = Path::new(self.sources.name(span.file)).file_name().unwrap_or_default();
        format!("{}:{}", file.display(), self.sources.position(span.file, span.start).0)
    }

    /// The edit that makes `?.` of the dot before a label.
    pub fn safe_dot(&self, label: Span) -> Option<(Span, String)> {
        let dot = self.sources.text(label.file)[..label.start].trim_end().strip_suffix('.')?.len();
        Some((Span::new(label.file, dot..dot + 1), "?.".into()))
    }
}
