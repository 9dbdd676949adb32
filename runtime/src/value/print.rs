use super::{AsNode, List, Never, Text, ToText};
use crate::output::Output;
use oxsdatatypes::{Date, DateTime, Decimal};

/// A value that can be a program's result.
pub trait Print {
    /// The value as it will be printed.
    fn print(&self) -> Output;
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
