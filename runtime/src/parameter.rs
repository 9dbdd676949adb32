//! The parameters of `main`, as a command line gives them.

use crate::dataset::Dataset;
use crate::graph::Id;
use crate::schema::{DefinitionId, Prefixes};
use crate::xsd::{is_readable, is_well_formed};
use crate::{Error, ErrorKind, Result};
use oxrdf::{Literal, NamedNode, Term};

/// The names that no parameter may have. No more can be added: a parameter hides any other option.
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

/// Schemes whose IRIs look like prefixed names, and which nobody takes for a prefix.
const PLAIN_SCHEMES: [&str; 8] = ["cid", "did", "magnet", "mailto", "sip", "sms", "tel", "urn"];

const SHOWN_REASONS: usize = 5;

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
    /// Reads a value, and checks it against the graph. `of_data` are the prefixes of its files.
    #[cfg_attr(
        not(feature = "cli"),
        allow(dead_code, reason = "only a command line has arguments")
    )]
    pub(crate) fn admit(
        &self,
        text: &str,
        dataset: &Dataset<'_>,
        of_data: &Prefixes,
    ) -> Result<Id> {
        let checked = self.term(text, dataset, of_data).and_then(|term| {
            let node = dataset.graph.intern(term.as_ref());
            match self.value {
                ParameterValue::Node(Some(shape)) => require(node, shape, dataset).map(|()| node),
                ParameterValue::Node(None) | ParameterValue::Literal(_) => Ok(node),
            }
        });
        checked.map_err(|error| error.within(format!("--{}", self.name)))
    }

    fn term(&self, text: &str, dataset: &Dataset<'_>, of_data: &Prefixes) -> Result<Term> {
        let ParameterValue::Literal(datatype) = &self.value else {
            return text.parse().or_else(|_| named(text, dataset, of_data).map(Term::from));
        };
        if is_readable(text, datatype.as_ref()) {
            return Ok(Literal::new_typed_literal(text, datatype.clone()).into());
        }
        let mut message = format!("`{text}` is not an {}", dataset.schema.prefixes.term(datatype));
        if is_well_formed(text, datatype.as_ref()) {
            message += " that the parameter's type can hold";
        }
        Err(Error::new(ErrorKind::Input, message))
    }
}

/// Fails with the reasons, unless the node has the shape.
fn require(node: Id, shape: DefinitionId, dataset: &Dataset<'_>) -> Result<()> {
    let refusal = match dataset.require(node, shape) {
        Err(refusal) if refusal.kind() == ErrorKind::DoesNotConform => refusal,
        other => return other,
    };
    let mut reasons = dataset.judge(|judge| judge.unmet(node, shape))?;
    if reasons.len() > SHOWN_REASONS {
        let more = reasons.split_off(SHOWN_REASONS).len();
        reasons.push(format!("and {more} more"));
    }
    if dataset.graph.term(node).is_named_node() && !dataset.graph.mentions(node)? {
        reasons.insert(0, "the data does not mention it".into());
    }
    Err(Error::new(ErrorKind::DoesNotConform, format!("{refusal}\n  {}", reasons.join("\n  "))))
}

/// The node that a prefixed name stands for, or an IRI without its brackets.
fn named(text: &str, dataset: &Dataset<'_>, of_data: &Prefixes) -> Result<NamedNode> {
    let invalid = || {
        let expected = "an IRI, a prefixed name, or a literal as in N-Triples";
        Error::new(ErrorKind::Input, format!("`{text}` is not {expected}"))
    };
    let iri = |text: &str| NamedNode::new(text).map_err(|_| invalid());
    let (prefix, local) = text.split_once(':').ok_or_else(invalid)?;
    if local.starts_with("//") {
        return iri(text);
    }
    if let Some(namespace) = dataset.schema.prefixes.get(prefix) {
        return iri(&format!("{namespace}{local}"));
    }
    if let Ok(as_written) = iri(text)
        && dataset.graph.mentions(dataset.graph.intern(as_written.as_ref().into()))?
    {
        return Ok(as_written);
    }
    if let Some(namespace) = of_data.get(prefix) {
        return iri(&format!("{namespace}{local}"));
    }
    // No prefixed name has a local part that starts with a slash, or that holds an `@` or a comma.
    let is_no_name = local.starts_with('/') || local.contains(['@', ',']);
    if is_no_name || PLAIN_SCHEMES.contains(&&*prefix.to_ascii_lowercase()) {
        return iri(text);
    }
    let message = format!(
        "neither the program nor its data declares the prefix `{prefix}:`; write the IRI in full, \
         or `<{text}>` if that is all of it"
    );
    Err(Error::new(ErrorKind::Input, message))
}
