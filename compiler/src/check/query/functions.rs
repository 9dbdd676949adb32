//! The types of SPARQL's functions.

use super::expressions::{SMALL, Value};
use super::patterns::Inference;
use crate::check::subtyping::literals_of;
use crate::core::Primitive;
use lshc_runtime::internal::Kinds;
use oxigraph::model::vocab::{rdf, xsd};
use oxigraph::model::{Literal, NamedNodeRef};
use oxigraph::sparql::{PreparedSparqlQuery, QueryResults, SparqlEvaluator};
use oxigraph::store::Store;
use spargebra::algebra::{Expression, Function};

/// The datatypes that the engine can cast to.
pub(super) const CASTS: [NamedNodeRef<'_>; 17] = [
    xsd::STRING,
    xsd::BOOLEAN,
    xsd::INTEGER,
    xsd::DECIMAL,
    xsd::FLOAT,
    xsd::DOUBLE,
    xsd::DATE,
    xsd::TIME,
    xsd::DATE_TIME,
    xsd::DURATION,
    xsd::YEAR_MONTH_DURATION,
    xsd::DAY_TIME_DURATION,
    xsd::G_YEAR,
    xsd::G_YEAR_MONTH,
    xsd::G_MONTH,
    xsd::G_MONTH_DAY,
    xsd::G_DAY,
];

impl Inference<'_> {
    pub fn function(&mut self, function: &Function, arguments: &[Value]) -> Value {
        use Function::*;
        let first = arguments.first().copied();
        let second = arguments.get(1).copied();
        let mut first_is =
            |example: fn(&mut Self) -> Value| first.is_some_and(|first| self.is(first, example));
        let cannot_fail = match function {
            Rand | Now | Uuid | StrUuid => true,
            BNode => arguments.is_empty(),
            IsIri | IsBlank | IsLiteral | IsNumeric => arguments[0].cannot_fail,
            Str => first_is(|it| it.of_kind(true, Kinds::BLANK.complement())),
            Lang | Datatype => first_is(|it| it.of_kind(true, Kinds::LITERAL)),
            StrLen | UCase | LCase | EncodeForUri => first_is(|it| it.text(true)),
            Md5 | Sha1 | Sha256 | Sha384 | Sha512 => first_is(|it| it.typed(true, xsd::STRING)),
            Contains | StrStarts | StrEnds | StrBefore | StrAfter | LangMatches => {
                let takes_text = if *function == LangMatches {
                    first_is(|it| it.typed(true, xsd::STRING))
                } else {
                    first_is(|it| it.text(true))
                };
                takes_text
                    && second
                        .is_some_and(|second| self.is(second, |it| it.typed(true, xsd::STRING)))
            }
            Year | Month | Day | Hours | Minutes | Seconds | Tz => {
                let reads_date = matches!(function, Year | Month | Day | Tz)
                    && first_is(|it| it.typed(true, xsd::DATE));
                reads_date
                    || first_is(|it| Value {
                        shape: literals_of(Primitive::DateTime, it.logic()),
                        ..it.text(true)
                    })
            }
            _ => false,
        };
        match function {
            Str | Lang | EncodeForUri | Md5 | Sha1 | Sha256 | Sha384 | Sha512 | StrUuid | Tz => {
                self.typed(cannot_fail, xsd::STRING)
            }
            IsIri | IsBlank | IsLiteral | IsNumeric | Contains | StrStarts | StrEnds
            | LangMatches | Regex => self.typed(cannot_fail, xsd::BOOLEAN),
            UCase | LCase | SubStr | Replace | StrBefore | StrAfter => {
                if self.is_plain(arguments[0]) {
                    self.typed(cannot_fail, xsd::STRING)
                } else {
                    self.text(cannot_fail)
                }
            }
            Concat => self.concatenation(arguments),
            StrLen | Month | Day | Hours | Minutes => self.integer(cannot_fail, Some(SMALL)),
            Year => self.integer(cannot_fail, Some(1 << 46)),
            Seconds => self.typed(cannot_fail, xsd::DECIMAL),
            Abs | Ceil | Floor | Round => self.arithmetic([arguments[0]; 2], |same, _| Some(same)),
            Rand => self.typed(cannot_fail, xsd::DOUBLE),
            Now => self.typed(cannot_fail, xsd::DATE_TIME),
            Datatype | Iri | Uuid => self.of_kind(cannot_fail, Kinds::IRI),
            BNode => self.of_kind(cannot_fail, Kinds::BLANK),
            StrLang => self.typed(cannot_fail, rdf::LANG_STRING),
            Custom(datatype) if CASTS.contains(&datatype.as_ref()) => {
                self.typed(cannot_fail, datatype.as_ref())
            }
            _ => self.of_kind(false, Kinds::LITERAL),
        }
    }
}

/// Whether the other arguments are constants with which the function takes any text as its first.
pub(super) fn suits_any_text(function: &Function, arguments: &[Expression]) -> bool {
    let constant = |it: &Expression| {
        if let Expression::Literal(literal) = it { Some(literal.clone()) } else { None }
    };
    let Some(constants) = arguments.iter().skip(1).map(constant).collect::<Option<Vec<_>>>() else {
        return false;
    };
    match function {
        Function::SubStr => constants.iter().all(|it| {
            it.datatype() == xsd::INTEGER && it.value().parse::<u32>().is_ok_and(|it| it > 0)
        }),
        // Only the engine knows which expressions and flags it accepts.
        Function::Regex | Function::Replace => {
            let trial = [Literal::from("")]
                .into_iter()
                .chain(constants)
                .map(|it| it.to_string())
                .collect::<Vec<_>>()
                .join(", ");
            let answer = SparqlEvaluator::new()
                .parse_query(&format!("ASK {{ FILTER (isLiteral({function}({trial}))) }}"));
            let ask = |query: PreparedSparqlQuery| {
                Some(matches!(
                    query.on_store(&Store::new().ok()?).execute(),
                    Ok(QueryResults::Boolean(true))
                ))
            };
            answer.ok().and_then(ask).unwrap_or(false)
        }
        _ => false,
    }
}
