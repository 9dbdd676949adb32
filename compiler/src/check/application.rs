//! Calls, written with juxtaposition or with `|>`.

use super::Checker;
use super::context::TypeContext;
use super::typed::{Term, Type};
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
        self.observer().callee(head);
        let function = match (self.scope.builtin_name(head), self.scope.generic_variable(head)) {
            (Some(name), _) => self.builtin(name, head.span, &mut arguments, hint),
            (_, Some(generic)) => self.instance(generic, head.span, &mut arguments, hint),
            _ if self.scope.needs_context(head) => {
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
        if self.scope.needs_context(argument) {
            return self.application(function, vec![Argument::Written(argument)], hint);
        }
        let value = self.infer(argument);
        let name = if matches!(value.ty, Type::List(_)) { "items" } else { "value" };
        let value = self.scope.variables.share(name, value);
        let last = Argument::Checked(value.mention(), argument.span);
        value.around(self.application(function, vec![last], hint))
    }

    /// An argument's own type.
    pub(super) fn argument(&mut self, argument: Argument<'_>, hint: &Type) -> Term {
        match argument {
            Argument::Written(term) => self.synthesize(term, hint),
            Argument::Checked(term, _) => term,
        }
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
                other => {
                    self.reporter.report(not_a_function(other, span, applied, &mut self.types))
                }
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
pub(super) fn spine(mut term: &ast::Term) -> (&ast::Term, Vec<&ast::Term>) {
    let mut arguments = Vec::new();
    while let TermKind::Application(function, argument) = &term.kind {
        arguments.push(&**argument);
        term = function;
    }
    arguments.reverse();
    (term, arguments)
}

/// `applied` counts the arguments that it has been given.
pub(super) fn not_a_function(
    ty: &Type,
    span: Span,
    applied: usize,
    types: &mut TypeContext,
) -> Diagnostic {
    let help = match applied {
        0 => "an operator or a comma may be missing after it",
        _ => {
            "there is an argument too many: put parentheses round a call that is itself an argument"
        }
    };
    let error = Diagnostic::new(Code::NotAFunction, span, "this is not a function");
    error.label(format!("it has the type `{}`", types.show(ty))).help(help)
}
