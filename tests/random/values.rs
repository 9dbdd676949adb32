//! Laws that hold of all values.

use super::{literals, pick, trials};
use crate::support::Sandbox;
use crate::support::queries::{PREFIXES, solutions, triples};
use fastrand::Rng;
use lshc_runtime::Data;
use lshc_runtime::internal::xsd::{
    CASTS, Gives, Operand, family, is_well_formed_literal, signature,
};
use oxigraph::model::vocab::{rdf, xsd};
use oxigraph::model::{Literal, NamedNodeRef, Term};
use oxsdatatypes::{Date, DateTime, DayTimeDuration, Duration};
use spargebra::algebra::Function;

#[test]
fn the_order_is_total_and_agrees_with_less_than() {
    let counts = trials(4, |seed, rng| {
        let mut terms: Vec<_> = (0..40).map(|_| literal(rng)).collect();
        terms.extend([":a".into(), "UNDEF".into()]);
        let [one, other] = [(); 2].map(|()| {
            rng.shuffle(&mut terms);
            let keys = "?v STR(?v) DATATYPE(?v)";
            rows(&format!("SELECT ?v {{ VALUES ?v {{ {} }} }} ORDER BY {keys}", terms.join(" ")))
        });
        assert_eq!(one, other, "seed {seed}");
        let placed = one
            .iter()
            .enumerate()
            .filter_map(|(at, row)| Some(format!("({at} {})", row[0].as_ref()?)));
        let placed: String = placed.collect();
        let less = rows(&format!(
            "SELECT (?i < ?j AS ?is_earlier) ?a ?b \
            {{ VALUES (?i ?a) {{ {placed} }} VALUES (?j ?b) {{ {placed} }} FILTER (?a < ?b) }}"
        ));
        for pair in &less {
            assert_eq!(pair[0], Some(Literal::from(true).into()), "seed {seed}: {pair:?}");
        }
        less.len()
    });
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}

#[test]
fn ranges_and_filters_agree() {
    let components = [
        ("maxInclusive", "<="),
        ("maxExclusive", "<"),
        ("minInclusive", ">="),
        ("minExclusive", ">"),
    ];
    trials(2, |seed, rng| {
        let terms: Vec<_> = (0..60).map(|_| literal(rng)).collect();
        let data = format!(":s :p {} .", terms.join(", "));
        let mut shapes = format!("{PREFIXES} PREFIX sh: <http://www.w3.org/ns/shacl#>\n");
        for triple in triples(&data) {
            // Queries alone can compare strings that have a language.
            let Term::Literal(limit) = triple.object else { continue };
            if limit.language().is_some() || !is_well_formed_literal(limit.as_ref()) {
                continue;
            }
            let (component, operator) = pick(rng, &components);
            let select = format!("SELECT $this {{ FILTER ($this {operator} {limit}) }}");
            // A node conforms to the query if it is not selected.
            shapes += &format!(
                "[] sh:targetObjectsOf :p ; \
                sh:xone ( [ sh:{component} {limit} ] [ sh:sparql [ sh:select '{select}' ] ] ) .\n"
            );
        }
        let sandbox = Sandbox::new();
        sandbox.write("data.ttl", format!("{PREFIXES}{data}"));
        let validate = |shapes: &str| {
            sandbox.write("shapes.ttl", shapes).lshc("validate --shapes shapes.ttl --data data.ttl")
        };
        let outcome = validate(&shapes);
        assert_eq!(outcome.status, 0, "seed {seed}\n{}{}", outcome.stdout, outcome.stderr);
        // The shapes do tell comparisons apart.
        assert_eq!(validate(&shapes.replace("$this <= ", "$this < ")).status, 1);
    });
}

#[test]
fn functions_keep_to_their_signatures() {
    let mut rng = Rng::with_seed(0);
    let mut firsts = literals::all().join(" ") + " :a";
    firsts.extend((0..30).map(|_| format!(" {}", literal(&mut rng))));
    let others = "'' 'x' 'en' 'x'@en 'x'^^xsd:token 2 xsd:byte 'PT1H'^^xsd:dayTimeDuration";
    for (function, arity) in functions() {
        let arguments = ["?a", "?b", "?c"][..arity].join(", ");
        let tables = [
            format!("{{ VALUES ?a {{ {firsts} }} }} UNION {{ BIND (BNODE() AS ?a) }}"),
            format!("VALUES ?b {{ {others} }}"),
            "VALUES ?c { 'y' 1 }".into(),
        ];
        let pattern = format!("{} BIND ({function}({arguments}) AS ?r)", tables[..arity].join(" "));
        let rows = rows(&format!("SELECT ?r ?a ?b ?c {{ {pattern} }}"));
        assert!(rows.iter().any(|row| row[0].is_some()), "{function} never has a result");
        let signature = signature(&function);
        for row in &rows {
            let arguments: Vec<_> = row[1..].iter().flatten().collect();
            let suit = |operands: &&[Operand]| {
                operands.len() == arity
                    && operands.iter().zip(&arguments).all(|(set, it)| is_in(it, *set))
            };
            let is_right = match &row[0] {
                Some(result) => is_given(result, signature.gives, &arguments),
                None => !signature.total_on.iter().any(suit),
            };
            assert!(is_right, "{function}: {row:?}");
        }
    }
}

#[test]
fn calendar_arithmetic_is_that_of_oxsdatatypes() {
    fn text(value: Option<impl ToString>) -> Option<String> {
        value.map(|it| it.to_string())
    }
    trials(4, |seed, rng| {
        let case = |_| {
            let offset = pick(rng, &["PT0S", "PT14H", "-PT5H30M"]);
            format!(
                "('{}'^^xsd:dateTime '{}'^^xsd:dateTime '{}'^^xsd:duration '{offset}'^^xsd:dayTimeDuration)",
                date_time(rng),
                date_time(rng),
                duration(rng),
            )
        };
        let cases: String = (0..100).map(case).collect();
        let query = format!(
            "SELECT ?a ?b ?length ?offset (?a + ?length AS ?later) (?a - ?length AS ?earlier) \
            (xsd:date(?a) + ?length AS ?day) (ADJUST(?a, ?offset) AS ?adjusted) (?a < ?b AS ?less) \
            (?a - ?b AS ?gap) {{ VALUES (?a ?b ?length ?offset) {{ {cases} }} }}"
        );
        for row in rows(&query) {
            let row: Vec<_> =
                row.iter().map(|it| Some(as_literal(it.as_ref()?)?.value().to_owned())).collect();
            let given = |at: usize| row[at].as_deref().unwrap();
            let [a, b] = [0, 1].map(|at| given(at).parse::<DateTime>().unwrap());
            let length: Duration = given(2).parse().unwrap();
            let offset: DayTimeDuration = given(3).parse().unwrap();
            let are_zoned_alike = a.timezone().is_some() == b.timezone().is_some();
            let expected = [
                text(a.checked_add_duration(length)),
                text(a.checked_sub_duration(length)),
                text(Date::try_from(a).unwrap().checked_add_duration(length)),
                text(a.adjust(Some(offset.try_into().unwrap()))),
                text(a.partial_cmp(&b).map(|it| it.is_lt())),
                text(a.checked_sub(b).filter(|_| are_zoned_alike)),
            ];
            assert_eq!(row[4..], expected, "seed {seed}: {:?}", &row[..4]);
        }
    });
}

fn rows(query: &str) -> Vec<Vec<Option<Term>>> {
    let table = solutions(&format!("{PREFIXES}{query}"), Data::from_triples(triples("")));
    table.unwrap_or_else(|error| panic!("{query}: {error}")).1
}

/// They are close together, so that zones and rounding decide many comparisons.
fn literal(rng: &mut Rng) -> String {
    let (text, datatype) = match rng.u8(..10) {
        0..2 => (date_time(rng), "dateTime"),
        2 => (format!("{:02}:30:00{}", rng.u8(..24), zone(rng)), "time"),
        3 => (format!("202{}{}", rng.u8(..2), zone(rng)), "gYear"),
        4 => (duration(rng), "duration"),
        5..7 => {
            let digits = pick(rng, &["0.1", "0.10000000149", "16777217", "9007199254740993"]);
            let text = format!("{}{digits}", pick(rng, &["", "-"]));
            (text, pick(rng, &["decimal", "float", "double"]))
        }
        _ => return pick(rng, &literals::all()).into(),
    };
    format!("\"{text}\"^^xsd:{datatype}")
}

fn date_time(rng: &mut Rng) -> String {
    let year = pick(rng, &["2024", "2024", "2024", "2000", "1900"]);
    let day = pick(rng, &["01-31", "02-28", "03-01", "03-01", "12-31"]);
    let seconds = pick(rng, &["00", "59.5"]);
    format!("{year}-{day}T{:02}:59:{seconds}{}", rng.u8(..24), zone(rng))
}

fn zone(rng: &mut Rng) -> &'static str {
    pick(rng, &["", "", "Z", "+14:00", "-05:30"])
}

fn duration(rng: &mut Rng) -> String {
    let sign = pick(rng, &["", "-"]);
    let months = pick(rng, &[0, 0, 1, 2, 12, 1201]);
    let days = pick(rng, &[0, 0, 28, 30, 31, 365]);
    format!("{sign}P{months}M{days}DT{}S", pick(rng, &["0", "0.5", "50000"]))
}

/// Each with a number of arguments.
fn functions() -> Vec<(Function, usize)> {
    use Function::*;
    let by_arity = [
        vec![Rand, Now, Uuid, StrUuid, BNode],
        vec![
            IsIri,
            IsBlank,
            IsLiteral,
            IsNumeric,
            Str,
            Lang,
            Datatype,
            Iri,
            BNode,
            StrLen,
            UCase,
            LCase,
            EncodeForUri,
            Md5,
            Sha1,
            Sha256,
            Sha384,
            Sha512,
            Year,
            Month,
            Day,
            Hours,
            Minutes,
            Seconds,
            Tz,
            Timezone,
            Abs,
            Ceil,
            Floor,
            Round,
        ],
        vec![
            Contains,
            StrStarts,
            StrEnds,
            StrBefore,
            StrAfter,
            LangMatches,
            Concat,
            SubStr,
            Regex,
            Adjust,
            StrLang,
            StrDt,
        ],
        vec![SubStr, Replace],
    ];
    let built_in =
        (0..).zip(by_arity).flat_map(|(arity, all)| all.into_iter().map(move |it| (it, arity)));
    built_in.chain(CASTS.map(|datatype| (Custom(datatype.into()), 1))).collect()
}

fn as_literal(term: &Term) -> Option<&Literal> {
    if let Term::Literal(literal) = term { Some(literal) } else { None }
}

fn has_datatype(term: &Term, datatype: NamedNodeRef<'_>) -> bool {
    as_literal(term)
        .is_some_and(|it| it.datatype() == datatype && is_well_formed_literal(it.as_ref()))
}

fn is_in(term: &Term, set: Operand) -> bool {
    match set {
        Operand::Any => true,
        Operand::NotBlank => !term.is_blank_node(),
        Operand::Literal => term.is_literal(),
        Operand::Text => has_datatype(term, xsd::STRING) || has_datatype(term, rdf::LANG_STRING),
        Operand::String => has_datatype(term, xsd::STRING),
        Operand::Date => has_datatype(term, xsd::DATE),
        Operand::DateTime => has_datatype(term, xsd::DATE_TIME),
    }
}

fn is_given(result: &Term, gives: Gives, arguments: &[&Term]) -> bool {
    let size = |term: &Term| as_literal(term)?.value().parse::<i128>().ok().map(i128::abs);
    let is_text_like = |models: &[&Term]| {
        has_datatype(result, xsd::STRING)
            || models.iter().chain([&result]).all(|it| has_datatype(it, rdf::LANG_STRING))
    };
    match gives {
        Gives::Datatype(datatype) => has_datatype(result, datatype),
        Gives::Integer(most) => {
            has_datatype(result, xsd::INTEGER) && size(result) <= Some(most.into())
        }
        Gives::TextLikeFirst => is_text_like(&arguments[..1]),
        Gives::TextLikeAll => is_text_like(arguments),
        Gives::NumberLikeFirst => {
            let datatype = family(as_literal(arguments[0]).unwrap().datatype());
            has_datatype(result, datatype)
                && (datatype != xsd::INTEGER || size(result) <= size(arguments[0]))
        }
        Gives::Iri => result.is_named_node(),
        Gives::BlankNode => result.is_blank_node(),
        Gives::Literal => result.is_literal(),
    }
}
