//! What the checker knows at one place in a program, for an editor. Inner terms are checked first,
//! so the first answer stands.

use super::Checker;
use crate::core::{Cardinality, Type, VariableId};
use crate::diagnostic::{FileId, Span};
use crate::naming::{Renames, Vocabulary};
use crate::syntax::ast::{self, Label, Name, Reference, TermKind};
use indexmap::IndexSet;
use lshc_runtime::internal::{Atom, Constraint, ConstraintId, Path, PathId, ShapeId, local_name};
use oxigraph::model::Term;

#[derive(Debug, Default)]
pub struct Probe {
    /// The byte that is asked about. With none, nothing is recorded.
    pub at: Option<(FileId, usize)>,
    /// A signature, and paragraphs about it.
    pub hover: Option<(Span, String, Vec<String>)>,
    pub definition: Option<Span>,
    /// The labels that could stand here, if a label does.
    pub completions: Option<Vec<Completion>>,
}

#[derive(Debug)]
pub struct Completion {
    pub label: String,
    pub detail: String,
    pub needs_safe_dot: bool,
}

impl Checker<'_> {
    pub(super) fn observe_term(&mut self, term: &ast::Term, ty: &Type) {
        if !self.is_probed(term.span) {
            return;
        }
        match &term.kind {
            TermKind::Variable(name) if self.lookup(name).is_some() => self
                .lookup(name)
                .into_iter()
                .for_each(|it| self.observe_variable(it, term.span, Some(ty))),
            _ => self.probe.hover = Some((term.span, self.show(ty), self.about_type(ty))),
        }
    }

    /// A generic function is not a term until its arguments are known.
    pub(super) fn observe_callee(&mut self, head: &ast::Term) {
        if !self.is_probed(head.span) {
            return;
        }
        if let Some(variable) = self.generic_variable(head) {
            self.observe_variable(variable, head.span, None);
        } else if let Some(name) = self.builtin_name(head) {
            self.probe.hover = Some((head.span, name.into(), vec!["A built-in function.".into()]));
        }
    }

    /// `narrowed` is its type at this place.
    pub(super) fn observe_variable(
        &mut self,
        variable: VariableId,
        span: Span,
        narrowed: Option<&Type>,
    ) {
        if self.is_probed(span) {
            let ty = narrowed.unwrap_or(&self.program[variable].ty).clone();
            let signature = format!("{}: {}", self.quote(span), self.show(&ty));
            let mut about = self.about_type(&ty);
            about.extend(
                self.program.definitions.get(&variable).map(|it| it.docs.trim().to_owned()),
            );
            self.probe.hover = Some((span, signature, about));
            self.probe.definition = self.origins.get(&variable).copied();
        }
    }

    pub(super) fn observe_shape(&mut self, shape: ShapeId, span: Span) {
        if self.is_probed(span) {
            let about = self.documentation(&[&self.schema()[shape].term]);
            self.probe.hover = Some((span, format!("shape {}", self.shape_name(shape)), about));
            self.probe.definition = self.shape_spans.get(shape.0).copied();
        }
    }

    pub(super) fn observe_label(&mut self, subject: &Type, label: &Label, result: &Type) {
        if !self.is_probed(label.span()) {
            return;
        }
        let is_option = matches!(subject, Type::Option(_));
        let subject = if is_option { subject.item() } else { subject };
        let (mut completions, mut about) = (Vec::new(), Vec::new());
        for (label, ty) in subject.fields() {
            completions.push(Completion {
                label: label.clone(),
                detail: self.show(ty),
                needs_safe_dot: false,
            });
        }
        if let &Type::Shape(shape) = subject {
            completions =
                self.paths_of(shape).into_iter().map(|path| self.completion(shape, path)).collect();
            if let Label::Path(written) = label
                && let Ok(path) = self.names.path(self.prover.logic(), written)
            {
                about = self.about_path(shape, path);
            }
        }
        completions.iter_mut().for_each(|it| it.needs_safe_dot |= is_option);
        about.extend(self.about_type(result));
        let signature = match result {
            Type::Error => self.quote(label.span()).into(),
            _ => format!("{}: {}", self.quote(label.span()), self.show(result)),
        };
        (self.probe.hover, self.probe.completions) =
            (Some((label.span(), signature, about)), Some(completions));
    }

    fn is_probed(&self, span: Span) -> bool {
        self.probe.hover.is_none()
            && self
                .probe
                .at
                .is_some_and(|(file, at)| file == span.file && span.range().contains(&at))
    }

    fn about_type(&mut self, ty: &Type) -> Vec<String> {
        let &Type::Shape(shape) = ty else { return Vec::new() };
        let inferred = self.program.shapes.get(&shape).filter(|it| it.test.is_none());
        Vec::from_iter(inferred.map(|it| it.description.clone()))
    }

    /// Also finds the property shape that applies to the node.
    fn about_path(&mut self, shape: ConstraintId, path: PathId) -> Vec<String> {
        let mut about =
            vec![format!("Proven: {}.", in_words(self.prover.cardinality(shape, path)))];
        let Path::Predicate(predicate) = self.schema().logic[path] else { return about };
        let (property, known) =
            (self.schema().logic[predicate].clone(), self.prover.implied_shapes(shape));
        let is_known = |term: &Term| known.iter().any(|&id| self.schema()[id].term == *term);
        let mut statements = self.path_statements(&property);
        statements.sort_by_key(|(holder, _)| !self.graphs.shapes.referrers(holder).any(is_known));
        if let Some((holder, statement)) = statements.first() {
            about.extend(self.documentation(&[holder, &property]));
            self.probe.definition = Some(statement.span(self.sources));
        }
        about
    }

    fn documentation(&self, terms: &[&Term]) -> Vec<String> {
        Vocabulary { graphs: self.graphs, renames: &Renames::default() }.documentation(terms)
    }

    /// The paths that the shapes of a node say anything about.
    fn paths_of(&mut self, shape: ConstraintId) -> IndexSet<PathId> {
        let wholes =
            self.prover.implied_shapes(shape).into_iter().map(|id| self.schema()[id].whole);
        let bodies: Vec<_> = wholes.map(|whole| self.schema().logic[whole].body).collect();
        let mut constraints: IndexSet<_> = bodies.into_iter().chain([shape]).collect();
        let (logic, mut paths, mut next) = (&self.schema().logic, IndexSet::new(), 0);
        while let Some(&constraint) = constraints.get_index(next) {
            match &logic[constraint] {
                Constraint::And(members) | Constraint::Or(members) => constraints.extend(members),
                Constraint::Is(Atom::Defined(name)) => {
                    // A property shape may have a path and nothing more.
                    let owner = self.schema().shapes.iter().find(|it| it.whole == *name);
                    paths.extend(owner.and_then(|it| it.path).filter(|&it| logic.is_step(it)));
                    constraints.insert(logic[*name].body);
                }
                Constraint::AtLeast(_, path, _) | Constraint::AtMost(_, path, _) => {
                    paths.extend([*path])
                }
                Constraint::Is(_) | Constraint::IsNot(_) => {}
            }
            next += 1;
        }
        paths
    }

    fn completion(&mut self, shape: ConstraintId, path: PathId) -> Completion {
        let cardinality = self.prover.cardinality(shape, path);
        let back = self.logic().inverse(path);
        let value = Type::Shape(self.logic().at_least(1, back, shape));
        Completion {
            label: self.spelling(path),
            detail: format!("{}, {}", self.show(&value), in_words(cardinality)),
            needs_safe_dot: matches!(cardinality, Cardinality::AtMostOne | Cardinality::Any),
        }
    }

    /// The shortest way in which this file can write a path.
    fn spelling(&mut self, path: PathId) -> String {
        let path = self.schema().logic[path].clone();
        let mut joined = |parts: &[PathId], operator| {
            parts.iter().map(|&part| self.spelling(part)).collect::<Vec<_>>().join(operator)
        };
        match path {
            Path::Predicate(predicate) => {
                self.property_spelling(&self.schema().logic[predicate].clone())
            }
            Path::Inverse(inner) => format!("(^{})", joined(&[inner], "")),
            Path::Sequence(steps) => format!("({})", joined(&steps, "/")),
            Path::Alternative(options) => format!("({})", joined(&options, "|")),
            Path::ZeroOrMore(inner) => format!("({}*)", joined(&[inner], "")),
            Path::OneOrMore(inner) => format!("({}+)", joined(&[inner], "")),
            Path::ZeroOrOne(inner) => format!("({}?)", joined(&[inner], "")),
        }
    }

    fn property_spelling(&mut self, property: &Term) -> String {
        let (Term::NamedNode(iri), Some((file, _))) = (property, self.probe.at) else {
            return property.to_string();
        };
        let local = local_name(iri.as_str());
        let is_word = local.starts_with(|c: char| c.is_ascii_alphabetic())
            && local.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && local != "a";
        let bare = Reference::Bare(Name { text: local.into(), span: Span::new(file, 0..0) });
        if is_word && self.names.property(&bare).is_ok_and(|found| found == *iri) {
            local.into()
        } else {
            self.names.prefixes.term(iri)
        }
    }
}

fn in_words(cardinality: Cardinality) -> &'static str {
    match cardinality {
        Cardinality::One => "exactly one value",
        Cardinality::AtMostOne => "at most one value",
        Cardinality::AtLeastOne => "at least one value",
        Cardinality::Any => "any number of values",
    }
}
