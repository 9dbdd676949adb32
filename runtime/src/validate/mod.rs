//! The SHACL Core validator.

mod blame;
mod causes;
mod classes;
mod conformance;
mod fixpoint;
mod incremental;
mod offenders;
mod results;
mod sparql;
mod targets;
mod unmet;
mod watchlist;

pub(crate) use causes::{Cause, Symptom};
pub(crate) use conformance::{Conformance, Memo};
pub(crate) use incremental::{Edit, Lapse, lapses, recheck};
pub(crate) use results::report;
pub(crate) use watchlist::Watchlist;

use crate::bound::BoundGraph;
use crate::schema::Schema;
use crate::{Data, Report, Result};

/// Validates by the standard, whatever the severities.
pub fn validate(schema: &Schema, data: Data<'_>) -> Result<Report> {
    report(&BoundGraph::new(schema, data))
}
