//! A program of several files. Shapes belong to the whole program. A file sees the `pub`
//! definitions of the files that it imports, and the types of those and of theirs.

use super::Checker;
use crate::core::{Type, VariableId};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::ast::Module;
use lshc_runtime::internal::Prefixes;
use rustc_hash::FxHashMap;

/// A file, in a list that starts with the prelude and has each after those that it imports.
pub struct Unit {
    pub module: Module,
    /// Positions in that list, each with its `import`.
    pub imports: Vec<(usize, Span)>,
}

struct Exports {
    definitions: Vec<VariableId>,
    aliases: FxHashMap<String, Type>,
}

impl Checker<'_> {
    pub(super) fn units(&mut self, units: &[Unit], prefixes: Vec<Prefixes>) {
        let mut exports: Vec<Exports> = Vec::new();
        for (Unit { module, imports }, prefixes) in units.iter().zip(prefixes) {
            (self.names.prefixes, self.aliases) = (prefixes, FxHashMap::default());
            self.scope =
                exports.first().map(|prelude| prelude.definitions.clone()).unwrap_or_default();
            let mut imported = FxHashMap::default();
            for &(position, span) in imports {
                for (name, ty) in &exports[position].aliases {
                    if self
                        .aliases
                        .insert(name.clone(), ty.clone())
                        .is_some_and(|other| other != *ty)
                    {
                        let error = Diagnostic::new(
                            Code::Duplicate,
                            span,
                            format!("two imports define the type `{name}`"),
                        );
                        self.report(error.help("rename one of them"));
                    }
                }
                for &variable in &exports[position].definitions {
                    let (first, first_span) = *imported
                        .entry(self.program[variable].name.clone())
                        .or_insert((variable, span));
                    if first != variable {
                        let error = Diagnostic::new(
                            Code::Duplicate,
                            span,
                            format!("two imports define `{}`", self.program[variable].name),
                        );
                        self.report(
                            error
                                .related(first_span, "the other one")
                                .help("rename one, or take its `pub` away"),
                        );
                    }
                    self.scope.push(variable);
                }
            }
            let first_own = self.scope.len();
            self.aliases(&module.aliases);
            let own = self.definitions(module);
            let is_hidden = |variable: &VariableId| {
                self.program.definitions.get(variable).is_some_and(|it| !it.is_public)
            };
            let definitions =
                self.scope[first_own..].iter().copied().filter(|it| !is_hidden(it)).collect();
            if exports.is_empty() {
                // The prelude is no part of a program's Rust interface.
                own.iter()
                    .for_each(|variable| self.program.definitions[variable].is_public = false);
            }
            if exports.len() + 1 == units.len()
                && let Some(position) =
                    module.definitions.iter().position(|it| it.binding.name.text == "main")
            {
                self.program.command =
                    self.command(own[position], &module.definitions[position].binding);
            }
            exports.push(Exports { definitions, aliases: std::mem::take(&mut self.aliases) });
        }
    }
}
