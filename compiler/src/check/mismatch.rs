//! What to say when a term does not have the type that is expected of it.

use super::context::TypeContext;
use super::evidence::Evidence;
use super::reporter::Reporter;
use super::subtyping::literals_of;
use super::typed::{Term, Type};
use crate::diagnostic::{Code, Diagnostic, Span};

impl TypeContext {
    pub(super) fn mismatch(
        &mut self,
        found: &Type,
        expected: &Type,
        span: Span,
        reporter: &mut Reporter<'_>,
    ) -> Term {
        let label = format!("expected `{}`, found `{}`", self.show(expected), self.show(found));
        let error = Diagnostic::new(Code::Mismatch, span, "this has the wrong type").label(label);
        let error = self.explain(error, found, expected, Evidence::after(reporter));
        reporter.report(error)
    }

    /// Finds the part of two types that does not fit, and says what to do about it.
    fn explain(
        &mut self,
        error: Diagnostic,
        found: &Type,
        expected: &Type,
        evidence: Evidence,
    ) -> Diagnostic {
        let help = match (found, expected) {
            (Type::List(found), Type::List(expected))
            | (Type::Option(found), Type::Option(expected)) => {
                return self.explain(error, found, expected, evidence);
            }
            (Type::Function(accepts, gives), Type::Function(given, wanted)) => {
                if self.is_subtype(given, accepts) || matches!(**given, Type::Variable(_)) {
                    return self.explain(error, gives, wanted, evidence);
                }
                let note = format!(
                    "the function would be given `{}`, but needs `{}`",
                    self.show(given),
                    self.show(accepts)
                );
                return self.explain(error.note(note), given, accepts, evidence);
            }
            (Type::Record(_), Type::Record(wanted)) => {
                for (label, wanted) in wanted.iter() {
                    match found.field(label) {
                        None => return error.help(format!("give the record a field `{label}`")),
                        Some((_, field)) if self.is_subtype(field, wanted) => {}
                        Some((_, field)) => {
                            return self.explain(
                                error.note(format!("the field `{label}` differs")),
                                field,
                                wanted,
                                evidence,
                            );
                        }
                    }
                }
                return error;
            }
            (&Type::Shape(found), &Type::Shape(wanted)) => {
                let name = self.show_shape(wanted);
                let error = evidence.add_unproven(error, [found, wanted], &name, &mut self.prover);
                let error = evidence.add(
                    error,
                    [found, wanted],
                    &format!("is no {name}"),
                    &mut self.prover,
                );
                return error.help(format!(
                    "test for it with `is {name}`, or add a pattern to the query that implies it"
                ));
            }
            (&Type::Shape(found), &Type::Primitive(primitive)) => {
                let name = primitive.name();
                let literals = literals_of(primitive, self.logic());
                let error = evidence.add(
                    error,
                    [found, literals],
                    &format!("is no {name}"),
                    &mut self.prover,
                );
                return error.help(format!(
                    "a node converts to `{name}` only if a shape gives it a matching \
                     `sh:datatype`; `str` gives any node's text"
                ));
            }
            (Type::List(_), Type::Shape(_) | Type::Primitive(_) | Type::Record(_)) => {
                "this may be several values: use `map` or `head`, or give the property \
                 `sh:maxCount 1`"
                    .into()
            }
            (Type::List(_), Type::Option(item)) if !matches!(**item, Type::List(_)) => {
                "this may be several values: `first` makes an option of a list, and so does \
                 `sh:maxCount 1` on the property"
                    .into()
            }
            (Type::Option(_), Type::List(item)) if !matches!(**item, Type::Option(_)) => {
                "this is one value or none: `toList` makes a list of an option".into()
            }
            (Type::Option(_), Type::List(_)) => "write `[…]` to make a list of one item".into(),
            (Type::Option(_), _) => "this may be missing: use `match` or `default`".into(),
            (Type::Function(..), _) => "this function still lacks an argument".into(),
            // Wrapping it would only give another error.
            (_, Type::List(item) | Type::Option(item)) if !self.may_fit(found, item) => {
                let note = format!("each value in it must have the type `{}`", self.show(item));
                return self.explain(error.note(note), found, item, evidence);
            }
            (_, Type::List(_)) => "write `[…]` to make a list of one item".into(),
            (_, Type::Option(_)) => "write `some …` to make an option of it".into(),
            (_, Type::Function(..)) => "write `fun x -> …` to make a function".into(),
            (Type::Primitive(_), &Type::STRING) => "`str` makes a string of it".into(),
            _ => format!("give it a value of the type `{}`", self.show(expected)),
        };
        error.help(help)
    }

    fn may_fit(&mut self, found: &Type, expected: &Type) -> bool {
        let is_open = expected.contains(&|part| matches!(part, Type::Variable(_) | Type::Unknown));
        is_open || self.is_subtype(found, expected)
    }
}
