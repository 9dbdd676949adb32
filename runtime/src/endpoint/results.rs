//! SPARQL's results in JSON. Oxigraph's parser refuses the blank node labels that Virtuoso gives.

use oxrdf::vocab::xsd;
use oxrdf::{BlankNode, Literal, NamedNode, Term};
use serde::Deserialize;
use std::collections::HashMap;
use std::error::Error;

/// For each solution, the value of each variable.
pub(super) type Solutions = Vec<Vec<Option<Value>>>;

#[derive(Clone)]
pub(super) struct Value {
    pub term: Term,
    /// Virtuoso tells `"a"^^xsd:string` from `"a"`, and rounds floats as it prints them.
    pub is_exact: bool,
}

type Outcome<T> = Result<T, Box<dyn Error>>;

#[derive(Deserialize)]
pub(super) struct Document {
    boolean: Option<bool>,
    results: Option<Results>,
}

#[derive(Deserialize)]
struct Results {
    bindings: Vec<HashMap<String, Binding>>,
}

#[derive(Deserialize)]
struct Binding {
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
            // Virtuoso answers with a row for true, and none for false.
            let is_true = |row: &HashMap<_, Binding>| {
                row.get("__ASK_RETVAL").is_some_and(|it| it.value == "1")
            };
            let rows = self.results.filter(|it| it.bindings.iter().all(is_true));
            let truth = self
                .boolean
                .or(rows.map(|it| !it.bindings.is_empty()))
                .ok_or("there is no `boolean`")?;
            return Ok(Vec::from_iter(truth.then(|| vec![None; variables.len()])));
        }
        let row = |mut solution: HashMap<String, Binding>| {
            variables
                .iter()
                .map(|&name| solution.remove(name).map(Binding::value).transpose())
                .collect()
        };
        self.results.ok_or("there are no `results`")?.bindings.into_iter().map(row).collect()
    }
}

impl Binding {
    fn value(self) -> Outcome<Value> {
        let is_inexact = |datatype: &String| {
            [xsd::STRING, xsd::FLOAT, xsd::DOUBLE].iter().any(|it| it.as_str() == datatype)
        };
        Ok(Value { is_exact: !self.datatype.as_ref().is_some_and(is_inexact), term: self.term()? })
    }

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
