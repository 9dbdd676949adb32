use crate::Report;
use std::fmt;

/// The result of reading a graph or of running a program.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a graph was refused or a program stopped.
#[derive(Debug)]
pub struct Error(Box<Details>);

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An input could not be read or processed.
    Input,
    /// The data does not conform to the shapes.
    DoesNotConform,
    /// `head` or `tail` met an empty list.
    EmptyList,
    /// A number was divided by zero, or does not fit its type.
    Arithmetic,
    /// A documented limit was reached.
    Limit,
}

/// Adds the place in the source program to a failure.
pub trait At {
    /// `place` reads like `app.lsh:12`.
    #[must_use]
    fn at(self, place: &str) -> Self;
}

type Cause = Box<dyn std::error::Error + Send + Sync>;

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    report: Option<Report>,
    cause: Option<Cause>,
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The validation report, if a graph or a change to one was refused.
    pub fn report(&self) -> Option<&Report> {
        self.0.report.as_ref()
    }

    #[doc(hidden)]
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), report: None, cause: None }))
    }

    pub(crate) fn input(context: impl fmt::Display, cause: impl Into<Cause>) -> Self {
        let cause = cause.into();
        let mut error = Self::new(ErrorKind::Input, format!("{context}: {cause}"));
        error.0.cause = Some(cause);
        error
    }

    pub(crate) fn refused(report: Report) -> Self {
        let more = "; `lshc validate` lists them all";
        let message = format!("the data does not conform to the shapes\n{}", report.excerpt(more));
        Self::reporting(message, report)
    }

    pub(crate) fn refused_change(report: Report, note: Option<String>) -> Self {
        let note = note.map(|note| format!("\nnote: {note}")).unwrap_or_default();
        let summary = "nothing was changed, because the result would not conform to the shapes";
        Self::reporting(format!("{summary}\n{}{note}", report.excerpt("")), report)
    }

    fn reporting(message: String, report: Report) -> Self {
        let mut error = Self::new(ErrorKind::DoesNotConform, message);
        error.0.report = Some(report);
        error
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.0.cause.as_deref()?)
    }
}

impl<T> At for Result<T> {
    #[inline]
    fn at(self, place: &str) -> Self {
        self.map_err(|mut error| {
            error.0.message = format!("{place}: {}", error.0.message);
            error
        })
    }
}
