//! The decimals that no `Decimal` is near, such as 1e-24 and 1e24. A graph that has them loads with a
//! warning for each, so an accessor that cannot fail must give something.

use super::read::members;
use crate::schema::PathId;
use crate::{Decimal, ErrorKind, Node, Result};
use oxrdf::vocab::xsd;
use std::io::{self, Write};
use std::sync::Once;

/// The nearest `Decimal`, which is zero only for zero.
pub fn clamped_decimal(node: Node<'_>) -> Result<Decimal> {
    node.to_decimal().or_else(|error| {
        let literal = node.literal().filter(|_| error.kind() == ErrorKind::Arithmetic);
        let float: f64 = literal.and_then(|it| it.value().parse().ok()).ok_or(error)?;
        let size = if float.abs() < 1.0 { 1 } else { i128::MAX };
        let units = if float.is_sign_negative() { -size } else { size };
        let nearest = Decimal::from_be_bytes(units.to_be_bytes());
        warn_once(node, nearest);
        Ok(nearest)
    })
}

/// Fails if a value of the path, or a member of one that is a list, would have to be clamped.
pub fn require_decimals(node: Node<'_>, path: PathId) -> Result<()> {
    let require = |value: Node<'_>| match value.literal() {
        Some(literal) if literal.datatype() == xsd::DECIMAL => value.to_decimal().map(drop),
        _ => Ok(()),
    };
    for value in node.all(path)? {
        if value.literal().is_some() {
            require(value)?;
        } else {
            members(value, require)?;
        }
    }
    Ok(())
}

/// A caller need never look at the graph's warnings, and must not get a far-off number in silence.
#[cold]
fn warn_once(node: Node<'_>, nearest: Decimal) {
    static WARNED: Once = Once::new();
    WARNED.call_once(|| {
        // There is nowhere to report a failure to write this.
        let _ = writeln!(
            io::stderr(),
            "warning: {} does not fit a `Decimal`, and was read as {nearest}; the graph's \
             `warnings` list all such values, and the `_as_f64` accessors read them",
            node.show()
        );
    });
}
