//! The states of a builder's required properties.

use std::marker::PhantomData;

/// The required property `P` has no value yet.
#[derive(Debug)]
pub struct Missing<P>(pub PhantomData<P>);

/// A required property with its value.
#[derive(Debug)]
pub struct Set<T>(pub T);

/// What `build` asks of each required property.
#[diagnostic::on_unimplemented(
    message = "a required property is not set: `{Self}`",
    label = "set it before `build`"
)]
pub trait Given<T> {
    /// The value.
    fn value(self) -> T;
}

/// A state of a property that needs at least one value.
pub trait Extendable<T> {
    /// The state with one more.
    fn and(self, value: T) -> Set<Vec<T>>;
}

impl<P> Default for Missing<P> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<T> Given<T> for Set<T> {
    fn value(self) -> T {
        self.0
    }
}

impl<P, T> Extendable<T> for Missing<P> {
    fn and(self, value: T) -> Set<Vec<T>> {
        Set(vec![value])
    }
}

impl<T> Extendable<T> for Set<Vec<T>> {
    fn and(mut self, value: T) -> Self {
        self.0.push(value);
        self
    }
}
