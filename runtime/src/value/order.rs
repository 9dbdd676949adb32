use super::AsNode;
use crate::xsd::{instant, order};
use crate::{Date, DateTime, Decimal, List, Never, Text};
use std::cmp::Ordering;

/// How values compare. Nodes do as terms: the checker sees to it where they count by value.
pub trait Order {
    /// How `self` stands to `other` in the total order behind `sort` and `distinct`.
    fn order(&self, other: &Self) -> Ordering;

    /// How `self` stands to `other` for `==`, `<` and their kin. `None` if a NaN decides.
    fn partial_order(&self, other: &Self) -> Option<Ordering> {
        Some(self.order(other))
    }
}

/// How two compound values stand, given how each pair of their parts does.
pub fn first_difference(parts: impl IntoIterator<Item = Option<Ordering>>) -> Option<Ordering> {
    let equal = Some(Ordering::Equal);
    parts.into_iter().find(|&part| part != equal).unwrap_or(equal)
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

    fn partial_order(&self, other: &Self) -> Option<Ordering> {
        self.partial_cmp(other)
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

    fn partial_order(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Some(left), Some(right)) => left.partial_order(right),
            _ => Some(self.order(other)),
        }
    }
}

impl<T: Order> Order for List<T> {
    fn order(&self, other: &Self) -> Ordering {
        let mut pairs = self.items().zip(other.items()).map(|(left, right)| left.order(right));
        pairs.find(|ordering| ordering.is_ne()).unwrap_or_else(|| self.len().cmp(&other.len()))
    }

    fn partial_order(&self, other: &Self) -> Option<Ordering> {
        let pairs = self.items().zip(other.items()).map(|(left, right)| left.partial_order(right));
        Some(first_difference(pairs)?.then(self.len().cmp(&other.len())))
    }
}

impl<T: AsNode> Order for T {
    fn order(&self, other: &Self) -> Ordering {
        let left = self.as_node();
        let right = other.as_node();
        if left == right { Ordering::Equal } else { order(left.term(), right.term()) }
    }
}
