//! Integers and decimals of the data, with all their digits. Most fit a `Decimal`, which is quicker.

use crate::xsd::{Accumulator, Aggregate, sort_key};
use crate::{Decimal, Error, ErrorKind, List, Node, Result, Text};
use oxrdf::vocab::xsd;
use oxrdf::{LiteralRef, Term};

/// A number that is not a float.
#[derive(Clone, Copy)]
pub enum Exact<'g> {
    /// One that the program has computed.
    Decimal(Decimal),
    /// A literal, of any length.
    Node(Node<'g>),
}

/// Text that sorts as the numbers do, and is the same for equal ones.
pub fn exact_key<'g>(number: impl Into<Exact<'g>>) -> Result<Text> {
    let key = |numeral: &str| sort_key(LiteralRef::new_typed_literal(numeral, xsd::DECIMAL).into());
    Ok(match number.into() {
        Exact::Decimal(decimal) => key(&decimal.to_string()).into(),
        Exact::Node(node) => key(node.lexical(xsd::DECIMAL)?).into(),
    })
}

/// A number with the sign of `left - right`.
pub fn compare_exactly<'g>(left: impl Into<Exact<'g>>, right: impl Into<Exact<'g>>) -> Result<i64> {
    let left = left.into();
    let right = right.into();
    let ordering = match left.as_decimal().zip(right.as_decimal()) {
        Some((left, right)) => left.cmp(&right),
        None => exact_key(left)?.cmp(&exact_key(right)?),
    };
    Ok(ordering as i64)
}

/// The float nearest to the exact sum.
pub fn sum_as_float(numbers: &List<Node<'_>>) -> Result<f64> {
    let add = |total: Decimal, node: Node<'_>| total.checked_add(Exact::Node(node).as_decimal()?);
    if let Some(total) = numbers.iter().try_fold(Decimal::default(), add) {
        return Ok(super::builtins::decimal_to_float(total));
    }
    let mut total = Accumulator::new(Aggregate::Sum);
    for node in numbers.iter() {
        total.add(LiteralRef::new_typed_literal(node.lexical(xsd::DECIMAL)?, xsd::DECIMAL).into());
    }
    let Ok(Term::Literal(total)) = total.finish() else {
        return Err(Error::new(ErrorKind::Arithmetic, "overflow in `sum`"));
    };
    numbers.head()?.dataset.literal(total.value(), total.datatype().as_str()).to_float()
}

impl Exact<'_> {
    /// `None` unless a `Decimal` has this very value.
    fn as_decimal(self) -> Option<Decimal> {
        match self {
            Self::Decimal(decimal) => Some(decimal),
            Self::Node(node) => node.text_as(xsd::DECIMAL)?.parse().ok(),
        }
    }
}

impl From<Decimal> for Exact<'_> {
    fn from(decimal: Decimal) -> Self {
        Self::Decimal(decimal)
    }
}

impl<'g> From<Node<'g>> for Exact<'g> {
    fn from(node: Node<'g>) -> Self {
        Self::Node(node)
    }
}
