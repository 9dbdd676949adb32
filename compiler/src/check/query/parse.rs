//! From the text of a query to its algebra, with errors that point into the text.

use super::functions::CASTS;
use crate::check::names::{Names, Resolved};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, Name};
use indexmap::IndexSet;
use lshc_runtime::internal::algebra::{Part, pattern_of, walk};
use lshc_runtime::internal::{excess, local_name};
use spargebra::algebra::{Expression, Function, GraphPattern};
use spargebra::{Query, SparqlParser, SparqlSyntaxError};

pub(super) struct Parsed {
    /// The query with the prefixes that it uses, so that it stands alone.
    pub text: String,
    /// The answer variables, or `None` for an ASK.
    pub answers: Option<Vec<String>>,
    pub pattern: GraphPattern,
}

/// Sets a parameter apart from the query's own variable of the same name.
const PARAMETER_SUFFIX: &str = "__given";

pub(super) fn parameter_variable(name: &str) -> String {
    format!("{name}{PARAMETER_SUFFIX}")
}

pub(super) fn parse(query: &ast::Query, names: &mut Names) -> Resolved<Parsed> {
    if let Some(excess) = excess(&query.text, false) {
        let start = Span { end: query.span.start, ..query.span };
        return Err(Diagnostic::new(Code::TooDeep, start, format!("this query {excess}"))
            .help("split it up")
            .into());
    }
    refuse_keywords(query)?;
    let (prologue, mut body) = (prologue(query, names)?, query.text.clone());
    for parameter in query.parameters.iter().rev() {
        body.insert_str(parameter.span.end - query.span.start, PARAMETER_SUFFIX);
    }
    // A long string means the same however the file ends its lines.
    let text = format!("{prologue}{}", body.replace("\r\n", "\n"));
    let mut algebra = SparqlParser::new()
        .parse_query(&text)
        .map_err(|error| syntax_error(query, &prologue, &body, &error))?;
    if matches!(algebra, Query::Construct { .. } | Query::Describe { .. }) {
        let error =
            Diagnostic::new(Code::InvalidQuery, query.span, "a query must be a SELECT or an ASK");
        return Err(error.help("select the variables, and build records from them").into());
    }
    let is_select = matches!(algebra, Query::Select { .. });
    let mut pattern = std::mem::take(pattern_of(&mut algebra));
    let (mut answers, mut error) = (None, None);
    walk(&mut pattern, &mut |part| {
        if let Part::Pattern(GraphPattern::Project { variables, .. }) = &part {
            answers.get_or_insert_with(|| {
                variables.iter().map(|it| it.as_str().to_owned()).collect::<Vec<_>>()
            });
        }
        error = error.take().or_else(|| refusal(query, &part));
    });
    if let Some(error) = error {
        return Err(error.into());
    }
    let mut answers = answers.unwrap_or_default();
    let is_star = !query.text[..query.text.find('{').unwrap_or_default()].contains(['?', '$']);
    if let Some(selected) =
        answers.iter().find_map(|name| parameter(query, name)).filter(|_| is_select && !is_star)
    {
        let error =
            Diagnostic::new(Code::InvalidQuery, selected.span, "a parameter cannot be selected");
        return Err(error.help(format!("write `(${0} AS ?{0})`", selected.text)).into());
    }
    answers.retain(|name| parameter(query, name).is_none());
    if is_star {
        // The parser sorts them.
        answers
            .sort_by_key(|name| query.variables.iter().position(|variable| variable.text == *name));
    }
    Ok(Parsed { text, answers: is_select.then_some(answers), pattern })
}

/// The word in the query that ends as an IRI does.
pub(super) fn mention(query: &ast::Query, iri: &str) -> Span {
    let ending = format!(":{}", local_name(iri));
    let in_full = || {
        query.text.find(iri).map(|at| {
            Span::new(query.span.file, query.span.start + at..query.span.start + at + iri.len())
        })
    };
    query
        .words
        .iter()
        .find(|word| word.text.ends_with(&ending))
        .map(|word| word.span)
        .or_else(in_full)
        .unwrap_or(query.span)
}

fn parameter<'q>(query: &'q ast::Query, variable: &str) -> Option<&'q Name> {
    query
        .parameters
        .iter()
        .find(|it| Some(it.text.as_str()) == variable.strip_suffix(PARAMETER_SUFFIX))
}

fn refusal(query: &ast::Query, part: &Part<'_>) -> Option<Diagnostic> {
    let assigned = match part {
        Part::Pattern(GraphPattern::Extend { variable, .. }) => std::slice::from_ref(variable),
        Part::Pattern(GraphPattern::Values { variables, .. }) => variables,
        Part::Pattern(
            GraphPattern::Graph { .. }
            | GraphPattern::Service { .. }
            | GraphPattern::Lateral { .. },
        ) => {
            let error = Diagnostic::new(
                Code::Unsupported,
                query.span,
                "GRAPH, SERVICE and LATERAL have no type",
            );
            return Some(error.help("a query sees one graph, in SPARQL 1.1"));
        }
        Part::Expression(Expression::FunctionCall(Function::Custom(iri), arguments))
            if arguments.len() != 1 || !CASTS.contains(&iri.as_ref()) =>
        {
            let error = Diagnostic::new(
                Code::InvalidQuery,
                mention(query, iri.as_str()),
                format!("there is no function {iri} with these arguments"),
            );
            return Some(
                error.help("use SPARQL's own functions, or a cast such as `xsd:integer(?x)`"),
            );
        }
        Part::Pattern(_) | Part::Expression(_) => return None,
    };
    let given = assigned.iter().find_map(|variable| parameter(query, variable.as_str()))?;
    let error = Diagnostic::new(
        Code::InvalidQuery,
        given.span,
        format!("`${}` has its value from the program", given.text),
    );
    Some(error.help(format!("write `?{}` for a variable of the query", given.text)))
}

fn refuse_keywords(query: &ast::Query) -> Resolved<()> {
    let leaves_graph = |word: &&Name| {
        ["GRAPH", "FROM", "SERVICE"].iter().any(|it| word.text.eq_ignore_ascii_case(it))
    };
    let Some(word) = query.words.iter().find(leaves_graph) else { return Ok(()) };
    let title = format!("`{}` would leave the validated graph", word.text);
    let help = "a query sees one graph, the union of all the data: pass more of it with `--data`";
    Err(Diagnostic::new(Code::InvalidQuery, word.span, title).help(help).into())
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

fn syntax_error(
    query: &ast::Query,
    prologue: &str,
    body: &str,
    error: &SparqlSyntaxError,
) -> Diagnostic {
    // The position is only to be had from the text: `error at 1:23: expected …`.
    let message = error.to_string();
    let located = || {
        let (position, cause) = message.strip_prefix("error at ")?.split_once(": ")?;
        let (line, column) = position.split_once(':')?;
        let line = line.parse::<usize>().ok()?.checked_sub(1 + prologue.lines().count())?;
        let start: usize = body.split_inclusive('\n').take(line).map(str::len).sum();
        let before = body[start..].chars().take(column.parse::<usize>().ok()?.saturating_sub(1));
        let before = &body[..start + before.map(char::len_utf8).sum::<usize>()];
        Some((before.replace(PARAMETER_SUFFIX, "").len().min(query.text.len()), cause))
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
    let error = if cause.len() < 120 && !cause.contains('[') { error.note(cause) } else { error };
    if query.parameters.iter().any(|it| (it.span.start..=it.span.end + 1).contains(&span.start)) {
        return error.help(
            "a parameter stands for a term in a pattern or an expression; for a LIMIT, use `take`",
        );
    }
    error.help("a query reads like `SELECT ?x WHERE { ?x a :Class ; :property ?y . }`")
}
