//! SPARQL's results in JSON. Oxigraph's parser refuses the blank node labels that Virtuoso gives.

use oxrdf::{BlankNode, Literal, NamedNode, Term};
use serde::Deserialize;
use std::collections::HashMap;
use std::error::Error;

/// For each solution, the value of each variable.
pub(super) type Solutions = Vec<Vec<Option<Term>>>;

type Outcome<T> = Result<T, Box<dyn Error>>;

#[derive(Deserialize)]
pub(super) struct Document {
    boolean: Option<bool>,
    results: Option<Results>,
}

#[derive(Deserialize)]
struct Results {
    bindings: Vec<HashMap<String, Value>>,
}

#[derive(Deserialize)]
struct Value {
    #[serde(rename = "type")]
    kind: String,
    value: String,
    datatype: Option<String>,
    #[serde(rename = "xml:lang")]
    language: Option<String>,
}

impl Document {
    /// An ASK has one solution or none.
    pub fn solutions(self, variables: &[&str], is_ask: bool) -> Outcome<Solutions> {
        if is_ask {
            let truth = self.boolean.ok_or("there is no `boolean`")?;
            return Ok(Vec::from_iter(truth.then(|| vec![None; variables.len()])));
        }
        let row = |mut solution: HashMap<String, Value>| {
            variables
                .iter()
                .map(|&name| solution.remove(name).map(Value::term).transpose())
                .collect()
        };
        self.results.ok_or("there are no `results`")?.bindings.into_iter().map(row).collect()
    }
}

impl Value {
    /// IRIs and language tags are checked, because they go into later queries.
    fn term(self) -> Outcome<Term> {
        let iri = |text: String| {
            NamedNode::new(&text).map_err(|cause| format!("`{text}` is not an IRI: {cause}"))
        };
        Ok(match (self.kind.as_str(), self.language, self.datatype) {
            ("uri", ..) => iri(self.value)?.into(),
            ("bnode", ..) => BlankNode::new_unchecked(self.value).into(),
            ("literal", Some(tag), _) => {
                Literal::new_language_tagged_literal(self.value, tag)?.into()
            }
            ("literal" | "typed-literal", None, Some(datatype)) => {
                Literal::new_typed_literal(self.value, iri(datatype)?).into()
            }
            ("literal", None, None) => Literal::from(self.value).into(),
            (kind, ..) => return Err(format!("`{kind}` is no kind of term").into()),
        })
    }
}
