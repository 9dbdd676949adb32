//! T-QUERY: a query is a list of records, with a fresh shape for each answer variable.

mod conjunction;
mod parse;
mod target;

pub(super) use target::QueryTarget;

use super::Checker;
use super::names::Resolved;
use crate::core::{self, Op, Term, Type};
use crate::syntax::ast;
use conjunction::{Conjunction, Node};
use indexmap::IndexMap;
use lshc_runtime::internal::ConstraintId;
use parse::Parsed;

impl Checker<'_> {
    pub(super) fn query(&mut self, query: &ast::Query) -> Resolved<Term> {
        let Parsed { text, answers, body } =
            parse::parse(query, &mut self.names, self.prover.logic())?;
        let ty = match answers {
            None => Type::BOOL,
            Some(answers) => {
                let shapes = self.infer_shapes(&body);
                let field = |name: String| {
                    let shape = shapes
                        .get(&Node::Variable(name.clone()))
                        .copied()
                        .unwrap_or(ConstraintId::TOP);
                    if shape != ConstraintId::TOP {
                        self.query_variables.insert(shape, name.clone());
                    }
                    let ty = self.inferred(
                        shape,
                        &name,
                        format!("A value of `?{name}` in a query of `{}`.", self.owner),
                    );
                    (name, ty)
                };
                Type::Record(answers.into_iter().map(field).collect()).list()
            }
        };
        self.program.queries.push(core::Query { text, owner: self.owner.clone() });
        Ok(Term::op(Op::Query(self.program.queries.len() - 1), [], ty))
    }

    /// R-SUB-VAR, R-OBJ-VAR and R-VARS give each variable a conjunct for each pattern that it is in,
    /// and R-CONJ collects them. Every answer conforms, though not all that conforms is an answer.
    fn infer_shapes(&mut self, body: &Conjunction) -> IndexMap<Node, ConstraintId> {
        let logic = self.prover.logic();
        let variables = body
            .edges
            .iter()
            .map(|edge| &edge.from)
            .filter(|node| matches!(node, Node::Variable(_)));
        let mut names = IndexMap::new();
        for variable in variables {
            names.entry(variable).or_insert_with(|| logic.declare());
        }
        let shapes: IndexMap<_, _> =
            names.iter().map(|(&node, &name)| (node.clone(), logic.defined(name))).collect();
        for (&variable, &name) in &names {
            let mut conjuncts = Vec::new();
            for edge in body.edges_from(variable) {
                let neighbour = match edge.to {
                    Node::Constant(value) => value,
                    Node::Variable(_) => shapes[&edge.to],
                };
                conjuncts.push(logic.at_least(1, edge.path, neighbour));
            }
            let targets =
                self.query_targets.iter().filter(|target| target.contains(body, variable));
            conjuncts.extend(targets.map(|target| target.shape));
            logic[name].body = logic.and(conjuncts);
            logic[name].cycle = names.first().map(|(_, &first)| first);
        }
        shapes
    }
}
