//! T-SUB, made explicit: the one place where a term takes on another type.

use super::Checker;
use crate::core::{Builtin, Kind, Literal, Op, Primitive, Term, Type};
use crate::diagnostic::{Code, Diagnostic, Span};

impl Checker<'_> {
    pub(super) fn coerce(&mut self, term: Term, target: &Type, span: Span) -> Term {
        if !self.is_subtype(&term.ty, target) {
            self.mismatch(&term.ty, target, span);
            return Term { ty: target.clone(), ..Term::error() };
        }
        self.convert(term, target)
    }

    /// Brings terms to their least upper bound. `what` names them in an error.
    pub(super) fn unify(&mut self, terms: Vec<(Term, Span)>, what: &str) -> (Vec<Term>, Type) {
        let mut ty = Type::Never;
        for (term, span) in &terms {
            ty = self.join(&ty, &term.ty).unwrap_or_else(|| {
                let error = Diagnostic::new(
                    Code::NoCommonType,
                    *span,
                    format!("{what} have no type in common"),
                )
                .label(format!("this has the type `{}`", self.show(&term.ty)))
                .related(terms[0].1, format!("this has the type `{}`", self.show(&terms[0].0.ty)))
                .help(
                    "convert one to the other's type: `str` makes a string of any node or \
                     primitive",
                );
                self.report(error).ty
            });
        }
        (terms.into_iter().map(|(term, span)| self.coerce(term, &ty, span)).collect(), ty)
    }

    pub(super) fn unify_pair(&mut self, terms: [(Term, Span); 2], what: &str) -> [Term; 2] {
        self.unify(terms.into(), what).0.try_into().expect("two terms go in, so two come out")
    }

    /// The term's type is a subtype of `target`.
    fn convert(&mut self, term: Term, target: &Type) -> Term {
        let ty = target.clone();
        if term.ty == ty {
            return term;
        }
        match (term.ty.clone(), target) {
            (Type::Error, _) | (_, Type::Error) => Term { ty, ..Term::error() },
            (Type::Never, _) => Term::op(Op::Absurd, [term], ty),
            (Type::Shape(_), Type::Shape(_)) => Term::op(Op::Retype, [untyped_node(term)], ty),
            (Type::Shape(_), &Type::Primitive(primitive)) => {
                Term::op(Op::Read(primitive), [untyped_node(term)], ty)
            }
            (_, Type::Primitive(primitive)) => match (&term.kind, primitive) {
                (&Kind::Literal(Literal::Int(int)), Primitive::Decimal) => {
                    Term::literal(Literal::Decimal(int.into()))
                }
                (&Kind::Literal(Literal::Int(int)), Primitive::Float) => {
                    Term::literal(Literal::Float(int as f64))
                }
                _ => Term::op(Op::Promote, [term], ty),
            },
            (Type::List(item), Type::List(wanted)) => match term.kind {
                Kind::Op(Op::List, items) => {
                    let items: Vec<_> =
                        items.into_iter().map(|item| self.convert(item, wanted)).collect();
                    Term::op(Op::List, items, ty)
                }
                _ => {
                    let item = self.fresh("item", (*item).clone());
                    let converted = self.convert(self.variable(item), wanted);
                    Term::builtin(Builtin::Map, [self.lambda(item, converted), term], ty)
                }
            },
            (Type::Option(_), _) if matches!(term.kind, Kind::Op(Op::None, _)) => {
                Term::op(Op::None, [], ty)
            }
            (Type::Option(item), Type::Option(wanted)) => {
                let item = self.fresh("value", (*item).clone());
                let present = Term::builtin(
                    Builtin::Some,
                    [self.convert(self.variable(item), wanted)],
                    ty.clone(),
                );
                Term::matching(term, Term::op(Op::None, [], ty), vec![item], present)
            }
            (source, Type::Record(wanted)) => self.shared("record", term, |checker, record| {
                let fields = wanted.iter().filter_map(|(label, wanted)| {
                    let (position, field) = source.field(label)?;
                    Some(checker.convert(
                        Term::op(Op::Field(position), [record.clone()], field.clone()),
                        wanted,
                    ))
                });
                Term::op(Op::Record, fields, ty)
            }),
            (Type::Function(accepts, _), Type::Function(given, wanted)) => {
                self.convert_function(term, &accepts, given, wanted)
            }
            (source, _) => unreachable!("{source:?} is no subtype of {target:?}"),
        }
    }

    fn convert_function(
        &mut self,
        function: Term,
        accepts: &Type,
        given: &Type,
        wanted: &Type,
    ) -> Term {
        if let Kind::Lambda(parameter, body) = function.kind {
            let body = self.convert(*body, wanted);
            if accepts == given {
                return self.lambda(parameter, body);
            }
            let outer = self.fresh(&self.program[parameter].name.clone(), given.clone());
            let argument = self.convert(self.variable(outer), accepts);
            return self.lambda(outer, Term::bind(parameter, argument, body));
        }
        self.shared("function", function, |checker, function| {
            let parameter = checker.fresh("argument", given.clone());
            let result = function.apply(checker.convert(checker.variable(parameter), accepts));
            let result = checker.convert(result, wanted);
            checker.lambda(parameter, result)
        })
    }
}

/// A node without a change of shape that the next step makes pointless.
fn untyped_node(term: Term) -> Term {
    match term.kind {
        Kind::Op(Op::Retype, mut operands) => operands.remove(0),
        _ => term,
    }
}
