//! Property paths, by section 18.4.

use super::{Evaluator, distinct};
use oxigraph::model::Term;
use spargebra::algebra::PropertyPathExpression as Path;

impl Evaluator {
    /// The ends of each match. An end that is `None` is a variable.
    pub(super) fn pairs(
        &self,
        start: Option<&Term>,
        path: &Path,
        end: Option<&Term>,
    ) -> Vec<[Term; 2]> {
        let mut pairs: Vec<_> = match path {
            Path::NamedNode(_) | Path::NegatedPropertySet(_) => self.edges(path),
            Path::Reverse(inner) => {
                self.pairs(end, inner, start).into_iter().map(|[from, to]| [to, from]).collect()
            }
            Path::Alternative(first, second) => {
                [self.pairs(start, first, end), self.pairs(start, second, end)].concat()
            }
            Path::Sequence(first, second) => {
                let rest = self.pairs(None, second, end);
                let mut joined = Vec::new();
                for [from, middle] in self.pairs(start, first, None) {
                    let continuations = rest.iter().filter(|[it, _]| *it == middle);
                    joined.extend(continuations.map(|[_, to]| [from.clone(), to.clone()]));
                }
                joined
            }
            Path::ZeroOrMore(_) | Path::OneOrMore(_) | Path::ZeroOrOne(_) => {
                let nodes = self.triples.iter().flat_map(|[subject, _, object]| [subject, object]);
                let nodes = distinct(nodes.chain(start).chain(end).collect());
                self.relation(path, &nodes).into_iter().map(|it| it.map(Term::clone)).collect()
            }
        };
        pairs.retain(|[from, to]| {
            start.is_none_or(|it| it == from) && end.is_none_or(|it| it == to)
        });
        pairs
    }

    fn edges(&self, step: &Path) -> Vec<[Term; 2]> {
        let triples = self.triples.iter().filter(|[_, predicate, _]| takes(step, predicate));
        triples.map(|[subject, _, object]| [subject.clone(), object.clone()]).collect()
    }

    /// A path as a set of pairs, where the empty path relates each of `nodes` to itself.
    fn relation<'a>(&'a self, path: &Path, nodes: &[&'a Term]) -> Vec<[&'a Term; 2]> {
        let of = |part: &Path| self.relation(part, nodes);
        let identity = || nodes.iter().map(|&node| [node, node]).collect();
        distinct(match path {
            Path::NamedNode(_) | Path::NegatedPropertySet(_) => {
                let triples = self.triples.iter().filter(|[_, it, _]| takes(path, it));
                triples.map(|[subject, _, object]| [subject, object]).collect()
            }
            Path::Reverse(inner) => of(inner).into_iter().map(|[from, to]| [to, from]).collect(),
            Path::Alternative(first, second) => [of(first), of(second)].concat(),
            Path::Sequence(first, second) => composed(&of(first), &of(second)),
            Path::ZeroOrOne(inner) => [identity(), of(inner)].concat(),
            Path::ZeroOrMore(inner) => [identity(), closure(&of(inner))].concat(),
            Path::OneOrMore(inner) => closure(&of(inner)),
        })
    }
}

/// Whether a path of one step goes along this predicate.
fn takes(step: &Path, predicate: &Term) -> bool {
    let Term::NamedNode(predicate) = predicate else { return false };
    match step {
        Path::NegatedPropertySet(excluded) => !excluded.contains(predicate),
        _ => matches!(step, Path::NamedNode(it) if it == predicate),
    }
}

fn composed<'a>(first: &[[&'a Term; 2]], second: &[[&'a Term; 2]]) -> Vec<[&'a Term; 2]> {
    let continued = |&[from, middle]: &[&'a Term; 2]| {
        second.iter().filter(move |[it, _]| *it == middle).map(move |&[_, to]| [from, to])
    };
    first.iter().flat_map(continued).collect()
}

fn closure<'a>(steps: &[[&'a Term; 2]]) -> Vec<[&'a Term; 2]> {
    let mut pairs = steps.to_vec();
    loop {
        let longer = distinct([pairs.clone(), composed(&pairs, steps)].concat());
        if longer.len() == pairs.len() {
            return pairs;
        }
        pairs = longer;
    }
}
