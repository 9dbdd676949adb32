//! The labels that can follow a node, for an editor.

use super::context::TypeContext;
use super::names::Names;
use super::typed::Type;
use crate::core::Cardinality;
use crate::diagnostic::{FileId, Span};
use crate::prove::Prover;
use crate::syntax::ast::{Name, Reference};
use indexmap::IndexSet;
use lshc_runtime::internal::{Atom, Constraint, ConstraintId, Logic, Path, PathId, local_name};
use oxigraph::model::Term;

#[derive(Debug)]
pub struct Completion {
    pub label: String,
    pub detail: String,
    pub needs_safe_dot: bool,
}

/// `file` is the one being checked.
pub(super) fn completions_of(
    shape: ConstraintId,
    file: FileId,
    types: &mut TypeContext,
) -> Vec<Completion> {
    let paths = paths_of(shape, &mut types.prover);
    let completion = |path| {
        let cardinality = types.prover.cardinality(shape, path);
        let back = types.logic().inverse(path);
        let value = Type::Shape(types.logic().at_least(1, back, shape));
        Completion {
            label: spelling(path, &types.prover.schema.logic, file, &mut types.names),
            detail: format!("{}, {}", types.show(&value), in_words(cardinality)),
            needs_safe_dot: matches!(cardinality, Cardinality::AtMostOne | Cardinality::Any),
        }
    };
    paths.into_iter().map(completion).collect()
}

pub(super) fn in_words(cardinality: Cardinality) -> &'static str {
    match cardinality {
        Cardinality::One => "exactly one value",
        Cardinality::AtMostOne => "at most one value",
        Cardinality::AtLeastOne => "at least one value",
        Cardinality::Any => "any number of values",
    }
}

/// The paths that the shapes of a node say anything about.
fn paths_of(shape: ConstraintId, prover: &mut Prover) -> IndexSet<PathId> {
    let implied = prover.implied_shapes(shape);
    let schema = &prover.schema;
    let logic = &schema.logic;
    let bodies = implied.into_iter().map(|id| logic[schema[id].whole].body);
    let mut constraints: IndexSet<_> = bodies.chain([shape]).collect();
    let mut paths = IndexSet::new();
    let mut next = 0;
    while let Some(&constraint) = constraints.get_index(next) {
        match &logic[constraint] {
            Constraint::And(members) | Constraint::Or(members) => constraints.extend(members),
            Constraint::Is(Atom::Defined(name)) => {
                // A property shape may have a path and nothing more.
                let owner = schema.shapes.iter().find(|it| it.whole == *name);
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

/// The shortest way in which a file can write a path.
fn spelling(path: PathId, logic: &Logic, file: FileId, names: &mut Names) -> String {
    let mut joined = |parts: &[PathId], operator| {
        let parts: Vec<_> = parts.iter().map(|&part| spelling(part, logic, file, names)).collect();
        parts.join(operator)
    };
    match &logic[path] {
        Path::Predicate(predicate) => property_spelling(&logic[*predicate], file, names),
        Path::Inverse(inner) => format!("(^{})", joined(&[*inner], "")),
        Path::Sequence(steps) => format!("({})", joined(steps, "/")),
        Path::Alternative(options) => format!("({})", joined(options, "|")),
        Path::ZeroOrMore(inner) => format!("({}*)", joined(&[*inner], "")),
        Path::OneOrMore(inner) => format!("({}+)", joined(&[*inner], "")),
        Path::ZeroOrOne(inner) => format!("({}?)", joined(&[*inner], "")),
    }
}

fn property_spelling(property: &Term, file: FileId, names: &mut Names) -> String {
    let Term::NamedNode(iri) = property else { return property.to_string() };
    let local = local_name(iri.as_str());
    let is_word = local.starts_with(|c: char| c.is_ascii_alphabetic())
        && local.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && local != "a";
    let bare = Reference::Bare(Name { text: local.into(), span: Span::new(file, 0..0) });
    if is_word && names.property(&bare).is_ok_and(|found| found == *iri) {
        local.into()
    } else {
        names.prefixes.term(iri)
    }
}
