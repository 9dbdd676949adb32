//! Printing a program's result.

mod inert;
mod json;
mod rdf;
#[cfg(feature = "cli")]
mod rows;

pub use inert::Inert;
pub(crate) use rdf::{serializer, write_rdf};

use crate::value::{AsNode, ToText};
use crate::{Date, DateTime, Decimal, List, Never, Text};
use oxrdf::Term;

/// A result on its way out.
#[derive(Clone, Debug, PartialEq)]
pub enum Output {
    /// `none`
    Null,
    /// A truth value.
    Bool(bool),
    /// A numeral in JSON's syntax, kept as text so that no digit is lost.
    Number(Box<str>),
    /// A string or a date.
    Text(Box<str>),
    /// A node.
    Node(Term),
    /// A list.
    List(Vec<Output>),
    /// A record's fields, in the order written.
    Record(Vec<(Box<str>, Output)>),
}

/// A value that can be a program's result.
pub trait Print {
    /// The value as it will be printed.
    fn print(&self) -> Output;
}

/// Makes text safe to show on a terminal, and keeps it on one line.
pub fn escape_controls(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() {
            escaped.extend(character.escape_debug());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

impl Output {
    /// A record.
    pub fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Output)>) -> Self {
        Self::Record(fields.into_iter().map(|(label, value)| (label.into(), value)).collect())
    }
}

macro_rules! printed_as {
    ($variant:ident: $($type:ty),*) => {$(
        impl Print for $type {
            fn print(&self) -> Output {
                Output::$variant(self.to_string().into())
            }
        }
    )*};
}

printed_as!(Number: i64, Decimal);
printed_as!(Text: Text, Date, DateTime);

impl Print for bool {
    fn print(&self) -> Output {
        Output::Bool(*self)
    }
}

impl Print for f64 {
    /// JSON has no infinities and no NaN.
    fn print(&self) -> Output {
        let text = (*self.to_text()).into();
        if self.is_finite() { Output::Number(text) } else { Output::Text(text) }
    }
}

impl<T: AsNode> Print for T {
    fn print(&self) -> Output {
        Output::Node(self.as_node().term().into_owned())
    }
}

impl Print for Never {
    fn print(&self) -> Output {
        self.absurd()
    }
}

impl<T: Print> Print for Option<T> {
    fn print(&self) -> Output {
        self.as_ref().map_or(Output::Null, T::print)
    }
}

impl<T: Print> Print for List<T> {
    fn print(&self) -> Output {
        Output::List(self.items().map(T::print).collect())
    }
}
