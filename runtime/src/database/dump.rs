//! A store as a file that conforms, with the datatypes that the store has dropped put back.

use super::checker::Checker;
use super::folder::{open_read_only, read_validated};
use crate::graph::{stored_form, unreadable};
use crate::output::serializer;
use crate::schema::{Atom, Constraint, ConstraintId, Logic, Path, PathId, Schema, Target, Test};
use crate::xsd::{family, is_well_formed};
use crate::{Error, Result};
use indexmap::IndexSet;
use oxigraph::io::RdfFormat;
use oxrdf::{Literal, NamedNode, Term, Triple};
use rustc_hash::{FxHashMap, FxHashSet};
use std::io::Write;

/// How `lshc store dump` writes.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum DumpFormat {
    /// Turtle
    Turtle,
    /// N-Triples
    Ntriples,
}

/// What the shapes say that a literal should look like.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Form {
    /// A constant, and what a store makes of it.
    Constant(Literal, Term),
    Datatype(NamedNode),
}

/// Writes the triples one by one. Without a schema, they are as stored and need not conform.
pub fn dump(
    folder: &std::path::Path,
    schema: Option<&Schema>,
    format: DumpFormat,
    out: &mut dyn Write,
) -> Result<()> {
    // This also keeps writers out until the end.
    let _validated = schema.map(|schema| read_validated(schema, folder)).transpose()?;
    let (store, _lock) = open_read_only(folder)?;
    let none = Schema::default();
    let schema = schema.unwrap_or(&none);
    let (forms, mut checker) = (forms(schema), Checker::new(schema, &store));
    let format = match format {
        DumpFormat::Turtle => RdfFormat::Turtle,
        DumpFormat::Ntriples => RdfFormat::NTriples,
    };
    let unwritten = |cause| Error::input("cannot write the dump", cause);
    let mut writer = serializer(format, schema.prefixes.iter()).for_writer(out);
    for quad in &store {
        let mut triple = Triple::from(quad.map_err(unreadable)?);
        if let (Term::Literal(stored), Some(forms)) = (&triple.object, forms.get(&triple.predicate))
        {
            checker.forget_terms(&store);
            let spellings: IndexSet<_> = forms.iter().filter_map(|it| it.spell(stored)).collect();
            for spelling in &spellings {
                if spellings.len() == 1 && spelling == stored
                    || checker.accepts_spelling(triple.as_ref(), spelling.clone())?
                {
                    triple.object = spelling.clone().into();
                    break;
                }
            }
        }
        writer.serialize_triple(&triple).map_err(unwritten)?;
    }
    writer.finish().map(drop).map_err(unwritten)
}

impl Form {
    /// The literal in this form, if it has one.
    fn spell(&self, stored: &Literal) -> Option<Literal> {
        match self {
            Self::Constant(written, held) => {
                (held.as_ref() == stored.as_ref().into()).then(|| written.clone())
            }
            Self::Datatype(datatype) => {
                let fits = family(datatype.as_ref()) == family(stored.datatype())
                    && stored.language().is_none()
                    && is_well_formed(stored.value(), datatype.as_ref());
                fits.then(|| Literal::new_typed_literal(stored.value(), datatype.clone()))
            }
        }
    }
}

/// The forms that the shapes mention for each predicate's values.
fn forms(schema: &Schema) -> FxHashMap<NamedNode, IndexSet<Form>> {
    let logic = &schema.logic;
    let counted = logic.constraints().filter_map(|constraint| match *constraint {
        Constraint::AtLeast(_, path, of) | Constraint::AtMost(_, path, of) => Some((path, of)),
        _ => None,
    });
    let targeted = schema.shapes.iter().flat_map(|shape| {
        shape.targets.iter().filter_map(|target| {
            let Target::Having(path) = target else { return None };
            matches!(logic[*path], Path::Inverse(_)).then_some((*path, logic[shape.whole].body))
        })
    });
    let mut forms = FxHashMap::<_, IndexSet<_>>::default();
    for (path, of) in counted.chain(targeted) {
        let mentioned = mentioned_forms(logic, of);
        for predicate in predicates(logic, path).into_iter().filter(|_| !mentioned.is_empty()) {
            forms.entry(predicate).or_default().extend(mentioned.iter().cloned());
        }
    }
    forms
}

fn mentioned_forms(logic: &Logic, constraint: ConstraintId) -> Vec<Form> {
    let (mut forms, mut pending, mut seen) = (Vec::new(), vec![constraint], FxHashSet::default());
    while let Some(constraint) = pending.pop() {
        match &logic[constraint] {
            _ if !seen.insert(constraint) => {}
            Constraint::And(members) | Constraint::Or(members) => {
                pending.extend(members.iter().rev())
            }
            Constraint::AtLeast(..) | Constraint::AtMost(..) => {}
            Constraint::Is(atom) | Constraint::IsNot(atom) => match atom {
                Atom::Defined(name) => pending.push(logic[*name].body),
                Atom::Test(Test::Datatype(datatype)) => {
                    forms.push(Form::Datatype(datatype.clone()))
                }
                Atom::Value(term) => {
                    if let Term::Literal(literal) = &logic[*term] {
                        forms.push(Form::Constant(
                            literal.clone(),
                            stored_form(literal.as_ref().into()),
                        ));
                    }
                }
                _ => {}
            },
        }
    }
    forms
}

fn predicates(logic: &Logic, path: PathId) -> Vec<NamedNode> {
    match &logic[path] {
        Path::Predicate(term) => Vec::from_iter(NamedNode::try_from(logic[*term].clone())),
        Path::Sequence(parts) | Path::Alternative(parts) => {
            parts.iter().flat_map(|&part| predicates(logic, part)).collect()
        }
        Path::Inverse(inner)
        | Path::ZeroOrMore(inner)
        | Path::OneOrMore(inner)
        | Path::ZeroOrOne(inner) => predicates(logic, *inner),
    }
}
