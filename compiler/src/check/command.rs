//! `main` as a command: its result is printed, and its parameters are options.

use super::Checker;
use crate::core::{Builtin, Command, Definition, Op, Term, Type, VariableId};
use crate::diagnostic::{Code, Diagnostic};
use crate::naming::{Case, spell};
use crate::syntax::ast::Binding;
use lshc_runtime::internal::{Occurrence, Parameter, ParameterValue as Value, RESERVED_OPTIONS};

impl Checker<'_> {
    pub(super) fn command(&mut self, main: VariableId, binding: &Binding) -> Option<Command> {
        let (mut call, mut parameters) = (self.variable(main), Vec::<Parameter>::new());
        for (position, (written, ty)) in binding
            .parameters
            .iter()
            .zip(self.program[main].ty.clone().split(usize::MAX).0)
            .enumerate()
        {
            let name =
                spell(&written.name.text, Case::Snake).trim_end_matches('_').replace('_', "-");
            let is_taken =
                RESERVED_OPTIONS.contains(&&*name) || parameters.iter().any(|it| it.name == name);
            let (title, help) = match self.parameter(name.clone(), ty) {
                _ if ty.contains(&|part| *part == Type::Error) => return None,
                _ if is_taken => {
                    (format!("a program already has the option `--{name}`"), "rename the parameter")
                }
                None => (
                    format!("a `{}` cannot be given on a command line", self.show(ty)),
                    "use a shape or a primitive, or an option or a list of one",
                ),
                Some(parameter) => {
                    call = call.apply(self.given(position, ty));
                    parameters.push(parameter);
                    continue;
                }
            };
            self.report(
                Diagnostic::new(Code::BadMainParameter, written.name.span, title).help(help),
            );
            return None;
        }
        if !call.ty.is_data() || self.generics.schemes.contains_key(&main) {
            let error = Diagnostic::new(
                Code::Unprintable,
                binding.name.span,
                "the result of `main` cannot be printed",
            )
            .label(format!("this has the type `{}`", self.show(&call.ty)))
            .help("apply the function to all of its arguments");
            self.report(error);
        }
        let mut entry = main;
        if !parameters.is_empty() {
            entry = self.fresh("main with arguments", call.ty.clone());
            self.program
                .definitions
                .insert(entry, Definition { value: call, is_public: false, docs: String::new() });
        }
        Some(Command { main, entry, parameters })
    }

    fn parameter(&mut self, name: String, ty: &Type) -> Option<Parameter> {
        let (occurrence, item) = match ty {
            Type::Option(item) => (Occurrence::Optional, &**item),
            Type::List(item) => (Occurrence::Repeated, &**item),
            _ => (Occurrence::Required, ty),
        };
        let value = match item {
            Type::Primitive(primitive) => Value::Literal(primitive.datatype().into()),
            &Type::ANY => Value::Node(None),
            Type::Shape(shape) => Value::Node(Some(self.program.shapes.get(shape)?.test?)),
            _ => return None,
        };
        Some(Parameter { name, occurrence, value })
    }

    /// The runtime has checked the nodes, and how many there are.
    fn given(&mut self, position: usize, ty: &Type) -> Term {
        let (nodes, node) =
            (Term::op(Op::Argument(position), [], Type::ANY.list()), self.fresh("node", Type::ANY));
        let read = |node: Term, ty: &Type| {
            Term::op(
                if let &Type::Primitive(primitive) = ty { Op::Read(primitive) } else { Op::Retype },
                [node],
                ty.clone(),
            )
        };
        match ty {
            Type::List(item) => Term::builtin(
                Builtin::Map,
                [self.lambda(node, read(self.variable(node), item)), nodes],
                ty.clone(),
            ),
            Type::Option(item) => {
                let present =
                    Term::builtin(Builtin::Some, [read(self.variable(node), item)], ty.clone());
                Term::matching(
                    nodes,
                    Term::op(Op::None, [], ty.clone()),
                    vec![node, self.fresh("_", Type::ANY.list())],
                    present,
                )
            }
            _ => read(Term::builtin(Builtin::Head, [nodes], Type::ANY), ty),
        }
    }
}
