use super::Resource;
use super::write::Writer;
use crate::dataset::Dataset;
use crate::output::write_rdf;
use crate::schema::DefinitionId;
use crate::validated::Shapes;
use crate::{Data, Error, Result};
use indexmap::IndexSet;
use oxigraph::io::{JsonLdProfileSet, RdfFormat};
use oxrdf::{Term, Triple};
use std::fmt;
use std::marker::PhantomData;

/// An owned struct of an SDK. Its methods write it alone; a [`Document`] holds several.
pub trait Record: Sized {
    /// The SDK's shapes.
    type Shapes: Shapes;

    #[doc(hidden)]
    const SHAPE: DefinitionId;

    /// The node that the record describes.
    fn id(&self) -> &Resource;

    #[doc(hidden)]
    fn write(&self, out: &mut Writer) -> Result<()>;

    /// See [`Document::to_triples`].
    fn to_triples(&self) -> Result<Vec<Triple>> {
        Document::new().add(self)?.to_triples()
    }

    /// See [`Document::to_turtle`].
    fn to_turtle(&self) -> Result<String> {
        Document::new().add(self)?.to_turtle()
    }

    /// See [`Document::to_json_ld`].
    fn to_json_ld(&self) -> Result<String> {
        Document::new().add(self)?.to_json_ld()
    }
}

/// Records that are validated and written together, so that they may refer to each other.
pub struct Document<S> {
    pub(crate) triples: IndexSet<Triple>,
    /// Each record's node and shape, which no target need cover.
    pub(crate) claims: Vec<(Term, DefinitionId)>,
    shapes: PhantomData<fn() -> S>,
}

impl<S: Shapes> Document<S> {
    /// An empty document.
    pub fn new() -> Self {
        Self { triples: IndexSet::new(), claims: Vec::new(), shapes: PhantomData }
    }

    /// Adds a record. Fails if an IRI or a language tag in it is ill-formed.
    pub fn add<R: Record<Shapes = S>>(&mut self, record: &R) -> Result<&mut Self> {
        let writer = Writer::of(record)?;
        self.triples.extend(writer.triples);
        self.claims.push((writer.subject.into(), R::SHAPE));
        Ok(self)
    }

    /// Adds triples that no record has a field for.
    pub fn add_triples(&mut self, triples: impl IntoIterator<Item = Triple>) -> &mut Self {
        self.triples.extend(triples);
        self
    }

    /// The triples, if they conform to the shapes and each record has its own.
    pub fn to_triples(&self) -> Result<Vec<Triple>> {
        let (dataset, _) =
            Dataset::admit(S::schema(), Data::from_triples(self.triples.iter().cloned()))?;
        for (term, shape) in &self.claims {
            dataset.require(dataset.graph.intern(term.as_ref()), *shape)?;
        }
        Ok(self.triples.iter().cloned().collect())
    }

    /// The [triples](Self::to_triples) in Turtle.
    pub fn to_turtle(&self) -> Result<String> {
        self.to_text(RdfFormat::Turtle)
    }

    /// The [triples](Self::to_triples) in JSON-LD that needs no context.
    pub fn to_json_ld(&self) -> Result<String> {
        self.to_text(RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() })
    }

    fn to_text(&self, format: RdfFormat) -> Result<String> {
        let mut bytes = Vec::new();
        let written = write_rdf(&self.to_triples()?, format, &S::schema().prefixes, &mut bytes);
        written.map_err(|cause| Error::input("cannot write the document", cause))?;
        Ok(String::from_utf8_lossy(&bytes).into())
    }
}

impl<S: Shapes> Default for Document<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> fmt::Debug for Document<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(&self.triples).finish()
    }
}
