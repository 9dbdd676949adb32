use super::update;
use crate::graph::SnapshotBuilder;
use crate::schema::{DefinitionId, Prefixes};
use crate::sdk::internal::Writer;
use crate::validated::Shapes;
use crate::{Record, Result};
use oxrdf::{Literal, NamedNode, Term, Triple};

use std::fmt;
use std::marker::PhantomData;

/// What one commit does, in order. Only the result has to conform.
#[must_use]
pub struct Change<S> {
    pub(super) steps: Steps,
    shapes: PhantomData<fn() -> S>,
}

/// What a commit has to tell.
#[derive(Clone, Debug, Default)]
pub struct Receipt {
    pub(super) rewritten: Vec<(Literal, Literal)>,
}

/// A [`Change`] under any schema.
#[derive(Default)]
pub struct Steps(pub(super) Vec<Step>);

pub(super) enum Step {
    Insert(Vec<Triple>),
    Delete(Vec<Triple>),
    /// Files, whose blank nodes are new ones.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only a command loads files"))]
    Load(Box<SnapshotBuilder>),
    /// Deletes a node's values for these predicates.
    Clear(Term, Vec<NamedNode>),
    /// The node must end up with the shape, though no target may cover it.
    Claim(Term, DefinitionId),
    Update(spargebra::Update),
}

impl<S: Shapes> Change<S> {
    /// A change that does nothing yet.
    pub fn new() -> Self {
        Self { steps: Steps::default(), shapes: PhantomData }
    }

    /// Adds a record's values to those that its node has.
    pub fn insert<R: Record<Shapes = S>>(self, record: &R) -> Result<Self> {
        let Writer { subject, triples, .. } = Writer::of(record)?;
        Ok(self.then(Step::Insert(triples)).then(Step::Claim(subject.into(), R::SHAPE)))
    }

    /// Gives a record's node the record's values, in place of those that it has for these fields.
    pub fn replace<R: Record<Shapes = S>>(self, record: &R) -> Result<Self> {
        self.delete(record)?.insert(record)
    }

    /// Deletes whatever values a record's node has for the record's fields.
    pub fn delete<R: Record<Shapes = S>>(self, record: &R) -> Result<Self> {
        let Writer { subject, predicates, .. } = Writer::of(record)?;
        Ok(self.then(Step::Clear(subject.into(), predicates)))
    }

    /// Adds triples. A blank node is the one that has its label in the database.
    pub fn insert_triples(self, triples: impl IntoIterator<Item = Triple>) -> Self {
        self.then(Step::Insert(triples.into_iter().collect()))
    }

    /// Deletes triples.
    pub fn delete_triples(self, triples: impl IntoIterator<Item = Triple>) -> Self {
        self.then(Step::Delete(triples.into_iter().collect()))
    }

    /// Runs a SPARQL 1.1 Update, in which the prefixes of the shapes are declared. Text from users
    /// belongs in records or triples, and not in here.
    pub fn update(mut self, sparql: &str) -> Result<Self> {
        self.steps.0.extend(Steps::update(sparql, &S::schema().prefixes, None)?.0);
        Ok(self)
    }

    fn then(mut self, step: Step) -> Self {
        self.steps.0.push(step);
        self
    }
}

impl<S: Shapes> Default for Change<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> fmt::Debug for Change<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Change").finish_non_exhaustive()
    }
}

impl Steps {
    /// Those of a SPARQL Update.
    pub fn update(sparql: &str, prefixes: &Prefixes, base: Option<&str>) -> Result<Self> {
        Ok(Self(vec![Step::Update(update::parse(sparql, prefixes, base)?)]))
    }

    /// Those that add files.
    #[cfg(feature = "cli")]
    pub fn load(files: &crate::cli::FileOptions) -> Result<Self> {
        Ok(Self(vec![Step::Load(files.load()?.into())]))
    }
}

impl Receipt {
    /// Each literal that the store holds in another form than it was given, and that form.
    pub fn rewritten(&self) -> &[(Literal, Literal)] {
        &self.rewritten
    }

    /// The same in a sentence, if there are any.
    #[doc(hidden)]
    pub fn note(&self, prefixes: &Prefixes) -> Option<String> {
        const SHOWN: usize = 5;
        let show = |literal: &Literal| {
            format!("{:?}^^{}", literal.value(), prefixes.term(literal.datatype()))
        };
        let pairs = self.rewritten.iter().take(SHOWN);
        let mut parts: Vec<_> =
            pairs.map(|(given, held)| format!("{} as {}", show(given), show(held))).collect();
        let more = self.rewritten.len() - parts.len();
        parts.extend((more > 0).then(|| format!("and {more} more")));
        (!parts.is_empty())
            .then(|| format!("a store holds literals by value: {}", parts.join(", ")))
    }
}
