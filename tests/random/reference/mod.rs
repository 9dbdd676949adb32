//! SPARQL's algebra by brute force, as section 18 of the standard defines it. It shares nothing
//! with lshc but spargebra, so that it can judge the engine, its workarounds and its values.

mod aggregates;
mod expressions;
mod numbers;
mod paths;
mod values;

pub use values::Value;

use crate::support::queries::{PREFIXES, Table};
use oxigraph::model::{Term, Triple, Variable};
use spargebra::algebra::{Expression, GraphPattern, OrderExpression};
use spargebra::term::TermPattern;
use spargebra::{Query, SparqlParser};
use std::cell::Cell;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use values::Rank;

/// A blank node of a pattern is a variable whose name starts with `_:`.
type Solution = BTreeMap<String, Term>;

struct Evaluator {
    triples: Vec<[Term; 3]>,
    /// Set when the standard allows several answers, or this evaluator does not know the one.
    is_undetermined: Cell<bool>,
    solutions_made: Cell<usize>,
}

/// A few queries multiply their solutions, and would take longer than all the others together.
const MOST_SOLUTIONS: usize = 1500;

/// The answer to a SELECT, unless it is undetermined. The triples are all different.
pub fn answer(query: &str, triples: &[Triple]) -> Option<Table> {
    let parsed = SparqlParser::new().parse_query(&format!("{PREFIXES}{query}"));
    let Ok(Query::Select { pattern, .. }) = parsed else { panic!("{query}: {parsed:?}") };
    let terms = |it: Triple| [it.subject.into(), it.predicate.into(), it.object];
    let evaluator = Evaluator {
        triples: triples.iter().cloned().map(terms).collect(),
        is_undetermined: Cell::new(false),
        solutions_made: Cell::new(0),
    };
    let solutions = evaluator.solutions(&pattern, &Solution::new());
    let columns = in_scope(&pattern);
    let row = |solution: &Solution| columns.iter().map(|it| solution.get(it).cloned()).collect();
    let rows = solutions.iter().map(row).collect();
    (!evaluator.is_undetermined.get()).then_some((columns, rows))
}

impl Evaluator {
    /// `given` has the variables that an EXISTS has made constants. Each solution extends it.
    fn solutions(&self, pattern: &GraphPattern, given: &Solution) -> Vec<Solution> {
        if self.is_undetermined.get() {
            return Vec::new();
        }
        let found = self.by_definition(pattern, given);
        self.solutions_made.set(self.solutions_made.get() + found.len() + 1);
        self.doubt_if(self.solutions_made.get() > MOST_SOLUTIONS);
        if self.is_undetermined.get() { Vec::new() } else { found }
    }

    fn by_definition(&self, pattern: &GraphPattern, given: &Solution) -> Vec<Solution> {
        use GraphPattern::*;
        let of = |part: &GraphPattern| self.solutions(part, given);
        match pattern {
            Bgp { patterns } => patterns.iter().fold(vec![given.clone()], |so_far, it| {
                let places = [&it.subject, &it.predicate.clone().into(), &it.object];
                let matches = self.triples.iter().filter_map(|triple| matched(places, triple));
                join(&so_far, &matches.collect::<Vec<_>>())
            }),
            Path { subject, path, object } => {
                let start = constant(subject, given);
                let end = constant(object, given);
                let pairs = self.pairs(start.as_ref(), path, end.as_ref());
                let matches = pairs.iter().filter_map(|pair| matched([subject, object], pair));
                matches.filter_map(|it| merged(&it, given)).collect()
            }
            Values { variables, bindings } => {
                let rows = bindings.iter().map(|row| {
                    bound(variables, row.iter().map(|term| term.clone().map(Term::from)))
                });
                rows.filter_map(|it| merged(&it, given)).collect()
            }
            Join { left, right } => join(&of(left), &of(right)),
            Union { left, right } => [of(left), of(right)].concat(),
            LeftJoin { left, right, expression } => {
                self.left_join(of(left), &of(right), expression.as_ref())
            }
            Minus { left, right } => {
                let mut shared = in_scope(left);
                shared.retain(|it| in_scope(right).contains(it));
                minus(of(left), &of(right), &shared)
            }
            Filter { expr, inner } => {
                of(inner).into_iter().filter(|it| self.truth(expr, it) == Some(true)).collect()
            }
            Extend { inner, variable, expression } => {
                self.doubt_if(given.contains_key(variable.as_str()));
                of(inner).into_iter().map(|it| self.extended(it, variable, expression)).collect()
            }
            Project { inner, variables } => {
                let rows = self.projected(inner, variables, &restricted(given, variables));
                rows.iter().filter_map(|it| merged(it, given)).collect()
            }
            Distinct { inner } => distinct(of(inner)),
            Slice { inner, start, length } => {
                of(inner).into_iter().skip(*start).take(length.unwrap_or(usize::MAX)).collect()
            }
            Group { inner, variables, aggregates } => self.groups(of(inner), variables, aggregates),
            other => panic!("the reference lacks {other}"),
        }
    }

    fn doubt_if(&self, is_undetermined: bool) {
        self.is_undetermined.set(self.is_undetermined.get() || is_undetermined);
    }

    fn left_join(
        &self,
        left: Vec<Solution>,
        right: &[Solution],
        condition: Option<&Expression>,
    ) -> Vec<Solution> {
        let extensions = |solution: Solution| {
            let mut found = join(std::slice::from_ref(&solution), right);
            found.retain(|it| condition.is_none_or(|test| self.truth(test, it) == Some(true)));
            if found.is_empty() { vec![solution] } else { found }
        };
        left.into_iter().flat_map(extensions).collect()
    }

    /// An `AS` in GROUP BY may take the name of a variable, whose old value is then gone.
    fn extended(&self, mut solution: Solution, name: &Variable, value: &Expression) -> Solution {
        match self.term(value, &solution) {
            Some(term) => solution.insert(name.as_str().into(), term),
            None => solution.remove(name.as_str()),
        };
        solution
    }

    /// Sorting is done here, where it is known whether a tie shows in the answer.
    fn projected(
        &self,
        pattern: &GraphPattern,
        variables: &[Variable],
        given: &Solution,
    ) -> Vec<Solution> {
        let GraphPattern::OrderBy { inner, expression: keys } = pattern else {
            let solutions = self.solutions(pattern, given);
            return solutions.iter().map(|it| restricted(it, variables)).collect();
        };
        let ranked = |solution: &Solution| {
            let ranks =
                keys.iter().map(|(OrderExpression::Asc(key) | OrderExpression::Desc(key))| {
                    self.term(key, solution).map(|term| Rank::of(&term))
                });
            (ranks.collect::<Vec<_>>(), restricted(solution, variables))
        };
        let mut rows: Vec<_> = self.solutions(inner, given).iter().map(ranked).collect();
        rows.sort_by(|(left, _), (right, _)| {
            let orders = keys.iter().enumerate().map(|(at, key)| match key {
                OrderExpression::Asc(_) => left[at].cmp(&right[at]),
                OrderExpression::Desc(_) => right[at].cmp(&left[at]),
            });
            orders.fold(Ordering::Equal, Ordering::then)
        });
        self.doubt_if(rows.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1));
        rows.into_iter().map(|(_, row)| row).collect()
    }
}

fn in_scope(pattern: &GraphPattern) -> Vec<String> {
    let mut names = Vec::new();
    pattern.on_in_scope_variable(|variable| names.push(variable.as_str().to_owned()));
    distinct(names)
}

fn name(place: &TermPattern) -> Option<String> {
    match place {
        TermPattern::Variable(variable) => Some(variable.as_str().into()),
        TermPattern::BlankNode(node) => Some(node.to_string()),
        TermPattern::NamedNode(_) | TermPattern::Literal(_) => None,
    }
}

fn constant(place: &TermPattern, given: &Solution) -> Option<Term> {
    match name(place) {
        Some(name) => given.get(&name).cloned(),
        None => place.clone().try_into().ok(),
    }
}

/// The solution that puts these terms in these places.
fn matched<const N: usize>(places: [&TermPattern; N], terms: &[Term; N]) -> Option<Solution> {
    let mut solution = Solution::new();
    for (place, term) in places.into_iter().zip(terms) {
        if constant(place, &solution).is_some_and(|it| it != *term) {
            return None;
        }
        if let Some(name) = name(place) {
            solution.insert(name, term.clone());
        }
    }
    Some(solution)
}

fn bound(variables: &[Variable], terms: impl Iterator<Item = Option<Term>>) -> Solution {
    let pairs = variables.iter().zip(terms);
    pairs.filter_map(|(variable, term)| Some((variable.as_str().into(), term?))).collect()
}

fn restricted(solution: &Solution, variables: &[Variable]) -> Solution {
    bound(variables, variables.iter().map(|it| solution.get(it.as_str()).cloned()))
}

/// `None` unless the two are compatible.
fn merged(left: &Solution, right: &Solution) -> Option<Solution> {
    let are_compatible =
        left.iter().all(|(name, term)| right.get(name).is_none_or(|it| it == term));
    are_compatible.then(|| left.clone().into_iter().chain(right.clone()).collect())
}

fn join(left: &[Solution], right: &[Solution]) -> Vec<Solution> {
    left.iter().flat_map(|one| right.iter().filter_map(|other| merged(one, other))).collect()
}

/// Both sides have all that an EXISTS was given, so only the variables that both mention count.
fn minus(mut left: Vec<Solution>, right: &[Solution], shared: &[String]) -> Vec<Solution> {
    let removes = |one: &Solution, other: &Solution| {
        shared.iter().any(|it| one.contains_key(it) && other.contains_key(it))
            && merged(one, other).is_some()
    };
    left.retain(|one| !right.iter().any(|other| removes(one, other)));
    left
}

fn distinct<T: PartialEq>(items: Vec<T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}
