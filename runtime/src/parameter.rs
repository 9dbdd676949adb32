//! The parameters of `main`, as a command line gives them.

use crate::dataset::Dataset;
use crate::graph::Id;
use crate::schema::DefinitionId;
use crate::xsd::is_readable;
use crate::{Error, ErrorKind, Node, Result};
use oxrdf::{Literal, NamedNode, Term};

/// The options that every program has, or that lshc takes for itself.
pub const RESERVED_OPTIONS: [&str; 12] = [
    "assume-valid",
    "base",
    "context",
    "data",
    "endpoint",
    "format",
    "help",
    "message-format",
    "ontology",
    "shapes",
    "store",
    "strict",
];

/// One parameter.
#[derive(Clone, Debug)]
pub struct Parameter {
    /// The option, without its dashes.
    pub name: String,
    /// How often it is given.
    pub occurrence: Occurrence,
    /// What each value is.
    pub value: ParameterValue,
}

/// How often an option is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occurrence {
    /// Once. A `bool` that is left out is false.
    Required,
    /// At most once.
    Optional,
    /// Any number of times.
    Repeated,
}

/// What the text of an option stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ParameterValue {
    /// A literal of this datatype.
    Literal(NamedNode),
    /// An IRI or a literal, which must have the shape if there is one.
    Node(Option<DefinitionId>),
}

impl Parameter {
    /// Reads a value, and checks it against the graph.
    #[cfg_attr(
        not(feature = "cli"),
        allow(dead_code, reason = "only a command line has arguments")
    )]
    pub(crate) fn admit(&self, text: &str, dataset: &Dataset<'_>) -> Result<Id> {
        let node = Node::new(dataset, dataset.graph.intern(self.term(text, dataset)?.as_ref()));
        let checked = match self.value {
            ParameterValue::Node(Some(shape)) => node.checked(dataset.schema, shape),
            _ => Ok(node),
        };
        checked.map(|node| node.id).map_err(|error| error.within(format!("--{}", self.name)))
    }

    fn term(&self, text: &str, dataset: &Dataset<'_>) -> Result<Term> {
        let prefixes = &dataset.schema.prefixes;
        let (term, expected) = match &self.value {
            ParameterValue::Literal(datatype) => {
                let literal = Literal::new_typed_literal(text, datatype.clone());
                let is_valid = is_readable(text, datatype.as_ref());
                (is_valid.then(|| literal.into()), format!("an {}", prefixes.term(datatype)))
            }
            ParameterValue::Node(_) => {
                let iri = || NamedNode::new(prefixes.expand(text)).ok().map(Term::from);
                (
                    text.parse().ok().or_else(iri),
                    "an IRI, a prefixed name, or a literal as in N-Triples".into(),
                )
            }
        };
        term.ok_or_else(|| {
            Error::new(ErrorKind::Input, format!("--{}: `{text}` is not {expected}", self.name))
        })
    }
}
