//! The functions of the standard library that the runtime implements, each under its own name in
//! snake case. The rest are in `prelude.lsh`.

use super::{Primitive, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Library {
    Upper,
    Lower,
    Trim,
    TextLength,
    Contains,
    StartsWith,
    EndsWith,
    Replace,
    Split,
    Join,
    Slice,
    LocalName,
    BestLabel,
    ParseInt,
    ParseDecimal,
    Round,
    Floor,
    ToDecimal,
    ParseDate,
    ParseDateTime,
    Year,
    Month,
    Day,
    DateOf,
    DaysBetween,
}

impl Library {
    pub const ALL: [(&str, Self); 25] = [
        ("upper", Self::Upper),
        ("lower", Self::Lower),
        ("trim", Self::Trim),
        ("textLength", Self::TextLength),
        ("contains", Self::Contains),
        ("startsWith", Self::StartsWith),
        ("endsWith", Self::EndsWith),
        ("replace", Self::Replace),
        ("split", Self::Split),
        ("join", Self::Join),
        ("slice", Self::Slice),
        ("localName", Self::LocalName),
        ("bestLabel", Self::BestLabel),
        ("parseInt", Self::ParseInt),
        ("parseDecimal", Self::ParseDecimal),
        ("round", Self::Round),
        ("floor", Self::Floor),
        ("toDecimal", Self::ToDecimal),
        ("parseDate", Self::ParseDate),
        ("parseDateTime", Self::ParseDateTime),
        ("year", Self::Year),
        ("month", Self::Month),
        ("day", Self::Day),
        ("dateOf", Self::DateOf),
        ("daysBetween", Self::DaysBetween),
    ];

    pub fn signature(self) -> (Vec<Type>, Type) {
        const TEXT: Type = Type::STRING;
        const DECIMAL: Type = Type::Primitive(Primitive::Decimal);
        const DATE: Type = Type::Primitive(Primitive::Date);
        const DATE_TIME: Type = Type::Primitive(Primitive::DateTime);
        match self {
            Self::Upper | Self::Lower | Self::Trim => (vec![TEXT], TEXT),
            Self::TextLength => (vec![TEXT], Type::INT),
            Self::Contains | Self::StartsWith | Self::EndsWith => (vec![TEXT, TEXT], Type::BOOL),
            Self::Replace => (vec![TEXT, TEXT, TEXT], TEXT),
            Self::Split => (vec![TEXT, TEXT], TEXT.list()),
            Self::Join => (vec![TEXT, TEXT.list()], TEXT),
            Self::Slice => (vec![Type::INT, Type::INT, TEXT], TEXT),
            Self::LocalName => (vec![Type::ANY], TEXT),
            Self::BestLabel => (vec![TEXT.list(), Type::ANY.list()], TEXT.option()),
            Self::ParseInt => (vec![TEXT], Type::INT.option()),
            Self::ParseDecimal => (vec![TEXT], DECIMAL.option()),
            Self::Round => (vec![Type::INT, DECIMAL], DECIMAL),
            Self::Floor => (vec![DECIMAL], Type::INT),
            Self::ToDecimal => (vec![Type::Primitive(Primitive::Float)], DECIMAL),
            Self::ParseDate => (vec![TEXT], DATE.option()),
            Self::ParseDateTime => (vec![TEXT], DATE_TIME.option()),
            Self::Year | Self::Month | Self::Day => (vec![DATE], Type::INT),
            Self::DateOf => (vec![DATE_TIME], DATE),
            Self::DaysBetween => (vec![DATE, DATE], Type::INT),
        }
    }

    /// Whether it can overflow.
    pub fn can_fail(self) -> bool {
        matches!(
            self,
            Self::Round | Self::Floor | Self::ToDecimal | Self::DateOf | Self::DaysBetween
        )
    }
}
