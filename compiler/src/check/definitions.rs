//! Top-level definitions. Each sees those before it, and a `letrec` also sees every other `letrec`.

use super::Checker;
use super::functions::fixed_point;
use super::names::report_duplicates;
use crate::core::{Definition, Term, Type, VariableId};
use crate::diagnostic::{Code, Diagnostic, enumerate};
use crate::syntax::ast::{self, Name};
use indexmap::IndexMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

impl Checker<'_> {
    pub(super) fn definitions(&mut self, module: &ast::Module) {
        report_duplicates(
            module.definitions.iter().map(|it| &it.binding.name),
            "definition",
            self.diagnostics,
        );
        for name in &module.broken {
            let variable = self.fresh(name, Type::Error);
            self.scope.push(variable);
        }
        let declare = |definition: &ast::Definition| {
            definition.binding.is_recursive.then(|| self.declare_recursive(&definition.binding))
        };
        let declared: Vec<_> = module.definitions.iter().map(declare).collect();
        let recursive: Vec<_> = declared.iter().flatten().copied().collect();

        let mut names = IndexMap::new();
        for (ast::Definition { docs, is_public, binding }, declared) in
            module.definitions.iter().zip(declared)
        {
            self.owner.clone_from(&binding.name.text);
            let (variable, value) = match declared {
                Some(variable) => (
                    variable,
                    self.with_variables(&recursive, |it| it.recursive(variable, binding)),
                ),
                None => self.binding(binding),
            };
            if binding.name.text == "main" {
                self.require_printable(&binding.name, &value.ty);
            }
            self.scope.push(variable);
            names.insert(variable, &binding.name);
            self.program
                .definitions
                .insert(variable, Definition { value, is_public: *is_public, docs: docs.clone() });
        }
        self.forbid_circular_values(&names);
    }

    /// A function calls itself by its own name. Any other value needs a fixed point.
    fn recursive(&mut self, variable: VariableId, binding: &ast::Binding) -> Term {
        if !binding.parameters.is_empty()
            || matches!(binding.value.kind, ast::TermKind::Abstraction(..))
        {
            return self.recursive_value(variable, binding);
        }
        let itself = self.fresh(&binding.name.text, self.program[variable].ty.clone());
        fixed_point(itself, self.recursive_value(itself, binding))
    }

    fn require_printable(&mut self, name: &Name, ty: &Type) {
        if !ty.is_data() {
            let error = Diagnostic::new(
                Code::Unprintable,
                name.span,
                "the result of `main` cannot be printed",
            )
            .label(format!("this has the type `{}`", self.show(ty)))
            .help("apply the function to all of its arguments");
            self.report(error);
        }
    }

    fn forbid_circular_values(&mut self, names: &IndexMap<VariableId, &Name>) {
        let definitions = &self.program.definitions;
        let uses = definitions
            .iter()
            .flat_map(|(&user, it)| it.value.variables().into_iter().map(move |used| (user, used)));
        for mut group in kosaraju_scc(&DiGraphMap::<_, ()>::from_edges(uses)) {
            group.sort_unstable();
            if group.len() > 1
                && let Some(value) =
                    group.iter().find(|&member| !definitions[member].value.is_function())
            {
                let others = group.iter().filter(|&member| member != value);
                let others: Vec<_> =
                    others.map(|member| format!("`{}`", names[member].text)).collect();
                let Name { text, span } = names[value];
                let error = Diagnostic::new(Code::Circular, *span, format!("the value of `{text}` depends on itself"))
                    .label(format!("through {}", enumerate(&others, "and")))
                    .help("give it a parameter and define it with `letrec`: only functions can be mutually recursive");
                self.diagnostics.push(error);
            }
        }
    }
}
