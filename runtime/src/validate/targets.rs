use super::Conformance;
use crate::Result;
use crate::graph::{Id, column, into_set};
use crate::query::Query;
use crate::schema::{Path, Shape, Target};

impl Conformance<'_> {
    pub fn focus_nodes(&mut self, shape: &Shape) -> Result<Vec<Id>> {
        let (dataset, graph) = (self.dataset, self.graph);
        let mut nodes = Vec::new();
        for target in &shape.targets {
            match target {
                Target::Node(term) => nodes.push(dataset.id(*term)),
                Target::Class(class) => nodes.extend(self.instances(dataset.id(*class))?),
                Target::Having(path) => {
                    let (path, position) = match self.logic[*path] {
                        Path::Inverse(inner) => (inner, 2),
                        _ => (*path, 0),
                    };
                    if let Path::Predicate(predicate) = self.logic[path] {
                        let pattern = [None, Some(dataset.id(predicate)), None];
                        nodes.extend(column(graph, pattern, position)?);
                    }
                }
                Target::Query { text, variable } => {
                    let rows = Query::new(text, &[variable], &[]).solutions(dataset, &[])?;
                    nodes.extend(rows.iter().flatten().flatten());
                }
            }
        }
        Ok(into_set(nodes))
    }
}
