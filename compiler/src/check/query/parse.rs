//! From the text of a query to its algebra, with errors that point into the text.

use super::conjunction::{Conjunction, Node};
use crate::check::names::{Names, Resolved};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, Name};
use indexmap::IndexSet;
use lshc_runtime::internal::Logic;
use spargebra::algebra::GraphPattern;
use spargebra::{Query, SparqlParser, SparqlSyntaxError};

pub(super) struct Parsed {
    /// The query with the prefixes that it uses, so that it stands alone.
    pub text: String,
    /// The answer variables, or `None` for an ASK.
    pub answers: Option<Vec<String>>,
    pub body: Conjunction,
}

pub(super) fn parse(query: &ast::Query, names: &mut Names, logic: &mut Logic) -> Resolved<Parsed> {
    refuse_tokens(query)?;
    let prologue = prologue(query, names)?;
    let text = format!("{prologue}{}", query.text);
    let algebra = SparqlParser::new()
        .parse_query(&text)
        .map_err(|error| syntax_error(query, &prologue, &error))?;
    let (mut pattern, is_select) = match &algebra {
        Query::Select { pattern, .. } => (pattern, true),
        Query::Ask { pattern, .. } => (pattern, false),
        Query::Construct { .. } | Query::Describe { .. } => {
            let error = Diagnostic::new(
                Code::InvalidQuery,
                query.span,
                "a query must be a SELECT or an ASK",
            );
            return Err(error.help("select the variables, and build records from them").into());
        }
    };

    let mut body = Conjunction::default();
    while let GraphPattern::Slice { inner, .. }
    | GraphPattern::Distinct { inner }
    | GraphPattern::Reduced { inner } = pattern
    {
        body.is_approximate |= matches!(pattern, GraphPattern::Slice { .. });
        pattern = inner;
    }
    let mut answers = Vec::new();
    if let GraphPattern::Project { inner, variables } = pattern {
        answers.extend(variables.iter().map(|variable| variable.as_str().to_owned()));
        pattern = inner;
    }
    body.add(pattern, logic).map_err(|construct| not_conjunctive(query, construct))?;
    names.written_properties.extend(body.predicates.iter().cloned());

    let mention = |name: &str| query.variables.iter().find(|variable| variable.text == name);
    if let Some(name) =
        answers.iter().find(|&name| !body.bound.contains(&Node::Variable(name.clone())))
    {
        let span = mention(name).map_or(query.span, |variable| variable.span);
        let error =
            Diagnostic::new(Code::InvalidQuery, span, format!("no pattern binds `?{name}`"))
                .help("use it in a pattern, or do not select it")
                .suggest(name, query.variables.iter().map(|variable| variable.text.as_str()));
        return Err(error.into());
    }
    // The parser sorts the variables of `SELECT *`.
    answers.sort_by_key(|name| mention(name).map(|variable| variable.span));
    Ok(Parsed { text, answers: is_select.then_some(answers), body })
}

fn keyword<'q>(query: &'q ast::Query, keyword: &str) -> Option<&'q Name> {
    query.words.iter().find(|word| word.text.eq_ignore_ascii_case(keyword))
}

fn refuse_tokens(query: &ast::Query) -> Resolved<()> {
    if let Some(word) =
        ["GRAPH", "FROM", "SERVICE"].into_iter().find_map(|name| keyword(query, name))
    {
        let title = format!("`{}` would leave the validated graph", word.text);
        let help =
            "a query sees one graph, the union of all the data: pass more of it with `--data`";
        return Err(Diagnostic::new(Code::InvalidQuery, word.span, title).help(help).into());
    }
    if let Some(parameter) = query.parameters.first() {
        let error =
            Diagnostic::new(Code::Unsupported, parameter.span, "queries take no parameters");
        return Err(error
            .help(format!("write `?{}` for a variable of the query", parameter.text))
            .into());
    }
    Ok(())
}

/// A PREFIX line for each prefix that the query uses without declaring it.
fn prologue(query: &ast::Query, names: &Names) -> Resolved<String> {
    let (mut seen, mut lines) = (IndexSet::from(["_"]), String::new());
    let mut follows_keyword = false;
    for word in &query.words {
        if let Some((prefix, _)) = word.text.split_once(':')
            && seen.insert(prefix)
            && !follows_keyword
        {
            lines += &format!("PREFIX {prefix}: <{}>\n", names.namespace(prefix, word.span)?);
        }
        follows_keyword = word.text.eq_ignore_ascii_case("PREFIX");
    }
    Ok(lines)
}

fn syntax_error(query: &ast::Query, prologue: &str, error: &SparqlSyntaxError) -> Diagnostic {
    // The position is only to be had from the text: `error at 1:23: expected …`.
    let message = error.to_string();
    let located = || {
        let (position, cause) = message.strip_prefix("error at ")?.split_once(": ")?;
        let (line, column) = position.split_once(':')?;
        let line = line.parse::<usize>().ok()?.checked_sub(1 + prologue.lines().count())?;
        let start: usize = query.text.split_inclusive('\n').take(line).map(str::len).sum();
        let before =
            query.text[start..].chars().take(column.parse::<usize>().ok()?.saturating_sub(1));
        Some((start + before.map(char::len_utf8).sum::<usize>(), cause))
    };
    let (span, cause) = match located() {
        Some((offset, cause)) => (
            Span::new(query.span.file, query.span.start + offset..query.span.start + offset),
            cause,
        ),
        None => (query.span, message.as_str()),
    };
    let error = Diagnostic::new(Code::InvalidQuery, span, "this is not valid SPARQL")
        .label("the query makes sense up to here");
    // The parser's lists of character classes help nobody.
    let error = if cause.len() < 120 { error.note(cause) } else { error };
    error.help("a query reads like `SELECT ?x WHERE { ?x a :Class ; :property ?y . }`")
}

fn not_conjunctive(query: &ast::Query, construct: &str) -> Diagnostic {
    let span = keyword(query, construct).map_or(query.span, |word| word.span);
    Diagnostic::new(Code::Unsupported, span, format!("a query with {construct} has no type")).help(
        "use triple patterns, paths and FILTER, and do the rest with `?.`, `map` and `filter`",
    )
}
