//! The place in the shapes or the ontology that comes closest to requiring a property.

use super::Background;
use super::context::TypeContext;
use super::names::Names;
use crate::diagnostic::{Diagnostic, Span, closest};

use crate::shapes::WrittenProperty;
use lshc_runtime::internal::{ConstraintId, Path, PathId, local_name};
use oxigraph::model::{NamedNode, Term};

/// From the most telling to the least.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Miss {
    Tolerated,
    Deactivated,
    OpenWorld,
    NoMinimum,
    OtherShape(Option<String>),
}

pub(super) fn with_near_miss(
    mut error: Diagnostic,
    shape: ConstraintId,
    path: PathId,
    types: &mut TypeContext,
    background: Background<'_>,
) -> Diagnostic {
    let Path::Predicate(predicate) = types.schema().logic[path] else { return error };
    let Term::NamedNode(property) = types.schema().logic[predicate].clone() else { return error };
    let mut question = None;
    if !types.own_paths(shape).contains(&path) {
        let name = local_name(property.as_str());
        error = types.with_unused_superclass(error, shape, name, background);
        question = types.did_you_mean(shape, name);
    }
    let written = background.origins.properties_on(&property.clone().into());
    let mut misses: Vec<_> =
        written.iter().filter_map(|it| miss(shape, it, types, background)).collect();
    if let Some(span) = background.glossary.owl_minimum(&property, background.sources) {
        misses.push((Miss::OpenWorld, span));
    }
    let (miss, span) = match (misses.into_iter().min(), question) {
        (None, None) => return with_likely_property(error, &property, &types.names, background),
        (None, Some(question)) => return error.help(question),
        (Some(miss), question) => {
            error.notes.extend(question);
            miss
        }
    };
    let label = match miss {
        Miss::Tolerated => {
            "this count is only a warning or a note, so data may lack the value".into()
        }
        Miss::Deactivated => "the shape that asks for it is deactivated".into(),
        Miss::OpenWorld => "OWL says that a value exists, and not that the graph holds it".into(),
        Miss::NoMinimum => "this property shape has no `sh:minCount`".into(),
        Miss::OtherShape(Some(name)) => {
            format!("this is required of a {name}, which the node is not known to be")
        }
        Miss::OtherShape(None) => {
            "this is required only of other nodes, or only in some cases".into()
        }
    };
    error.related(span, label)
}

/// Why a property shape does not give a node of `shape` a value.
fn miss(
    shape: ConstraintId,
    property: &WrittenProperty,
    types: &mut TypeContext,
    background: Background<'_>,
) -> Option<(Miss, Span)> {
    let Some(minimum) = &property.minimum else {
        let known = types.prover.known_shapes(shape);
        let applies =
            known.into_iter().any(|id| property.holders.contains(&types.schema()[id].term));
        return applies.then(|| (Miss::NoMinimum, property.path.span(background.sources)));
    };
    if let Some(deactivation) = &property.deactivation {
        return Some((Miss::Deactivated, deactivation.span(background.sources)));
    }
    let miss = if property.is_tolerated {
        Miss::Tolerated
    } else {
        let holder = property.holders.iter().find(|holder| holder.is_named_node());
        Miss::OtherShape(holder.map(|it| format!("`{}`", types.schema().prefixes.term(it))))
    };
    Some((miss, minimum.span(background.sources)))
}

/// Points at a property that shapes mention, of which this one looks like a misspelling.
fn with_likely_property(
    error: Diagnostic,
    written: &NamedNode,
    names: &Names,
    background: Background<'_>,
) -> Diagnostic {
    let Some(likely) = similar(written, names.imported_properties.iter()) else {
        return error;
    };
    let label = format!("did you mean `{}`?", names.prefixes.term(likely));
    match background.origins.properties_on(&likely.clone().into()).first() {
        Some(property) => error.related(property.path.span(background.sources), label),
        None => error.note(label),
    }
}

/// The known IRI that an unknown one is a typo or a namespace away from.
fn similar<'k>(
    written: &NamedNode,
    known: impl Iterator<Item = &'k NamedNode> + Clone,
) -> Option<&'k NamedNode> {
    if known.clone().any(|known| known == written) {
        return None;
    }
    let local = local_name(written.as_str());
    let locals = known.clone().map(|it| local_name(it.as_str()));
    let likely = locals.clone().find(|&it| it == local).or_else(|| closest(local, locals))?;
    known.into_iter().find(|it| local_name(it.as_str()) == likely)
}
