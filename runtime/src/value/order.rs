use super::AsNode;
use crate::xsd::{family, instant};
use crate::{Date, DateTime, Decimal, List, Never, Text};
use oxrdf::TermRef;
use oxrdf::vocab::xsd;
use std::cmp::Ordering;

/// The total order behind `sort`, `distinct` and the comparison of compound values.
pub trait Order {
    /// How `self` stands to `other`.
    fn order(&self, other: &Self) -> Ordering;
}

macro_rules! natural {
    ($($type:ty),*) => {$(
        impl Order for $type {
            #[inline]
            fn order(&self, other: &Self) -> Ordering {
                self.cmp(other)
            }
        }
    )*};
}

natural!(bool, i64, Decimal, Text);

impl Order for f64 {
    /// NaN comes last.
    fn order(&self, other: &Self) -> Ordering {
        self.partial_cmp(other).unwrap_or_else(|| self.is_nan().cmp(&other.is_nan()))
    }
}

impl Order for DateTime {
    fn order(&self, other: &Self) -> Ordering {
        instant(*self).partial_cmp(&instant(*other)).unwrap_or(Ordering::Equal)
    }
}

impl Order for Date {
    fn order(&self, other: &Self) -> Ordering {
        DateTime::try_from(*self).ok().order(&DateTime::try_from(*other).ok())
    }
}

impl Order for Never {
    fn order(&self, _: &Self) -> Ordering {
        self.absurd()
    }
}

impl<T: Order> Order for Option<T> {
    fn order(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Some(left), Some(right)) => left.order(right),
            _ => self.is_some().cmp(&other.is_some()),
        }
    }
}

impl<T: Order> Order for List<T> {
    fn order(&self, other: &Self) -> Ordering {
        let mut pairs = self.items().zip(other.items()).map(|(left, right)| left.order(right));
        pairs.find(|ordering| ordering.is_ne()).unwrap_or_else(|| self.len().cmp(&other.len()))
    }
}

impl<T: AsNode> Order for T {
    /// Blank nodes, IRIs, other literals, dates, then numbers. Dates and numbers go by value.
    /// Spelling breaks ties, so that only the same term is equal.
    fn order(&self, other: &Self) -> Ordering {
        let (left, right) = (self.as_node(), other.as_node());
        if left == right {
            return Ordering::Equal;
        }
        let (left, right) = (SortKey::of(left.term()), SortKey::of(right.term()));
        (left.rounded.order(&right.rounded))
            .then_with(|| left.exact.cmp(&right.exact))
            .then_with(|| left.moment.order(&right.moment))
            .then_with(|| left.spelling.cmp(&right.spelling))
    }
}

#[derive(Default)]
struct SortKey<'a> {
    rounded: Option<f64>,
    exact: Option<Decimal>,
    moment: Option<DateTime>,
    spelling: (u8, &'a str, Option<&'a str>, &'a str),
}

impl<'a> SortKey<'a> {
    fn of(term: TermRef<'a>) -> Self {
        let mut key = Self::default();
        match term {
            TermRef::BlankNode(node) => key.spelling = (0, node.as_str(), None, ""),
            TermRef::NamedNode(node) => key.spelling = (1, node.as_str(), None, ""),
            TermRef::Literal(literal) => {
                let text = literal.value();
                key.spelling = (2, text, literal.language(), literal.datatype().as_str());
                match family(literal.datatype()) {
                    xsd::INTEGER | xsd::DECIMAL | xsd::FLOAT | xsd::DOUBLE => {
                        (key.rounded, key.exact) = (text.parse().ok(), text.parse().ok());
                    }
                    xsd::DATE_TIME => key.moment = text.parse().ok(),
                    xsd::DATE => {
                        key.moment = text.parse::<Date>().ok().and_then(|day| day.try_into().ok())
                    }
                    _ => {}
                }
            }
        }
        key
    }
}
