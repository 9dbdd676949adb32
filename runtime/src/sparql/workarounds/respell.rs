//! Valid SPARQL that spargebra refuses or misreads, in a spelling that it takes.

use crate::sparql::algebra::{Part, pattern_of, walk};
use crate::sparql::tokens::{Clause, Token, TokenKind, unused_stem};
use oxrdf::vocab::xsd;
use rustc_hash::{FxHashMap, FxHashSet};
use spargebra::Query;
use spargebra::algebra::GraphPattern;
use std::borrow::Cow;
use std::mem;

/// What to hand the parser in place of each token.
pub(crate) struct Respelling<'a> {
    tokens: &'a [Token<'a>],
    pieces: Vec<Cow<'a, str>>,
    /// A stem that no variable of the text starts with.
    stand_in: String,
    has_wrapped_ask: bool,
}

impl<'a> Respelling<'a> {
    /// `pieces` has the text of each token.
    pub fn new(tokens: &'a [Token<'a>], pieces: Vec<Cow<'a, str>>) -> Self {
        let stand_in = unused_stem(tokens, "selected_");
        let mut respelling = Self { tokens, pieces, stand_in, has_wrapped_ask: false };
        respelling.mend_terms();
        respelling.expand_awkward_names();
        respelling.keep_aliases_of_keys();
        respelling.wrap_grouped_ask();
        respelling
    }

    /// In a query with aggregates, the parser lets SELECT mention only keys. A pre-bound variable is
    /// as good as one, and so is an earlier `AS`.
    pub fn admit_to_groups(&mut self, pre_bound: &[&str]) {
        let mut aliases = FxHashSet::default();
        for (at, token) in self.tokens.iter().enumerate() {
            if token.is("SELECT") {
                aliases.clear();
            }
            if token.kind != TokenKind::Variable || token.clause != Clause::Select {
                continue;
            }
            let name = self.pieces[at][1..].to_owned();
            let is_pre_bound = pre_bound.contains(&name.as_str());
            if self.is_before(at, 1, "AS") {
                aliases.insert(name);
            } else if token.depth == 0 && is_pre_bound {
                self.pieces[at] = format!("(0 AS ?{}{name})", self.stand_in).into();
            } else if token.depth > 0
                && (is_pre_bound || aliases.contains(&name))
                && !self.is_before(at, 2, "BOUND")
            {
                // The parser does not look into this.
                self.pieces[at] = format!("COALESCE(?{name})").into();
            }
        }
    }

    /// The text, and for each token the offset at which it starts there.
    pub fn text(&self, prologue: &str) -> (String, Vec<usize>) {
        let mut text = prologue.to_owned();
        let mut starts = Vec::with_capacity(self.pieces.len());
        for (token, piece) in self.tokens.iter().zip(&self.pieces) {
            starts.push(text.len());
            text += piece;
            // The parser allows no space after these.
            if !["CONCAT", "COALESCE", "BNODE"].iter().any(|name| token.is(name)) {
                text.push(' ');
            }
        }
        (text, starts)
    }

    /// Takes out of the algebra what was put into the text only to get it parsed.
    pub fn restore(&self, query: &mut Query) {
        let pattern = pattern_of(query);
        if self.has_wrapped_ask
            && let GraphPattern::Project { inner, .. } = pattern
        {
            *pattern = mem::take(inner);
        }
        walk(pattern, &mut |part| {
            let Part::Pattern(pattern) = part else { return };
            while let GraphPattern::Extend { inner, variable, .. } = pattern
                && variable.as_str().starts_with(&self.stand_in)
            {
                *pattern = mem::take(inner);
            }
            if let GraphPattern::Project { variables, .. } = pattern {
                variables.retain(|it| it.as_str() != self.stand_in);
                for variable in variables {
                    if let Some(name) = variable.as_str().strip_prefix(&self.stand_in) {
                        *variable = oxrdf::Variable::new_unchecked(name);
                    }
                }
            }
        });
    }

    fn mend_terms(&mut self) {
        for (at, token) in self.tokens.iter().enumerate() {
            match &self.tokens[at..] {
                _ if token.is("true") || token.is("false") => {
                    self.pieces[at] = token.text.to_ascii_lowercase().into();
                }
                // After a predicate, the sign would be read as a path's.
                _ if token.kind == TokenKind::Number && token.text.starts_with('+') => {
                    self.pieces[at] = quoted_number(token.text).into();
                }
                // What follows `!` is read twice, and a blank node's label is then taken.
                [_, next, ..] if token.text == "!" && next.is("EXISTS") => {
                    self.pieces[at] = "NOT".into();
                }
                [_, open, close, ..] if [token.text, open.text, close.text] == ["!", "(", ")"] => {
                    self.pieces[at] = "".into();
                    self.pieces[at + 1] = "(a|!a".into();
                }
                _ => {}
            }
        }
    }

    /// The parser takes one run of dots in a local name, and no character beyond U+FFFF.
    fn expand_awkward_names(&mut self) {
        let mut declared = FxHashMap::default();
        for (at, token) in self.tokens.iter().enumerate() {
            let Some((prefix, local)) = token.prefixed() else { continue };
            if self.is_before(at, 1, "PREFIX") {
                declared.insert(prefix, self.tokens.get(at + 1).map_or("", |iri| iri.text));
            } else if local.chars().any(|it| it > '\u{FFFF}')
                && let Some(open) = declared.get(prefix).and_then(|iri| iri.strip_suffix('>'))
            {
                self.pieces[at] = format!("{open}{}>", local.replace('\\', "")).into();
            } else if local.matches('.').count() > 1 {
                let escaped = local.replace("\\.", ".").replace('.', "\\.");
                self.pieces[at] = format!("{prefix}:{escaped}").into();
            }
        }
    }

    /// Of `GROUP BY (?x AS ?y)`, the parser keeps only `?x`.
    fn keep_aliases_of_keys(&mut self) {
        for (at, token) in self.tokens.iter().enumerate() {
            if token.text != "(" || token.clause != Clause::GroupBy || token.depth > 0 {
                continue;
            }
            let mut inside = (at + 1..self.tokens.len())
                .take_while(|&next| self.tokens[next].depth > 0)
                .filter(|&next| !matches!(self.tokens[next].text, "(" | ")"));
            if let [Some(key), Some(keyword), Some(alias)] = [(); 3].map(|()| inside.next())
                && self.tokens[key].kind == TokenKind::Variable
                && self.tokens[keyword].is("AS")
                && self.pieces[key].get(1..) != self.pieces[alias].get(1..)
            {
                self.pieces[at] = format!("{} (", self.pieces[key]).into();
                self.pieces[key] = format!("COALESCE({})", self.pieces[key]).into();
            }
        }
    }

    /// The parser groups only in a SELECT.
    fn wrap_grouped_ask(&mut self) {
        let Some(ask) = self.tokens.iter().position(|token| token.is("ASK")) else { return };
        let mut braces = 0_isize;
        let is_grouped = self.tokens.iter().any(|token| {
            braces += isize::from(token.text == "{") - isize::from(token.text == "}");
            braces == 0 && (token.is("GROUP") || token.is("HAVING"))
        });
        if is_grouped && let Some(last) = self.pieces.last_mut() {
            last.to_mut().push_str(" }");
            self.pieces[ask] = format!("ASK {{ SELECT (0 AS ?{})", self.stand_in).into();
            self.has_wrapped_ask = true;
        }
    }

    fn is_before(&self, at: usize, distance: usize, keyword: &str) -> bool {
        at.checked_sub(distance).is_some_and(|before| self.tokens[before].is(keyword))
    }
}

fn quoted_number(number: &str) -> String {
    let datatype = if number.contains(['e', 'E']) {
        xsd::DOUBLE
    } else if number.contains('.') {
        xsd::DECIMAL
    } else {
        xsd::INTEGER
    };
    format!("\"{number}\"^^{datatype}")
}

#[cfg(test)]
mod tests {
    use crate::sparql::Parser;
    use spargebra::SparqlParser;

    /// `written` must mean what `plain` does, though spargebra alone does not think so.
    #[track_caller]
    fn assert_mended(written: &str, plain: &str) {
        let [written, plain] = [written, plain].map(|it| format!("PREFIX : <e:> {it}"));
        let expected = SparqlParser::new().parse_query(&plain).unwrap();
        assert_eq!(Parser::default().query(&written).unwrap().algebra, expected);
        assert_ne!(SparqlParser::new().parse_query(&written).ok(), Some(expected), "it is mended");
    }

    /// The algebra has random names here, so only acceptance is compared.
    #[track_caller]
    fn assert_accepted(written: &str, columns: &[&str]) {
        let parser = Parser { pre_bound: &["this"], ..Parser::default() };
        assert_eq!(parser.query(written).unwrap().columns, columns);
        assert!(SparqlParser::new().parse_query(written).is_err(), "it is mended");
    }

    #[test]
    fn spargebra_refuses_some_local_names() {
        assert_mended("ASK { ?s :a.b.c :d\\..e.f. }", "ASK { ?s <e:a.b.c> <e:d..e.f> }");
        assert_mended("ASK { ?s :𠀀 1 }", "ASK { ?s <e:𠀀> 1 }");
    }

    #[test]
    fn spargebra_wants_booleans_in_lower_case() {
        assert_mended("ASK { ?s :p TRUE FILTER(False) }", "ASK { ?s :p true FILTER(false) }");
    }

    #[test]
    fn spargebra_refuses_space_in_some_calls() {
        assert_mended(
            "ASK { FILTER(CONCAT (COALESCE #\n (BNODE ( #\n ))) ) }",
            "ASK { FILTER(CONCAT(COALESCE(BNODE()))) }",
        );
    }

    #[test]
    fn spargebra_takes_a_sign_for_a_path() {
        assert_mended(
            "ASK { ?s :p +1 }",
            &format!("ASK {{ ?s :p '+1'^^{} }}", super::xsd::INTEGER),
        );
    }

    #[test]
    fn spargebra_refuses_an_empty_negated_set() {
        assert_mended("ASK { ?s !() ?o }", "ASK { ?s (a|!a) ?o }");
    }

    #[test]
    fn spargebra_reads_a_negated_pattern_twice() {
        assert_mended(
            "ASK { FILTER(!EXISTS { _:b :p 1 }) }",
            "ASK { FILTER NOT EXISTS { _:b :p 1 } }",
        );
    }

    #[test]
    fn spargebra_drops_the_alias_of_a_key() {
        assert_mended(
            "SELECT ?y { ?x :p 1 } GROUP BY ((?x) AS ?y)",
            "SELECT ?y { ?x :p 1 } GROUP BY ?x (COALESCE(?x) AS ?y)",
        );
    }

    #[test]
    fn spargebra_selects_only_keys_from_groups() {
        assert_accepted("SELECT $this ?v { $this ?p ?v } GROUP BY ?v", &["this", "v"]);
        assert_accepted("SELECT (STR($this) AS ?s) (COUNT(*) AS ?n) {}", &["s", "n"]);
        assert_accepted("SELECT (COUNT(*) AS ?n) (?n * 2 AS ?twice) {}", &["n", "twice"]);
    }

    #[test]
    fn spargebra_does_not_group_an_ask() {
        assert_accepted("ASK { ?s ?p ?o } GROUP BY ?s HAVING (COUNT(*) > 1)", &[]);
    }
}
