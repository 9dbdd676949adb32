//! The commands that take shapes.

use super::Console;
use crate::driver::Outcome;
use clap::Args;
use lshc_runtime::internal::{DataOptions, ReportFormat, Status, print, validate};
use std::path::PathBuf;

#[derive(Args)]
pub(super) struct Validate {
    /// A shapes graph; repeat it to merge several
    #[arg(long, value_name = "FILE", required = true)]
    shapes: Vec<PathBuf>,
    #[command(flatten)]
    data: DataOptions,
    /// How to print the report
    #[arg(long, value_enum, default_value_t = ReportFormat::Text)]
    format: ReportFormat,
    /// Succeed if every result is a warning or a note
    #[arg(long)]
    allow_warnings: bool,
}

impl Validate {
    pub fn run(self, console: &mut Console) -> Outcome<Status> {
        let shapes = console.read(|it| it.shapes(&self.shapes, self.data.base.as_deref()))?;
        let report = validate(&shapes.schema, self.data.read()?)?;
        let passes = report.conforms() || self.allow_warnings && report.admits();
        Ok(match print(|out| report.write(self.format, out)) {
            Status::Success if !passes => Status::Rejected,
            status => status,
        })
    }
}
