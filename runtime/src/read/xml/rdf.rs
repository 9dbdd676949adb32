//! The grammar of RDF/XML (section 7 of its specification): from elements to triples.

use super::canonical::Canonical;
use super::tag::{Scope, Tag, member};
use super::{Attribute, Content, Name, Outcome};
use crate::read::Leniency;
use crate::read::foreign::RDF_STAR;
use oxiri::Iri;
use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, Literal, NamedNode, NamedOrBlankNode, Term, Triple};
use rustc_hash::FxHashSet;
use std::cell::Cell;
use std::io::Read;

/// Keeps `line` at the line that has been reached.
pub(in crate::read) fn read_triples(
    input: impl Read,
    base: Iri<String>,
    leniency: Leniency,
    line: &Cell<usize>,
    sink: impl FnMut(Triple),
) -> Outcome {
    let document = Scope { base: base.into(), language: None, leniency };
    let mut grammar =
        Grammar { document, open: Vec::new(), ids: FxHashSet::default(), stated: Vec::new(), sink };
    super::read(input, line, &mut grammar)
}

struct Grammar<S> {
    document: Scope,
    open: Vec<(Element, Scope)>,
    /// Each `rdf:ID` may be used once.
    ids: FxHashSet<NamedNode>,
    /// The triples of the tag that is being read.
    stated: Vec<Triple>,
    sink: S,
}

enum Element {
    Root,
    /// A node, or a property with `rdf:parseType="Resource"`.
    Node {
        subject: NamedOrBlankNode,
        members: u64,
    },
    Property(Statement, Object),
}

/// A triple that waits for its object.
struct Statement {
    subject: NamedOrBlankNode,
    predicate: NamedNode,
    /// Names the triple's reification.
    id: Option<NamedNode>,
}

/// What has been read of a property's value.
enum Object {
    Text { text: String, datatype: Option<NamedNode> },
    Node(NamedOrBlankNode),
    Collection(Vec<NamedOrBlankNode>),
    Xml(Box<Canonical>),
}

impl<S: FnMut(Triple)> Content for Grammar<S> {
    fn start(&mut self, name: &Name<'_>, attributes: &[Attribute<'_>]) -> Outcome {
        if let Some(literal) = self.xml_literal() {
            literal.start(name, attributes);
            return Ok(());
        }
        let outer = self.open.last().map_or(&self.document, |(_, scope)| scope);
        let scope = outer.within(attributes)?;
        if self.open.is_empty() && name.rdf_term() == Some("RDF") {
            self.open.push((Element::Root, scope));
            return Ok(());
        }
        let tag = Tag::new(attributes, &scope)?;
        if let Some(id) = &tag.id
            && !self.ids.insert(id.clone())
        {
            return Err(format!("{id} has already been used as an `rdf:ID`").into());
        }
        let element = if let Some((Element::Node { subject, members }, _)) = self.open.last_mut() {
            let predicate = if name.rdf_term() == Some("li") {
                *members += 1;
                member(*members)
            } else {
                name.iri("a property", scope.leniency)?
            };
            let statement = Statement { subject: subject.clone(), predicate, id: tag.id.clone() };
            self.property(name, statement, tag)?
        } else {
            self.node(name, tag)?
        };
        self.open.push((element, scope));
        self.flush();
        Ok(())
    }

    fn end(&mut self) -> Outcome {
        if let Some(literal) = self.xml_literal().filter(|it| it.is_within_element()) {
            literal.end();
        } else if let Some((Element::Property(statement, object), scope)) = self.open.pop() {
            let object = match object {
                Object::Text { text, datatype: None } => scope.literal(text).into(),
                Object::Text { text, datatype: Some(datatype) } => {
                    Literal::new_typed_literal(text, datatype).into()
                }
                Object::Node(node) => node.into(),
                Object::Collection(items) => self.list(items).into(),
                Object::Xml(xml) => Literal::new_typed_literal(xml.text, rdf::XML_LITERAL).into(),
            };
            self.state(statement, object);
            self.flush();
        }
        Ok(())
    }

    fn text(&mut self, piece: &str) -> Outcome {
        match self.open.last_mut() {
            Some((Element::Property(_, Object::Text { text, .. }), _)) => text.push_str(piece),
            Some((Element::Property(_, Object::Xml(literal)), _)) => literal.characters(piece),
            _ => expect_no_text(piece)?,
        }
        Ok(())
    }

    fn aside(&mut self, markup: &str) {
        if let Some(literal) = self.xml_literal() {
            literal.text.push_str(markup);
        }
    }
}

impl<S: FnMut(Triple)> Grammar<S> {
    /// The last comes first, so that a list starts at its head. The labels of blank nodes and the
    /// order of rows follow from this order.
    fn flush(&mut self) {
        self.stated.drain(..).rev().for_each(&mut self.sink);
    }

    fn xml_literal(&mut self) -> Option<&mut Canonical> {
        let (Element::Property(_, Object::Xml(literal)), _) = self.open.last_mut()? else {
            return None;
        };
        Some(literal)
    }

    fn node(&mut self, name: &Name<'_>, tag: Tag<'_>) -> Outcome<Element> {
        let written = name.written;
        // A node's content is its properties, whether or not it says so.
        let has_other_content = tag.parse_type.is_some_and(|it| it != "Resource");
        if tag.resource.is_some() || tag.datatype.is_some() || has_other_content {
            let attributes = "`rdf:resource`, `rdf:datatype` or `rdf:parseType`";
            return Err(format!("`{written}` is a node here, so it takes no {attributes}").into());
        }
        let subject: NamedOrBlankNode = match (tag.id, tag.about, tag.node_id) {
            (Some(iri), None, None) | (None, Some(iri), None) => iri.into(),
            (None, None, label) => label.unwrap_or_default().into(),
            _ => {
                return Err(
                    "a node takes only one of `rdf:ID`, `rdf:about` and `rdf:nodeID`".into()
                );
            }
        };
        if let Some((Element::Property(_, object), _)) = self.open.last_mut() {
            match object {
                Object::Collection(items) => items.push(subject.clone()),
                Object::Text { text, .. } => {
                    expect_no_text(text)?;
                    *object = Object::Node(subject.clone());
                }
                Object::Node(_) | Object::Xml(_) => {
                    return Err(format!("`{written}` is a second value of one property").into());
                }
            }
        }
        self.describe(&subject, tag.properties, tag.class);
        if name.rdf_term() != Some("Description") {
            let class = name.iri("a node", self.document.leniency)?;
            self.stated.push(Triple::new(subject.clone(), rdf::TYPE, class));
        }
        Ok(Element::Node { subject, members: 0 })
    }

    fn property(
        &mut self,
        name: &Name<'_>,
        statement: Statement,
        tag: Tag<'_>,
    ) -> Outcome<Element> {
        let written = name.written;
        if tag.about.is_some() {
            return Err(
                format!("`{written}` is a property here, so it takes no `rdf:about`").into()
            );
        }
        let is_described = tag.class.is_some() || !tag.properties.is_empty();
        let node: Option<NamedOrBlankNode> = match (tag.resource, tag.node_id) {
            (Some(_), Some(_)) => {
                return Err("a property takes only one of `rdf:resource` and `rdf:nodeID`".into());
            }
            (Some(iri), None) => Some(iri.into()),
            (None, Some(label)) => Some(label.into()),
            (None, None) => is_described.then(|| BlankNode::default().into()),
        };
        let object = match (tag.parse_type, node) {
            (None, None) => Object::Text { text: String::new(), datatype: tag.datatype },
            (None, Some(node)) => {
                self.describe(&node, tag.properties, tag.class);
                Object::Node(node)
            }
            (Some(_), Some(_)) => {
                return Err(
                    "with `rdf:parseType`, a property takes no attribute but `rdf:ID`".into()
                );
            }
            (Some("Literal"), None) => Object::Xml(Box::default()),
            (Some("Collection"), None) => Object::Collection(Vec::new()),
            (Some("Resource"), None) => {
                let node = BlankNode::default();
                self.state(statement, node.clone().into());
                return Ok(Element::Node { subject: node.into(), members: 0 });
            }
            (Some("Triple"), None) => {
                return Err(format!("`rdf:parseType=\"Triple\"` {RDF_STAR}").into());
            }
            // The standard takes any other for Literal, which would hide a typing error.
            (Some(other), None) => {
                let known = "Resource, Collection or Literal";
                return Err(format!("`rdf:parseType` is `{other}`, and not {known}").into());
            }
        };
        Ok(Element::Property(statement, object))
    }

    fn describe(
        &mut self,
        subject: &NamedOrBlankNode,
        properties: Vec<(NamedNode, Literal)>,
        class: Option<NamedNode>,
    ) {
        for (predicate, value) in properties {
            self.stated.push(Triple::new(subject.clone(), predicate, value));
        }
        if let Some(class) = class {
            self.stated.push(Triple::new(subject.clone(), rdf::TYPE, class));
        }
    }

    fn list(&mut self, items: Vec<NamedOrBlankNode>) -> NamedOrBlankNode {
        let mut rest = NamedOrBlankNode::from(rdf::NIL);
        for item in items.into_iter().rev() {
            let cell = BlankNode::default();
            self.stated.push(Triple::new(cell.clone(), rdf::FIRST, item));
            self.stated.push(Triple::new(cell.clone(), rdf::REST, rest));
            rest = cell.into();
        }
        rest
    }

    fn state(&mut self, Statement { subject, predicate, id }: Statement, object: Term) {
        if let Some(id) = id {
            self.stated.push(Triple::new(id.clone(), rdf::TYPE, rdf::STATEMENT));
            self.stated.push(Triple::new(id.clone(), rdf::SUBJECT, subject.clone()));
            self.stated.push(Triple::new(id.clone(), rdf::PREDICATE, predicate.clone()));
            self.stated.push(Triple::new(id, rdf::OBJECT, object.clone()));
        }
        self.stated.push(Triple::new(subject, predicate, object));
    }
}

fn expect_no_text(text: &str) -> Outcome {
    let start: String = text.trim_ascii().chars().take(40).collect();
    if start.is_empty() {
        return Ok(());
    }
    Err(format!("the text `{start}` stands where only elements can").into())
}
