//! What a start tag says in RDF/XML.

use super::namespaces::XML;
use super::{Attribute, Name, Outcome, is_plain_name};
use crate::read::foreign::RDF_STAR;
use crate::read::lenient::{Leniency, disguised_iri, disguised_tag};
use oxiri::Iri;
use oxrdf::{BlankNode, Literal, NamedNode};
use std::rc::Rc;

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

/// The names in RDF's namespace that are neither classes nor properties.
const SYNTAX: [&str; 12] = [
    "RDF",
    "Description",
    "li",
    "ID",
    "about",
    "parseType",
    "resource",
    "nodeID",
    "datatype",
    "aboutEach",
    "aboutEachPrefix",
    "bagID",
];

/// What an element passes on to those within it.
#[derive(Clone)]
pub(super) struct Scope {
    pub base: Rc<Iri<String>>,
    pub language: Option<Rc<str>>,
    pub leniency: Leniency,
}

/// The attributes of a node or a property.
#[derive(Default)]
pub(super) struct Tag<'a> {
    pub id: Option<NamedNode>,
    pub about: Option<NamedNode>,
    pub node_id: Option<BlankNode>,
    pub resource: Option<NamedNode>,
    pub datatype: Option<NamedNode>,
    pub parse_type: Option<&'a str>,
    pub class: Option<NamedNode>,
    pub properties: Vec<(NamedNode, Literal)>,
}

impl Scope {
    /// The scope of an element with these attributes.
    pub fn within(&self, attributes: &[Attribute<'_>]) -> Outcome<Self> {
        let mut scope = self.clone();
        for Attribute { name, value } in attributes.iter().filter(|it| it.name.namespace == XML) {
            match name.local {
                "base" => scope.base = Rc::new(self.resolve(value)?),
                "lang" if value.is_empty() => scope.language = None,
                "lang" => {
                    let disguise = self.leniency.disguise(value, disguised_tag);
                    let tag = disguise.as_deref().unwrap_or(value);
                    let sample =
                        Literal::new_language_tagged_literal("", tag).map_err(|cause| {
                            format!(
                                "`{value}` is not a language tag: {cause}{}",
                                self.leniency.hint()
                            )
                        })?;
                    scope.language = sample.language().map(Rc::from);
                }
                _ => {}
            }
        }
        Ok(scope)
    }

    pub fn literal(&self, text: String) -> Literal {
        match &self.language {
            Some(language) => Literal::new_language_tagged_literal_unchecked(text, &**language),
            None => Literal::new_simple_literal(text),
        }
    }

    fn node(&self, reference: &str) -> Outcome<NamedNode> {
        Ok(NamedNode::new_unchecked(self.resolve(reference)?.into_inner()))
    }

    fn resolve(&self, reference: &str) -> Outcome<Iri<String>> {
        let disguise = self.leniency.disguise(reference, disguised_iri);
        self.base.resolve(disguise.as_deref().unwrap_or(reference)).map_err(|cause| {
            let hint = disguised_iri(reference).map(|_| self.leniency.hint()).unwrap_or_default();
            format!("`{reference}` is not an IRI: {cause}{hint}").into()
        })
    }
}

impl<'a> Tag<'a> {
    pub fn new(attributes: &[Attribute<'a>], scope: &Scope) -> Outcome<Self> {
        let mut tag = Self::default();
        for Attribute { name, value } in attributes {
            if name.written.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("xml")) {
                continue;
            }
            let term = match (name.namespace, name.local) {
                // Documents from before namespaces write these without a prefix.
                ("", "ID" | "about" | "resource" | "parseType" | "type") => Some(name.local),
                _ => name.rdf_term(),
            };
            let plain_name = || {
                let fault = || format!("`{}` must be an XML name, not `{value}`", name.written);
                Some(*value).filter(|it| is_plain_name(it)).ok_or_else(fault)
            };
            let is_repeated = match term {
                Some("ID") => tag.id.replace(scope.node(&format!("#{}", plain_name()?))?).is_some(),
                Some("about") => tag.about.replace(scope.node(value)?).is_some(),
                Some("resource") => tag.resource.replace(scope.node(value)?).is_some(),
                Some("datatype") => tag.datatype.replace(scope.node(value)?).is_some(),
                Some("type") => tag.class.replace(scope.node(value)?).is_some(),
                Some("parseType") => tag.parse_type.replace(value).is_some(),
                Some("nodeID") => {
                    tag.node_id.replace(BlankNode::new_unchecked(plain_name()?)).is_some()
                }
                // It was withdrawn from the standard, and states nothing.
                Some("bagID") => plain_name().map(|_| false)?,
                Some("annotation" | "annotationNodeID") => {
                    return Err(format!("`{}` {RDF_STAR}", name.written).into());
                }
                _ => {
                    tag.properties.push((
                        name.iri("an attribute", scope.leniency)?,
                        scope.literal(value.to_string()),
                    ));
                    false
                }
            };
            if is_repeated {
                return Err(format!("`rdf:{}` is given twice", name.local).into());
            }
        }
        Ok(tag)
    }
}

impl<'a> Name<'a> {
    /// The local name, if this is in RDF's namespace.
    pub(super) fn rdf_term(&self) -> Option<&'a str> {
        (self.namespace == RDF).then_some(self.local)
    }

    /// The class or property that this names, where it stands as `role`.
    pub(super) fn iri(&self, role: &str, leniency: Leniency) -> Outcome<NamedNode> {
        let Self { written, namespace, local, .. } = self;
        if namespace.is_empty() {
            return Err(format!("`{written}` has no namespace").into());
        }
        if self.rdf_term().is_some_and(|term| SYNTAX.contains(&term)) {
            return Err(format!("`{written}` cannot be {role}").into());
        }
        let iri = [*namespace, *local].concat();
        NamedNode::new(leniency.disguise(&iri, disguised_iri).unwrap_or(iri)).map_err(|cause| {
            let iri = [*namespace, *local].concat();
            format!("`{iri}` is not an IRI: {cause}{}", leniency.hint_for_iri(&iri)).into()
        })
    }
}

/// The property that the `rdf:li` of this number stands for.
pub(super) fn member(number: u64) -> NamedNode {
    NamedNode::new_unchecked(format!("{RDF}_{number}"))
}
