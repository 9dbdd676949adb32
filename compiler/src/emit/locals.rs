//! The local variables of the function being written, and when they are moved or cloned.

use super::Emitter;
use super::types::is_copy;
use crate::core::{Kind, Term, VariableId};
use crate::identifiers::{Case, Namespace, bare};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(super) struct Scope {
    locals: FxHashMap<VariableId, Local>,
    names: Namespace,
    /// The parameters to which a tail call assigns.
    pub reassigned: FxHashSet<VariableId>,
}

#[derive(Clone)]
pub(super) struct Local {
    pub name: Ident,
    pub needs_clone: bool,
}

/// As a number of uses: more than one.
pub(super) const MANY: usize = 2;

impl Local {
    pub fn owned(&self) -> TokenStream {
        let name = &self.name;
        if self.needs_clone { quote!(#name.clone()) } else { quote!(#name) }
    }
}

impl Emitter<'_> {
    /// Names a variable whose scope is `body`.
    pub(super) fn declare(&mut self, variable: VariableId, body: &Term) -> Ident {
        self.declare_used(variable, self.uses(variable, body))
    }

    pub(super) fn declare_used(&mut self, variable: VariableId, uses: usize) -> Ident {
        let name = match self.constant_names.get(&variable) {
            Some(name) => name.clone(),
            None => self.temporary(&self.program[variable].name),
        };
        let name = if uses == 0 { format_ident!("_{}", bare(&name)) } else { name };
        let needs_clone = uses > 1 && !is_copy(&self.program[variable].ty);
        self.scope.locals.insert(variable, Local { name: name.clone(), needs_clone });
        name
    }

    /// A local name that hides no other, and no function.
    pub(super) fn temporary(&mut self, name: &str) -> Ident {
        let name = self.scope.names.claim_beside(&self.function_names, name, Case::Snake);
        self.local_names.insert(&name);
        name
    }

    pub(super) fn local(&self, variable: VariableId) -> &Local {
        &self.scope.locals[&variable]
    }

    /// The most times that one evaluation of `term` reads the variable.
    pub(super) fn uses(&self, variable: VariableId, term: &Term) -> usize {
        let uses = |term| self.uses(variable, term);
        let count = match &term.kind {
            Kind::Variable(other) => {
                let is_captured =
                    self.callees.get(other).is_some_and(|it| it.captures.contains(&variable));
                usize::from(*other == variable || is_captured)
            }
            Kind::Lambda(_, body) | Kind::Fix(_, body) => MANY * uses(body),
            Kind::If(value, first, second)
            | Kind::Match { value, empty: first, full: second, .. } => {
                uses(value) + uses(first).max(uses(second))
            }
            Kind::Literal(_) | Kind::Apply(..) | Kind::Let(..) | Kind::Op(..) => {
                term.children().into_iter().map(uses).sum()
            }
        };
        count.min(MANY)
    }
}
