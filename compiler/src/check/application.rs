//! Calls, written with juxtaposition or with `|>`.

use super::{Checker, builtins};
use crate::core::{Term, Type};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, TermKind};

#[derive(Clone)]
pub(super) enum Argument<'t> {
    Written(&'t ast::Term),
    /// Checked before the function was.
    Checked(Term, Span),
}

impl Argument<'_> {
    pub fn span(&self) -> Span {
        match self {
            Self::Written(term) => term.span,
            Self::Checked(_, span) => *span,
        }
    }
}

impl Checker<'_> {
    /// T-APP, for a whole chain of arguments. `last` follow those that `term` has itself.
    pub(super) fn application<'t>(
        &mut self,
        term: &'t ast::Term,
        last: Vec<Argument<'t>>,
        hint: &Type,
    ) -> Term {
        let (head, written) = spine(term);
        let mut arguments: Vec<_> =
            written.into_iter().map(Argument::Written).chain(last).collect();
        self.observe_callee(head);
        let function = match (self.builtin_name(head), self.generic_variable(head)) {
            (Some(name), _) => self.builtin(name, head.span, &mut arguments, hint),
            (_, Some(generic)) => self.instance(generic, head.span, &mut arguments, hint),
            _ if self.needs_context(head) => {
                let mut types = Vec::new();
                for argument in &mut arguments {
                    let checked = self.argument(argument.clone(), &Type::Unknown);
                    types.push(checked.ty.clone());
                    *argument = Argument::Checked(checked, argument.span());
                }
                self.synthesize(head, &hint.clone().taking(types))
            }
            _ => self.infer(head),
        };
        let mut applied = (function, head.span);
        for (position, argument) in arguments.into_iter().enumerate() {
            let span = applied.1.to(argument.span());
            applied = (self.apply(applied, argument, position), span);
        }
        applied.0
    }

    /// The left side is checked and evaluated first, as it is read first.
    pub(super) fn pipe(&mut self, argument: &ast::Term, function: &ast::Term, hint: &Type) -> Term {
        if self.needs_context(argument) {
            return self.application(function, vec![Argument::Written(argument)], hint);
        }
        let value = self.infer(argument);
        let name = if matches!(value.ty, Type::List(_)) { "items" } else { "value" };
        self.shared(name, value, |checker, value| {
            checker.application(function, vec![Argument::Checked(value, argument.span)], hint)
        })
    }

    /// An argument's own type.
    pub(super) fn argument(&mut self, argument: Argument<'_>, hint: &Type) -> Term {
        match argument {
            Argument::Written(term) => self.synthesize(term, hint),
            Argument::Checked(term, _) => term,
        }
    }

    /// Whether a term has a type only once its context gives that of some parameter.
    pub(super) fn needs_context(&self, term: &ast::Term) -> bool {
        match &term.kind {
            TermKind::Abstraction(parameters, body) => {
                let is_parameter = |name: &str| parameters.iter().any(|it| it.name.text == name);
                parameters.iter().any(|it| it.annotation.is_none())
                    || !matches!(&spine(body).0.kind, TermKind::Variable(name) if is_parameter(name))
                        && self.needs_context(body)
            }
            TermKind::Variable(_) | TermKind::Application(..) => {
                let (head, arguments) = spine(term);
                let generic_arity = || {
                    self.generic_variable(head)
                        .map(|it| self.program[it].ty.split(usize::MAX).0.len())
                };
                self.builtin_name(head)
                    .map(builtins::arity)
                    .or_else(generic_arity)
                    .is_some_and(|arity| arguments.len() < arity)
            }
            TermKind::Let(_, body) => self.needs_context(body),
            TermKind::If(_, first, second) => {
                self.needs_context(first) || self.needs_context(second)
            }
            TermKind::Match(_, arms) => arms.iter().any(|arm| self.needs_context(&arm.body)),
            TermKind::List(items) => items.iter().any(|item| self.needs_context(item)),
            TermKind::Record(fields) => fields.iter().any(|(_, value)| self.needs_context(value)),
            _ => false,
        }
    }

    pub(super) fn not_a_function(&mut self, ty: &Type, span: Span, applied: usize) -> Term {
        let help = match applied {
            0 => "an operator or a comma may be missing after it",
            _ => {
                "there is an argument too many: put parentheses round a call that is itself an argument"
            }
        };
        let error = Diagnostic::new(Code::NotAFunction, span, "this is not a function");
        let error = error.label(format!("it has the type `{}`", self.show(ty))).help(help);
        self.report(error)
    }

    pub(super) fn builtin_name<'t>(&self, term: &'t ast::Term) -> Option<&'t str> {
        let TermKind::Variable(name) = &term.kind else { return None };
        (self.lookup(name).is_none() && builtins::exists(name)).then_some(name)
    }

    fn apply(
        &mut self,
        (function, span): (Term, Span),
        argument: Argument<'_>,
        applied: usize,
    ) -> Term {
        let Type::Function(parameter, _) = function.ty.clone() else {
            let result = match &function.ty {
                Type::Error | Type::Never => function,
                other => self.not_a_function(other, span, applied),
            };
            self.argument(argument, &Type::Error);
            return result;
        };
        let span = argument.span();
        let argument = self.argument(argument, &parameter);
        function.apply(self.coerce(argument, &parameter, span))
    }
}

/// `f a b` as `f` and its arguments.
fn spine(mut term: &ast::Term) -> (&ast::Term, Vec<&ast::Term>) {
    let mut arguments = Vec::new();
    while let TermKind::Application(function, argument) = &term.kind {
        arguments.push(&**argument);
        term = function;
    }
    arguments.reverse();
    (term, arguments)
}
