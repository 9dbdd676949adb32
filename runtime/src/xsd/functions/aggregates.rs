//! The aggregates that look at values. COUNT and SAMPLE do not.

use super::text::append;
use super::{Arguments, Failure, Number, Operator, Outcome, number, string};
use crate::xsd::compare::order;
use oxrdf::{Term, TermRef};
use std::cmp::Ordering;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Aggregate {
    Sum,
    Average,
    Min,
    Max,
    /// With its separator.
    Concatenation(String),
}

/// An aggregate of the terms so far.
pub(crate) struct Accumulator {
    aggregate: Aggregate,
    count: u64,
    sum: Number,
    /// The very term, so that it joins with the data again.
    extreme: Option<Term>,
    text: String,
    failure: Option<Failure>,
}

impl Accumulator {
    pub fn new(aggregate: Aggregate) -> Self {
        Self {
            aggregate,
            count: 0,
            sum: Number::integer(0),
            extreme: None,
            text: String::new(),
            failure: None,
        }
    }

    pub fn add(&mut self, term: TermRef<'_>) {
        if self.failure.is_none() {
            self.failure = self.try_add(term).err();
            self.count += 1;
        }
    }

    pub fn finish(&mut self) -> Outcome {
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        match self.aggregate {
            Aggregate::Average if self.count > 0 => {
                number(self.sum.apply(Operator::Divide, &Number::integer(self.count))?)
            }
            Aggregate::Sum | Aggregate::Average => number(self.sum.clone()),
            Aggregate::Min | Aggregate::Max => self.extreme.take().ok_or(Failure::Type),
            Aggregate::Concatenation(_) => string(std::mem::take(&mut self.text)),
        }
    }

    fn try_add(&mut self, term: TermRef<'_>) -> Outcome<()> {
        let terms = [term];
        let argument = Arguments(&terms);
        match &self.aggregate {
            Aggregate::Sum | Aggregate::Average => {
                self.sum = self.sum.apply(Operator::Add, &argument.number(0)?)?;
            }
            Aggregate::Min => self.keep_if(term, Ordering::Less),
            Aggregate::Max => self.keep_if(term, Ordering::Greater),
            Aggregate::Concatenation(separator) => {
                if self.count > 0 {
                    append(&mut self.text, separator)?;
                }
                append(&mut self.text, argument.text(0)?.0)?;
            }
        }
        Ok(())
    }

    fn keep_if(&mut self, term: TermRef<'_>, wanted: Ordering) {
        if self.extreme.as_ref().is_none_or(|best| order(term, best.as_ref()) == wanted) {
            self.extreme = Some(term.into_owned());
        }
    }
}
