use super::PatternError;

/// Why an operation has no result.
#[derive(Clone, Debug)]
pub(crate) enum Failure {
    /// SPARQL's type error: a FILTER drops the row, and a BIND leaves its variable unbound.
    Type,
    /// There is a result, but it is beyond this limit. It must never pass for a type error.
    Limit(String),
    /// A pattern is invalid, for this reason. That must not pass for a type error either.
    InvalidPattern(String),
}

impl From<PatternError> for Failure {
    fn from(error: PatternError) -> Self {
        let message = error.to_string();
        if error.is_limit { Self::Limit(message) } else { Self::InvalidPattern(message) }
    }
}
