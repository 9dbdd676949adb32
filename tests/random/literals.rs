//! Literals on which engines go wrong, spelt as [`short`](super::world::short) spells them.

use super::pick;
use fastrand::Rng;

/// Literals that a program can read if they are well formed, by kind.
const READABLE: [&[&str]; 6] = [
    &["01", "+5", "-0", "-3", r#""1"^^xsd:int"#, r#""5"^^xsd:byte"#],
    &["1.0", "9.50", "-2.5", "0.1", "0.3333333333333333333333", "4.99999999999999999999"],
    &[
        r#""1e0"^^xsd:double"#,
        r#""NaN"^^xsd:double"#,
        r#""-INF"^^xsd:double"#,
        r#""-0"^^xsd:double"#,
        r#""0.1"^^xsd:double"#,
        r#""0.1"^^xsd:float"#,
    ],
    &[
        r#""2024-03-01T00:00:00"^^xsd:dateTime"#,
        r#""2024-03-01T00:00:00Z"^^xsd:dateTime"#,
        r#""2024-02-29T19:00:00-05:00"^^xsd:dateTime"#,
        r#""2024-03-01T14:00:00Z"^^xsd:dateTime"#,
        r#""2024-03-01T14:00:00.5Z"^^xsd:dateTime"#,
        r#""2024-03-01"^^xsd:date"#,
        r#""2024-02-29+14:00"^^xsd:date"#,
    ],
    &[
        r#""""#,
        r#"" 7 ""#,
        r#""xxé""#,
        r#""x"^^xsd:token"#,
        r#""x"@en"#,
        r#""y"@en"#,
        r#""x"@de"#,
        r#""true"^^xsd:boolean"#,
        r#""0"^^xsd:boolean"#,
    ],
    &[
        r#""x"^^xsd:integer"#,
        r#""1.0"^^xsd:integer"#,
        r#""300"^^xsd:byte"#,
        r#""1e1"^^xsd:decimal"#,
        r#""inf"^^xsd:double"#,
        r#""2023-02-29"^^xsd:date"#,
        r#"" x"^^xsd:token"#,
        r#""TRUE"^^xsd:boolean"#,
        r#""1"^^<http://example.org/unit>"#,
    ],
];

/// Literals beyond the types of programs, or so near their ends that arithmetic leaves them.
const EXTREME: [&str; 8] = [
    "9223372036854775807",
    "100000000000000000000",
    "-100000000000000000001",
    "0.00000000000000000000007",
    "100000000000000000000.000000000000000000001",
    r#""1e20"^^xsd:double"#,
    r#""2147483648"^^xsd:float"#,
    r#""-12345678901-01-01T00:00:00.0000000000000000000001Z"^^xsd:dateTime"#,
];

/// The datatypes that awkward shapes ask for.
pub const DATATYPES: [&str; 5] = ["decimal", "double", "dateTime", "byte", "token"];

pub fn all() -> Vec<&'static str> {
    [READABLE.concat(), EXTREME.into()].concat()
}

/// One of each kind.
pub fn readable(rng: &mut Rng) -> Vec<&'static str> {
    READABLE.iter().map(|kind| pick(rng, kind)).collect()
}

/// A few, of which several are often of one kind, so that they meet in comparisons.
pub fn any(rng: &mut Rng) -> Vec<&'static str> {
    let kind = pick(rng, &READABLE);
    let all = all();
    vec![pick(rng, kind), pick(rng, kind), pick(rng, &all), pick(rng, &all), pick(rng, &EXTREME)]
}
