//! Why a claim about a node was not accepted: a graph on which it is false, or that none was found.

use super::Checker;
use crate::diagnostic::Diagnostic;
use crate::prove::Answer;
use lshc_runtime::internal::ConstraintId;

const SHOWN_LINES: usize = 12;
/// A search can take as long as a proof that fails, so later errors go without.
const MAX_SEARCHES: usize = 10;

impl Checker<'_> {
    /// `lack` says what is wrong with a node that has `found` and not `wanted`: `has no age`.
    pub(super) fn with_evidence(
        &mut self,
        error: Diagnostic,
        [found, wanted]: [ConstraintId; 2],
        lack: &str,
    ) -> Diagnostic {
        if self.diagnostics.iter().filter(|it| it.is_error()).count() >= MAX_SEARCHES {
            return error;
        }
        let Answer::No(graph) = self.prover.decide(found, wanted) else {
            return error
                .note("the checker gave up: within its budget it found neither a proof nor a counterexample")
                .note("if you know this to be safe, declare a shape for it and test that with `is`");
        };
        let mut prefixes = self.schema().prefixes.clone();
        prefixes.suggest("", "http://example.org/");
        let (focus, mut lines) = (prefixes.term(&graph.focus), graph.lines(&prefixes));
        if lines.is_empty() {
            return error.note(format!(
                "a graph that says nothing of {focus} conforms to your shapes, and {focus} {lack}"
            ));
        }
        if lines.len() > SHOWN_LINES {
            let omitted = lines.split_off(SHOWN_LINES).len();
            lines.push(format!("# and {omitted} more subjects"));
        }
        error.note(format!(
            "this graph conforms to your shapes, and {focus} {lack}:\n  {}",
            lines.join("\n  ")
        ))
    }
}
