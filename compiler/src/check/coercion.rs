//! T-SUB, made explicit: the one place where a term takes on another type.

use super::Checker;
use super::conversion::convert;
use super::typed::{Term, Type};
use crate::diagnostic::{Code, Diagnostic, Span};

impl Checker<'_> {
    pub(super) fn coerce(&mut self, term: Term, target: &Type, span: Span) -> Term {
        if !self.types.is_subtype(&term.ty, target) {
            self.types.mismatch(&term.ty, target, span, &mut self.reporter);
            return Term { ty: target.clone(), ..Term::error() };
        }
        convert(term, target, &mut self.scope.variables)
    }

    /// Brings terms to their least upper bound. `what` names them in an error.
    pub(super) fn unify(&mut self, terms: Vec<(Term, Span)>, what: &str) -> (Vec<Term>, Type) {
        let ty = self.common_type(&terms, what);
        (terms.into_iter().map(|(term, span)| self.coerce(term, &ty, span)).collect(), ty)
    }

    /// The least upper bound of the terms' types. `what` names them in an error.
    pub(super) fn common_type(&mut self, terms: &[(Term, Span)], what: &str) -> Type {
        let mut ty = Type::Never;
        for (term, span) in terms {
            ty = self.types.join(&ty, &term.ty).unwrap_or_else(|| {
                let error = Diagnostic::new(
                    Code::NoCommonType,
                    *span,
                    format!("{what} have no type in common"),
                )
                .label(format!("this has the type `{}`", self.types.show(&term.ty)))
                .related(
                    terms[0].1,
                    format!("this has the type `{}`", self.types.show(&terms[0].0.ty)),
                )
                .help(
                    "convert one to the other's type: `str` makes a string of any node or \
                     primitive",
                );
                self.reporter.report(error).ty
            });
        }
        ty
    }

    pub(super) fn unify_pair(&mut self, terms: [(Term, Span); 2], what: &str) -> [Term; 2] {
        self.unify(terms.into(), what).0.try_into().expect("two terms go in, so two come out")
    }
}
