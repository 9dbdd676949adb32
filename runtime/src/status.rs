use std::process::ExitCode;

/// The exit statuses of lshc and of the programs that it builds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// All is well.
    Success = 0,
    /// The program is rejected, or the data does not conform.
    Rejected = 1,
    /// Wrong usage, or an input that cannot be read or processed.
    BadInput = 2,
    /// The program failed while running.
    Failed = 3,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}
