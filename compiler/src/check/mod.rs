//! The type checker, which also elaborates [`ast`] into [`core`](crate::core).
//!
//! Checking is bidirectional. [`Checker::synthesize`] is given as much of the expected type as the
//! context knows, [`Checker::check`] is given all of it, and [`Checker::coerce`] is the one place
//! where subtyping is used.

mod application;
mod branches;
mod builtins;
mod coercion;
mod command;
mod declared_shapes;
mod definitions;
mod describe;
mod evidence;
mod functions;
mod generics;
mod instantiation;
mod modules;
mod monomorphize;
mod names;
mod near_miss;
mod operators;
mod probe;
mod projection;
mod query;
mod subtyping;
mod terms;
mod types;

pub use modules::Unit;
pub use probe::{Completion, Probe};

use crate::core::{self, Program, ShapeType, Term, Type, Variable, VariableId};
use crate::diagnostic::{Code, Diagnostic, Sources, Span};
use crate::naming::{Renames, Vocabulary};
use crate::prove::Prover;
use crate::sdk::add_sdk;
use crate::shapes::{Graphs, Shapes};
use crate::syntax::ast::Name;
use generics::Generics;
use monomorphize::{MAX_INSTANCES, MAX_TYPE_SIZE, monomorphize};

use branches::Place;
use indexmap::IndexMap;
use lshc_runtime::internal::{ConstraintId, Logic, Schema, ShapeId};
use names::Names;
use query::QueryTarget;
use rustc_hash::FxHashMap;
use std::path::Path;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Whether every named shape gets a view with accessors, and a record.
    pub with_sdk: bool,
    pub renames: Renames,
}

/// Checks a program against the shapes that it imports. Gives nothing if there is any error.
pub fn check(
    units: &[Unit],
    graphs: &Graphs,
    options: &Options,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
    probe: &mut Probe,
) -> Option<Program> {
    let earlier = diagnostics.len();
    let prefixes: Vec<_> =
        units.iter().map(|unit| Names::prefixes_of(&unit.module, diagnostics)).collect();
    let mut shapes =
        Shapes::read(graphs, prefixes.last().cloned().unwrap_or_default(), sources, diagnostics);
    let mut names = Names::default();
    names.learn(&shapes.schema);
    let query_targets =
        declared_shapes::declare(units, &prefixes, &mut shapes, &mut names, diagnostics);
    names.learn_classes(&shapes.schema);
    shapes.stratify(diagnostics);
    // With a shape missing a part, sound accesses would be reported too.
    if diagnostics[earlier..].iter().any(Diagnostic::is_error) {
        return None;
    }

    let mut prover = Prover::new(shapes.schema.clone());
    query_targets.iter().for_each(|target| target.assume(&mut prover));
    for id in prover.unsatisfiable_shapes() {
        let title = format!(
            "nothing can satisfy `{}`",
            shapes.schema.definition_name(shapes.schema[id].whole)
        );
        let warning = Diagnostic::new(Code::Unsatisfiable, shapes.origins.spans[id.0], title)
            .label("its constraints contradict each other, or those of a target");
        diagnostics
            .push(warning.help("any data with a node that needs this shape will be refused"));
    }
    let vocabulary = Vocabulary { graphs, renames: &options.renames };
    let mut checker = Checker {
        shape_names: vocabulary.shape_names(&shapes.schema),
        sources,
        graphs,
        diagnostics,
        names,
        prover,
        query_targets,
        program: Program {
            schema: shapes.schema,
            variables: Vec::new(),
            definitions: IndexMap::new(),
            queries: Vec::new(),
            shapes: IndexMap::new(),
            subtypes: Vec::new(),
            aliases: Vec::new(),
            sdk: None,
            command: None,
        },
        aliases: FxHashMap::default(),
        scope: Vec::new(),
        generics: Generics::default(),
        narrowings: Vec::new(),
        query_variables: FxHashMap::default(),
        owner: String::new(),
        probe,
        shape_spans: shapes.origins.spans,
        origins: FxHashMap::default(),
    };
    checker.units(units, prefixes);
    checker.require_comparable_instances();
    if checker.diagnostics.iter().any(Diagnostic::is_error) {
        return None;
    }
    if let Err(generic) = monomorphize(&mut checker.program, &checker.generics.schemes) {
        let span = checker.generics.uses.iter().find(|it| it.variable == generic)?.span;
        let title = format!(
            "generic definitions need more than {MAX_INSTANCES} copies, or a type of more than \
             {MAX_TYPE_SIZE} parts"
        );
        checker.report(
            Diagnostic::new(Code::TooDeep, span, title).help("use them at fewer or simpler types"),
        );
        return None;
    }
    checker.relate_shapes();
    if options.with_sdk {
        add_sdk(&mut checker.program, &mut checker.prover, vocabulary, &checker.shape_names);
    }
    Some(checker.program)
}

struct Checker<'a> {
    sources: &'a Sources,
    graphs: &'a Graphs,
    diagnostics: &'a mut Vec<Diagnostic>,
    names: Names,
    /// What generated code calls the named shapes.
    shape_names: FxHashMap<ShapeId, String>,
    /// Types number their constraints in the prover's logic, which extends the program's.
    prover: Prover,
    query_targets: Vec<QueryTarget>,
    program: Program,
    aliases: FxHashMap<String, Type>,
    generics: Generics,
    /// The variables in scope, innermost last.
    scope: Vec<VariableId>,
    /// What enclosing `is` tests have established.
    narrowings: Vec<(Place, ConstraintId)>,
    /// The name of the query variable that each inferred shape belongs to.
    query_variables: FxHashMap<ConstraintId, String>,
    /// The definition being checked.
    owner: String,
    probe: &'a mut Probe,
    /// Where each shape is defined, by [`ShapeId`].
    shape_spans: Vec<Span>,
    /// Where each variable that has a written name is bound.
    origins: FxHashMap<VariableId, Span>,
}

impl Checker<'_> {
    fn report(&mut self, diagnostic: impl Into<Box<Diagnostic>>) -> Term {
        self.diagnostics.push(*diagnostic.into());
        Term::error()
    }

    fn logic(&mut self) -> &mut Logic {
        self.prover.logic()
    }

    fn schema(&self) -> &Schema {
        &self.prover.schema
    }

    /// A variable that is not in scope.
    fn fresh(&mut self, name: &str, ty: Type) -> VariableId {
        self.program.variables.push(Variable { name: name.into(), ty });
        VariableId(self.program.variables.len() - 1)
    }

    /// The same, for a name that the program binds.
    fn declare(&mut self, name: &Name, ty: Type) -> VariableId {
        let variable = self.fresh(&name.text, ty);
        self.origins.insert(variable, name.span);
        self.observe_variable(variable, name.span, None);
        variable
    }

    fn variable(&self, id: VariableId) -> Term {
        Term { kind: core::Kind::Variable(id), ty: self.program[id].ty.clone() }
    }

    fn lambda(&self, parameter: VariableId, body: Term) -> Term {
        let ty = body.ty.clone().taking([self.program[parameter].ty.clone()]);
        Term { kind: core::Kind::Lambda(parameter, body.into()), ty }
    }

    fn lookup(&self, name: &str) -> Option<VariableId> {
        self.scope.iter().rev().copied().find(|&id| name != "_" && self.program[id].name == name)
    }

    fn with_variables<T>(
        &mut self,
        variables: &[VariableId],
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.scope.len();
        self.scope.extend(variables);
        let result = check(self);
        self.scope.truncate(outer);
        result
    }

    /// Lets `use_it` mention a value several times while it is computed once.
    fn shared(
        &mut self,
        name: &str,
        value: Term,
        use_it: impl FnOnce(&mut Self, Term) -> Term,
    ) -> Term {
        if Place::of(&value).is_some() {
            return use_it(self, value);
        }
        let variable = self.fresh(name, value.ty.clone());
        let body = use_it(self, self.variable(variable));
        Term::inline(variable, value, body)
    }

    /// The type of a shape that the checker made up.
    fn inferred(&mut self, constraint: ConstraintId, name: &str, description: String) -> Type {
        if constraint != ConstraintId::TOP {
            let shape = ShapeType { name: name.into(), description, test: None };
            self.program.shapes.entry(constraint).or_insert(shape);
        }
        Type::Shape(constraint)
    }

    /// `app.lsh:12`, for failures at run time.
    fn blame(&self, span: Span) -> String {
        let file = Path::new(self.sources.name(span.file)).file_name().unwrap_or_default();
        format!("{}:{}", file.display(), self.sources.position(span.file, span.start).0)
    }

    /// Finds the conversions that Rust code may want: from what it can hold to what it can name.
    fn relate_shapes(&mut self) {
        let program = &self.program;
        let exported: Vec<_> = program
            .definitions
            .iter()
            .filter(|(_, it)| it.is_public)
            .map(|(_, it)| &it.value.ty)
            .collect();
        let is_exported = |shape: &ConstraintId| {
            exported.iter().any(|ty| ty.contains(&|part| *part == Type::Shape(*shape)))
        };
        let is_named = |shape: &ConstraintId| program.shapes[shape].test.is_some();
        let held: Vec<_> = program.shapes.keys().copied().filter(is_exported).collect();
        let pairs = held
            .iter()
            .flat_map(|&sub| held.iter().copied().filter(is_named).map(move |sup| (sub, sup)));
        self.program.subtypes =
            pairs.filter(|&(sub, sup)| sub != sup && self.prover.entails(sub, sup)).collect();
    }
}
