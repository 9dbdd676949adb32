//! Why one node does not have a shape, in words.

use super::Conformance;
use crate::Result;
use crate::graph::Id;
use crate::schema::{Atom, Constraint, ConstraintId, DefinitionId, PathId};

impl Conformance<'_> {
    /// A clause for each part of the shape that the node lacks.
    pub fn unmet(&mut self, node: Id, shape: DefinitionId) -> Result<Vec<String>> {
        let mut reasons = Vec::new();
        for part in self.logic.conjuncts(self.logic[shape].body) {
            if !self.holds(node, part)? {
                reasons.push(self.reason(node, part)?);
            }
        }
        Ok(reasons)
    }

    fn reason(&mut self, node: Id, part: ConstraintId) -> Result<String> {
        let schema = self.bound.schema;
        let broken = format!("breaks `{}`", schema.show(part));
        Ok(match self.logic[part] {
            Constraint::Is(Atom::Class(class)) => {
                format!("it is not an instance of {}", schema.show_term(class))
            }
            Constraint::AtLeast(count, path, ConstraintId::TOP) => {
                format!("{}, and needs at least {count}", self.counted(node, path)?)
            }
            Constraint::AtMost(count, path, ConstraintId::TOP) => {
                format!("{}, and may have at most {count}", self.counted(node, path)?)
            }
            Constraint::AtMost(0, path, wrong) => {
                for &value in self.bound.values(node, path)?.iter() {
                    if self.holds(value, wrong)? {
                        let value = schema.prefixes.term(self.graph.term(value));
                        return Ok(format!("its value {value} {broken}"));
                    }
                }
                format!("it {broken}")
            }
            Constraint::Is(_)
            | Constraint::IsNot(_)
            | Constraint::And(_)
            | Constraint::Or(_)
            | Constraint::AtLeast(..)
            | Constraint::AtMost(..) => format!("it {broken}"),
        })
    }

    fn counted(&self, node: Id, path: PathId) -> Result<String> {
        let values = match self.bound.values(node, path)?.len() {
            0 => "no value".into(),
            1 => "one value".into(),
            count => format!("{count} values"),
        };
        Ok(format!("it has {values} for {}", self.bound.schema.show_path(path)))
    }
}
