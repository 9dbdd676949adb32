//! The body of a query, as the paper's conjunction of path patterns.

use indexmap::IndexSet;
use lshc_runtime::internal::{ConstraintId, Logic, Path, PathId};
use oxigraph::model::NamedNode;
use spargebra::algebra::{GraphPattern, PropertyPathExpression};
use spargebra::term::{NamedNodePattern, TermPattern};

#[derive(Default)]
pub(super) struct Conjunction {
    /// Each pattern is here twice, once in each direction.
    pub edges: Vec<Edge>,
    /// Every variable that an answer binds.
    pub bound: IndexSet<Node>,
    /// Whether the query asks for more than `edges` say, as with a FILTER or a LIMIT.
    pub is_approximate: bool,
    pub predicates: Vec<NamedNode>,
}

#[derive(PartialEq, Eq)]
pub(super) struct Edge {
    pub from: Node,
    pub path: PathId,
    pub to: Node,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// A blank node is a variable whose name starts with `_:`.
    Variable(String),
    /// The constraint of being that term.
    Constant(ConstraintId),
}

impl Conjunction {
    /// Fails with the name of a construct that is not conjunctive.
    pub fn add(&mut self, pattern: &GraphPattern, logic: &mut Logic) -> Result<(), &'static str> {
        match pattern {
            GraphPattern::Bgp { patterns } => {
                for triple in patterns {
                    let path = match &triple.predicate {
                        NamedNodePattern::NamedNode(iri) => self.path(&iri.clone().into(), logic),
                        NamedNodePattern::Variable(variable) => {
                            self.bound.insert(Node::Variable(variable.as_str().into()));
                            None
                        }
                    };
                    self.connect(&triple.subject, path, &triple.object, logic);
                }
            }
            GraphPattern::Path { subject, path, object } => {
                let path = self.path(path, logic);
                self.connect(subject, path, object, logic);
            }
            GraphPattern::Join { left, right } => {
                [left, right].into_iter().try_for_each(|side| self.add(side, logic))?
            }
            GraphPattern::Filter { inner, .. } => {
                self.is_approximate = true;
                self.add(inner, logic)?;
            }
            GraphPattern::OrderBy { inner, .. } => self.add(inner, logic)?,
            GraphPattern::LeftJoin { .. } => return Err("OPTIONAL"),
            GraphPattern::Union { .. } => return Err("UNION"),
            GraphPattern::Minus { .. } => return Err("MINUS"),
            GraphPattern::Values { .. } => return Err("VALUES"),
            GraphPattern::Extend { .. } => return Err("AS"),
            GraphPattern::Group { .. } => return Err("GROUP"),
            _ => return Err("a subquery"),
        }
        Ok(())
    }

    pub fn edges_from<'a>(&'a self, node: &'a Node) -> impl Iterator<Item = &'a Edge> {
        self.edges.iter().filter(move |edge| edge.from == *node)
    }

    fn connect(
        &mut self,
        subject: &TermPattern,
        path: Option<PathId>,
        object: &TermPattern,
        logic: &mut Logic,
    ) {
        let [from, to] = [subject, object].map(|term| match term {
            TermPattern::Variable(variable) => Node::Variable(variable.as_str().into()),
            TermPattern::BlankNode(node) => Node::Variable(node.to_string()),
            TermPattern::NamedNode(iri) => Node::Constant(logic.value(iri.clone())),
            TermPattern::Literal(literal) => Node::Constant(logic.value(literal.clone())),
        });
        self.bound.extend(
            [&from, &to].into_iter().filter(|node| matches!(node, Node::Variable(_))).cloned(),
        );
        match path {
            Some(path) => {
                let back = Edge { from: to.clone(), path: logic.inverse(path), to: from.clone() };
                self.edges.extend([Edge { from, path: logic.normal_path(path), to }, back]);
            }
            None => self.is_approximate = true,
        }
    }

    /// `None` for a path with a negated set, which no constraint can speak of.
    fn path(&mut self, path: &PropertyPathExpression, logic: &mut Logic) -> Option<PathId> {
        let mut part = |path| self.path(path, logic);
        let path = match path {
            PropertyPathExpression::NamedNode(iri) => {
                self.predicates.push(iri.clone());
                return Some(logic.predicate(iri.clone()));
            }
            PropertyPathExpression::Reverse(inner) => Path::Inverse(part(inner)?),
            PropertyPathExpression::Sequence(first, second) => {
                Path::Sequence(vec![part(first)?, part(second)?])
            }
            PropertyPathExpression::Alternative(first, second) => {
                Path::Alternative(vec![part(first)?, part(second)?])
            }
            PropertyPathExpression::ZeroOrMore(inner) => Path::ZeroOrMore(part(inner)?),
            PropertyPathExpression::OneOrMore(inner) => Path::OneOrMore(part(inner)?),
            PropertyPathExpression::ZeroOrOne(inner) => Path::ZeroOrOne(part(inner)?),
            PropertyPathExpression::NegatedPropertySet(_) => return None,
        };
        Some(logic.path(path))
    }
}
