//! The manifests of the W3C's RDF and SPARQL test suites.

use super::text;
use oxigraph::io::{RdfFormat, RdfParser};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{Graph, NamedOrBlankNode, Term, TermRef, Triple};
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// A node of a manifest, or of another small RDF file. Properties go by their local names.
#[derive(Clone)]
pub struct Described {
    graph: Rc<Graph>,
    pub term: Term,
}

pub fn file_iri(file: &Path) -> String {
    lshc_runtime::internal::file_iri(file).unwrap()
}

/// The nodes of a file whose class has this local name.
pub fn instances(file: &Path, class: &str) -> Vec<Described> {
    let format = RdfFormat::from_extension(text(file.extension().unwrap().as_ref())).unwrap();
    let parser = RdfParser::from_format(format).with_base_iri(file_iri(file)).unwrap();
    let quads = parser.for_reader(fs::File::open(file).unwrap());
    let graph: Rc<Graph> = Rc::new(quads.map(|quad| Triple::from(quad.unwrap())).collect());
    let typings = graph.triples_for_predicate(rdf::TYPE);
    let wanted = typings.filter(|typing| local_name(typing.object) == class);
    wanted.map(|it| Described { graph: graph.clone(), term: it.subject.into() }).collect()
}

/// The tests that a manifest lists, with those of the manifests that it includes.
pub fn entries(file: &Path) -> Vec<Described> {
    let mut tests = Vec::new();
    for manifest in instances(file, "Manifest") {
        let members = |property| manifest.all(property).into_iter().flat_map(|it| it.members());
        tests.extend(members("entries"));
        tests.extend(members("include").flat_map(|included| entries(&included.file())));
    }
    tests
}

impl Described {
    pub fn all(&self, property: &str) -> Vec<Self> {
        let Ok(subject) = NamedOrBlankNode::try_from(self.term.clone()) else { return Vec::new() };
        let triples = self.graph.triples_for_subject(&subject);
        let wanted = triples.filter(|triple| local_name(triple.predicate.into()) == property);
        wanted.map(|it| Self { graph: self.graph.clone(), term: it.object.into() }).collect()
    }

    pub fn get(&self, property: &str) -> Option<Self> {
        self.all(property).pop()
    }

    /// The local name of its class.
    pub fn class(&self) -> String {
        local_name(self.get("type").unwrap().term.as_ref()).into()
    }

    /// The text of a literal.
    pub fn value(&self) -> &str {
        let Term::Literal(literal) = &self.term else { panic!("{} is no literal", self.term) };
        literal.value()
    }

    /// The file that an IRI names.
    pub fn file(&self) -> PathBuf {
        let Term::NamedNode(iri) = &self.term else { panic!("{} is no IRI", self.term) };
        let path = iri.as_str().strip_prefix("file://").unwrap();
        percent_encoding::percent_decode_str(path).decode_utf8().unwrap().into_owned().into()
    }

    fn members(&self) -> Vec<Self> {
        let cells = std::iter::successors(Some(self.clone()), |cell| cell.get("rest"));
        cells.filter_map(|cell| cell.get("first")).collect()
    }
}

fn local_name(term: TermRef<'_>) -> &str {
    let TermRef::NamedNode(iri) = term else { return "" };
    iri.as_str().rsplit('#').next().unwrap()
}
