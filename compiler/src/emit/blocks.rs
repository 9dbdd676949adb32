//! Bindings and branches, which pass on to their last terms what is to become of the value.

use super::Emitter;
use crate::core::{Kind, Term, Type, VariableId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// How a block ends.
#[derive(Clone, Copy)]
pub(super) enum Exit<'a> {
    /// With the value.
    Value,
    /// With the value as a `Result`.
    Result,
    /// By returning it, or by assigning the arguments of a tail call and going round again.
    Loop(Recurrence<'a>),
}

#[derive(Clone, Copy)]
pub(super) struct Recurrence<'a> {
    pub name: &'a Ident,
    pub parameters: &'a [VariableId],
}

impl Emitter<'_> {
    /// Statements, without braces.
    pub(super) fn block(&mut self, term: &Term, exit: Exit<'_>) -> TokenStream {
        match &term.kind {
            Kind::Let(variable, value, body) => {
                let binding = self.binding(*variable, value, body);
                let body = self.block(body, exit);
                quote!(#binding #body)
            }
            Kind::If(condition, consequence, alternative)
                if term.as_short_circuit().is_none()
                    || matches!(exit, Exit::Loop(it) if self.tail_calls(term, it) > 0) =>
            {
                let condition = self.value(condition);
                let consequence = self.block(consequence, exit);
                let otherwise = self.block(alternative, exit);
                if matches!(alternative.kind, Kind::If(..))
                    && alternative.as_short_circuit().is_none()
                {
                    quote!(if #condition { #consequence } else #otherwise)
                } else {
                    quote!(if #condition { #consequence } else { #otherwise })
                }
            }
            Kind::Match { value, empty, binders, full } => {
                let is_list = matches!(value.ty, Type::List(_));
                let value = if is_list { self.place(value) } else { self.value(value) };
                let names: Vec<_> =
                    binders.iter().map(|&binder| self.declare(binder, full)).collect();
                let empty = self.block(empty, exit);
                let full = self.block(full, exit);
                if is_list {
                    quote!(match #value.split_first() { None => { #empty } Some((#(#names),*)) => { #full } })
                } else {
                    quote!(match #value { None => { #empty } Some(#(#names)*) => { #full } })
                }
            }
            Kind::Variable(_)
            | Kind::Literal(_)
            | Kind::Lambda(..)
            | Kind::Apply(..)
            | Kind::Fix(..)
            | Kind::If(..)
            | Kind::Op(..) => self.ending(term, exit),
        }
    }

    /// The last term of a block.
    fn ending(&mut self, term: &Term, exit: Exit<'_>) -> TokenStream {
        match exit {
            Exit::Value => self.value(term),
            Exit::Result => self.expression(term).result(),
            Exit::Loop(recurrence) => match self.tail_arguments(term, recurrence) {
                Some(arguments) => self.go_round(recurrence, &arguments),
                None => {
                    let result = self.expression(term).result();
                    quote!(return #result;)
                }
            },
        }
    }

    pub(super) fn tail_calls(&self, term: &Term, recurrence: Recurrence<'_>) -> usize {
        match &term.kind {
            Kind::Let(_, _, body) => self.tail_calls(body, recurrence),
            Kind::If(_, first, second) | Kind::Match { empty: first, full: second, .. } => {
                self.tail_calls(first, recurrence) + self.tail_calls(second, recurrence)
            }
            Kind::Variable(_)
            | Kind::Literal(_)
            | Kind::Lambda(..)
            | Kind::Apply(..)
            | Kind::Fix(..)
            | Kind::Op(..) => usize::from(self.tail_arguments(term, recurrence).is_some()),
        }
    }

    fn binding(&mut self, variable: VariableId, value: &Term, body: &Term) -> Option<TokenStream> {
        if value.is_function() {
            let callee = self.lift(&self.program[variable].name, value);
            self.callees.insert(variable, callee);
            return None;
        }
        let value = self.value(value);
        let name = self.declare(variable, body);
        Some(quote!(let #name = #value;))
    }

    fn tail_arguments<'t>(
        &self,
        term: &'t Term,
        recurrence: Recurrence<'_>,
    ) -> Option<Vec<&'t Term>> {
        let (Term { kind: Kind::Variable(function), .. }, arguments) = term.spine() else {
            return None;
        };
        let is_itself = self.callees.get(function)?.name == *recurrence.name;
        (is_itself && arguments.len() == recurrence.parameters.len()).then_some(arguments)
    }

    fn go_round(&mut self, recurrence: Recurrence<'_>, arguments: &[&Term]) -> TokenStream {
        let mut names = Vec::new();
        let mut values = Vec::new();
        for (&parameter, argument) in recurrence.parameters.iter().zip(arguments) {
            if !argument.is_variable(parameter) {
                self.scope.reassigned.insert(parameter);
                names.push(self.local(parameter).name.clone());
                values.push(self.value(argument));
            }
        }
        match names.len() {
            0 => quote!(continue;),
            1 => quote!(#(#names = #values;)*),
            _ => quote!((#(#names),*) = (#(#values),*);),
        }
    }
}
