//! The constructs on which engines, and checkers, go wrong.

use super::{Queries, VARIABLES};
use crate::random::constraint::PREDICATES;
use crate::random::pick;

/// The reference evaluator knows what each of these means.
const PATTERNS: [&str; 4] = [r"(.)\\1", r"^\\d{1,20}$", "[a-z-[x]]", "x(?!$)"];
const CASTS: [&str; 4] = ["xsd:integer", "xsd:decimal", "xsd:double", "xsd:boolean"];

impl Queries<'_> {
    pub(super) fn is_awkward_now(&mut self) -> bool {
        !self.literals.is_empty() && self.rng.u8(..3) == 0
    }

    pub(super) fn awkward_select(&mut self, depth: usize) -> String {
        let body = format!("?x {} ?y . {}", self.predicate(), self.element(depth));
        match self.rng.u8(..6) {
            0 => {
                let direction = pick(self.rng, &["ASC", "DESC"]);
                let slice = pick(self.rng, &["", "LIMIT 2", "OFFSET 1"]);
                let keys =
                    format!("{direction}({}) ?y STR(?y) DATATYPE(?y) ?x", self.expression(1));
                format!("SELECT ?x ?y WHERE {{ {body} }} ORDER BY {keys} {slice}")
            }
            1 => {
                // The key may take the name of a variable.
                let name = pick(self.rng, &VARIABLES);
                let key = format!("(COALESCE({}) AS {name})", self.expression(1));
                format!("SELECT {name} {} WHERE {{ {body} }} GROUP BY {key}", self.aggregate())
            }
            2 => {
                let key = format!("(STR({}))", self.variable());
                let grouping = pick(self.rng, &["?x", "?y", "?x ?z", &key]);
                format!("SELECT {} WHERE {{ {body} }} GROUP BY {grouping}", self.aggregate())
            }
            3 => format!("SELECT ?x {} WHERE {{ {body} }} GROUP BY ?x", self.aggregate()),
            _ => {
                let value = format!("({} AS {})", self.expression(2), self.fresh());
                format!("SELECT ?y {value} WHERE {{ {body} }}")
            }
        }
    }

    fn aggregate(&mut self) -> String {
        let functions = ["COUNT", "SUM", "AVG", "MIN", "MAX", "SAMPLE", "GROUP_CONCAT"];
        let distinct = pick(self.rng, &["", "DISTINCT"]);
        let call = match self.rng.u8(..4) {
            0 => format!("COUNT({distinct} *)"),
            1 => format!("{}({distinct} {})", pick(self.rng, &functions), self.expression(1)),
            _ => format!("{}({distinct} ?y)", pick(self.rng, &functions)),
        };
        format!("({call} AS {})", self.fresh())
    }

    pub(super) fn awkward_element(&mut self, depth: usize) -> String {
        let exists = pick(self.rng, &["EXISTS", "NOT EXISTS"]);
        match self.rng.u8(..8) {
            0 => {
                let function = pick(self.rng, &["MIN", "MAX", "SAMPLE"]);
                let predicate = self.predicate();
                let subject = pick(self.rng, &["?x", ":n0", ":n1"]);
                let extreme = self.fresh();
                let inner = format!("({function}(?y) AS {extreme}) {{ {subject} {predicate} ?y }}");
                format!("{{ SELECT {inner} }} ?x {predicate} {extreme} .")
            }
            1 => {
                let rows = format!("({0} {1}) ({1} UNDEF)", self.constant(), self.constant());
                format!("VALUES (?y ?z) {{ {rows} }}")
            }
            2 => format!("VALUES ?z {{ {} {} }}", self.constant(), self.constant()),
            3..5 => format!("FILTER {exists} {{ {} {} }}", self.triple(), self.group(depth + 1)),
            5 => format!("{{ {} FILTER {exists} {{ {} }} }}", self.triple(), self.group(depth)),
            6 => format!("OPTIONAL {{ {} FILTER ({}) }}", self.group(depth), self.condition(1)),
            _ => format!("{{ {} {} }}", self.triple(), self.element(depth + 1)),
        }
    }

    pub(super) fn awkward_triple(&mut self) -> String {
        format!("{} {} {} .", self.end("?x"), self.path(2), self.end("?z"))
    }

    fn end(&mut self, usual: &str) -> String {
        match self.rng.u8(..8) {
            0 if !self.parameters.is_empty() => pick(self.rng, self.parameters).into(),
            0..2 => self.constant(),
            2..4 => pick(self.rng, &VARIABLES).into(),
            _ => usual.into(),
        }
    }

    fn path(&mut self, depth: usize) -> String {
        let below = depth.saturating_sub(1);
        match self.rng.u8(if depth == 0 { 0..3 } else { 1..10 }) {
            0..2 => self.predicate().into(),
            2 => pick(self.rng, &["(^:p)", "(!:p)", "(!(:q|a))", "(!(:p|^:q))"]).into(),
            3 => format!("(^{})", self.path(below)),
            4 => format!("({}/{})", self.path(below), self.path(below)),
            5..7 => format!("({}|{})", self.path(below), self.path(below)),
            _ => format!("({}{})", self.path(below), pick(self.rng, &['*', '+', '?'])),
        }
    }

    pub(super) fn awkward_condition(&mut self, depth: usize) -> String {
        let operand = self.expression(depth);
        match self.rng.u8(..8) {
            0 => format!("REGEX(STR({operand}), \"{}\")", pick(self.rng, &PATTERNS)),
            1 => {
                let options: Vec<_> = (0..self.rng.u8(..3)).map(|_| self.expression(0)).collect();
                format!(
                    "({operand} {} ({}))",
                    pick(self.rng, &["IN", "NOT IN"]),
                    options.join(", ")
                )
            }
            2 => format!("sameTerm({operand}, {})", self.expression(depth)),
            3 => operand,
            _ => {
                let operator = pick(self.rng, &["=", "<", "<=", ">", ">="]);
                format!("({operand} {operator} {})", self.constant())
            }
        }
    }

    pub(super) fn awkward_expression(&mut self, depth: usize) -> String {
        let operand = self.expression(depth);
        match self.rng.u8(..10) {
            0 => format!("(-{})", self.variable()),
            1..3 => format!("{}({operand})", pick(self.rng, &["ROUND", "FLOOR", "CEIL", "YEAR"])),
            3..5 => format!("{}({operand})", pick(self.rng, &CASTS)),
            5 => {
                let function = pick(self.rng, &["STRSTARTS", "STRBEFORE"]);
                format!("{function}({operand}, {})", self.expression(depth))
            }
            6 => format!("REPLACE({operand}, \"x\", \"yy\")"),
            _ => {
                format!("({operand} {} {})", pick(self.rng, &['+', '-', '*', '/']), self.constant())
            }
        }
    }

    pub(super) fn constant(&mut self) -> String {
        let options = if self.rng.u8(..4) == 0 { &[":n0", ":absent", "2"] } else { self.literals };
        unambiguous(pick(self.rng, options))
    }

    fn predicate(&mut self) -> &'static str {
        pick(self.rng, &PREDICATES)
    }
}

/// In an expression or after a path, spargebra would take the sign of a numeral for an operator.
pub fn unambiguous(term: &str) -> String {
    let datatype = if term.contains('.') { "decimal" } else { "integer" };
    if term.starts_with(['+', '-']) { format!("\"{term}\"^^xsd:{datatype}") } else { term.into() }
}
