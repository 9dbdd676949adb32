//! Top-level definitions. An entry computes each value that it needs once, and passes it down.

use super::Emitter;
use super::docs::docs;
use super::functions::{Callee, Parts, reads_graph};
use super::locals::MANY;
use crate::core::VariableId;
use crate::identifiers::bare;
use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::BTreeSet;

impl Emitter<'_> {
    /// Writes `main`, the `pub` definitions and all that they use. Gives the entries' names.
    pub(super) fn definitions(&mut self) -> IndexMap<VariableId, Ident> {
        let program = self.program;
        let entries = program.definitions.iter().rev().filter(|&(id, it)| {
            it.is_public || program.command.iter().any(|it| [it.main, it.entry].contains(id))
        });
        let entries: IndexMap<_, _> =
            entries.map(|(&id, _)| (id, self.function_name(&program[id].name))).collect();
        // The main file comes last, and has had the first choice of names. Public types are named
        // next, so that private code cannot take their names.
        for id in entries.keys().rev() {
            self.types.declared(&program[*id].ty);
        }
        self.types.record_items();

        let needed: BTreeSet<_> =
            entries.keys().flat_map(|&entry| program.evaluation_order(entry)).collect();
        let needs: IndexMap<_, _> =
            needed.into_iter().map(|id| (id, program.evaluation_order(id))).collect();
        let is_direct = |id: &VariableId| {
            entries.contains_key(id) && values_needed(self, *id, &needs[id]).is_empty()
        };
        let direct: BTreeSet<_> = needs.keys().copied().filter(is_direct).collect();
        let mut callees = IndexMap::new();
        for &id in needs.keys() {
            let value = &program.definitions[&id].value;
            let name = match entries.get(&id) {
                Some(name) if direct.contains(&id) => name.clone(),
                Some(name) => self.function_name(&format!("compute {}", bare(name))),
                None => self.function_name(&program[id].name),
            };
            let (values, functions): (Vec<_>, Vec<_>) = self
                .reached(id)
                .into_iter()
                .partition(|it| !program.definitions[it].value.is_function());
            let needs_graph = |it: &VariableId| {
                direct.contains(it) || reads_graph(&program.definitions[it].value)
            };
            let takes_graph = functions.iter().chain([&id]).any(needs_graph);
            let arity = Parts::of(value).parameters.len();
            let callee = Callee { name, takes_graph, captures: values, arity };
            if value.is_function() {
                self.callees.insert(id, callee.clone());
            } else {
                self.constant_names.insert(id, entries.get(&id).unwrap_or(&callee.name).clone());
            }
            callees.insert(id, callee);
        }

        for (&id, callee) in &callees {
            let definition = &program.definitions[&id];
            self.owner.clone_from(&program[id].name);
            let about = match definition.docs.trim() {
                "" if entries.contains_key(&id) => {
                    docs(&format!("The definition `{}`.", self.owner))
                }
                text => docs(text),
            };
            let heading = match entries.get(&id) {
                Some(_) if direct.contains(&id) => quote!(#about pub),
                Some(name) => {
                    self.entry(quote!(#about pub), name, id, &needs[&id], &callees);
                    TokenStream::new()
                }
                None => about,
            };
            let is_mutual =
                needs[&id].iter().any(|other| *other != id && needs[other].contains(&id));
            self.define(heading, callee, &Parts::of(&definition.value), is_mutual);
        }
        entries
    }

    /// A public function that computes the values that a definition needs, and then calls it.
    fn entry(
        &mut self,
        heading: TokenStream,
        name: &Ident,
        id: VariableId,
        order: &[VariableId],
        callees: &IndexMap<VariableId, Callee>,
    ) {
        let parts = Parts::of(&self.program.definitions[&id].value);
        let public =
            Callee { name: name.clone(), takes_graph: true, captures: Vec::new(), arity: 0 };
        self.function(heading, &public, &parts, |emitter| {
            let mut statements = TokenStream::new();
            for value in values_needed(emitter, id, order) {
                let computed = emitter.call(&callees[&value], Vec::new());
                let users = order.iter().filter(|user| callees[*user].captures.contains(&value));
                let name = emitter.declare_used(value, users.count().min(MANY));
                statements.extend(quote!(let #name = #computed?;));
            }
            let arguments = parts.parameters.iter().map(|&it| emitter.local(it).name.clone());
            let result = emitter.call(&callees[&id], arguments.map(|name| quote!(#name)).collect());
            quote!(#statements #result)
        });
    }

    /// The definitions that one uses, itself or through functions.
    fn reached(&self, id: VariableId) -> BTreeSet<VariableId> {
        let definitions = &self.program.definitions;
        let mut seen = BTreeSet::new();
        let mut pending = vec![id];
        while let Some(user) = pending.pop() {
            let used = definitions[&user].value.variables().into_iter();
            pending
                .extend(used.filter(|&it| seen.insert(it) && definitions[&it].value.is_function()));
        }
        seen
    }
}

fn values_needed(emitter: &Emitter<'_>, id: VariableId, order: &[VariableId]) -> Vec<VariableId> {
    let is_value =
        |it: &VariableId| *it != id && !emitter.program.definitions[it].value.is_function();
    order.iter().copied().filter(is_value).collect()
}
