//! The values of paths that are longer than one step.

use crate::Result;
use crate::bound::BoundGraph;
use crate::graph::{Id, into_set};
use crate::schema::{Path, PathId};
use rustc_hash::FxHashSet;

/// What each closure within a path has reached so far. None gives a node twice, or closures within
/// closures would take exponential time.
#[derive(Default)]
struct Reached {
    nodes: FxHashSet<Id>,
    parts: Vec<Reached>,
}

impl BoundGraph<'_> {
    /// The values of a path at any of the nodes.
    pub(crate) fn image(&self, nodes: &[Id], path: PathId, reversed: bool) -> Result<Vec<Id>> {
        self.advance(nodes, path, reversed, &mut Reached::default())
    }

    fn advance(
        &self,
        nodes: &[Id],
        path: PathId,
        reversed: bool,
        reached: &mut Reached,
    ) -> Result<Vec<Id>> {
        let mut values = Vec::new();
        match &self.schema.logic[path] {
            Path::Predicate(_) => {
                for &node in nodes {
                    values.extend_from_slice(&self.follow(node, path, reversed)?);
                }
            }
            Path::Inverse(inner) => return self.advance(nodes, *inner, !reversed, reached),
            Path::Sequence(steps) => {
                values = nodes.to_vec();
                for position in 0..steps.len() {
                    let step = steps[if reversed { steps.len() - 1 - position } else { position }];
                    values = self.advance(&values, step, reversed, reached.part(position))?;
                }
            }
            Path::Alternative(options) => {
                for (position, &option) in options.iter().enumerate() {
                    values.extend(self.advance(nodes, option, reversed, reached.part(position))?);
                }
            }
            Path::ZeroOrOne(inner) => {
                values = [nodes, &self.advance(nodes, *inner, reversed, reached)?].concat()
            }
            closure @ (Path::ZeroOrMore(inner) | Path::OneOrMore(inner)) => {
                let mut frontier = nodes.to_vec();
                if matches!(closure, Path::ZeroOrMore(_)) {
                    frontier.retain(|&node| reached.nodes.insert(node));
                    values.extend(&frontier);
                }
                while !frontier.is_empty() {
                    frontier = self.advance(&frontier, *inner, reversed, reached.part(0))?;
                    frontier.retain(|&node| reached.nodes.insert(node));
                    values.extend(&frontier);
                }
            }
        }
        Ok(into_set(values))
    }
}

impl Reached {
    fn part(&mut self, position: usize) -> &mut Self {
        self.parts.resize_with(self.parts.len().max(position + 1), Self::default);
        &mut self.parts[position]
    }
}
