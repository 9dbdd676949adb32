//! The commands that take a program.

use super::Console;
use crate::core::Parameter;
use crate::driver::{
    Cache, Failure, Options, Outcome, ShapeFiles, WithSdk, generated_crate, install_binary,
    write_folder,
};
use crate::eval::evaluate;
use clap::{Args, ValueEnum};
use lshc_runtime::internal::{Interface, RunOptions, Status, execute};
use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

#[derive(Args)]
pub(super) struct Build {
    /// The .lsh file
    program: PathBuf,
    /// Where to write [default: the program's name, in the current folder]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// What to write
    #[arg(long, value_enum, default_value_t = Emit::Binary)]
    emit: Emit,
}

#[derive(Clone, Copy, ValueEnum)]
enum Emit {
    /// A native binary
    Binary,
    /// A Cargo project
    Rust,
}

#[derive(Args)]
pub(super) struct Run {
    /// The .lsh file
    program: PathBuf,
    #[command(flatten)]
    options: RunOptions,
    /// Options for the parameters of `main`; `-- --help` lists them
    #[arg(trailing_var_arg = true, allow_hyphen_values = true, value_name = "PARAMETERS")]
    arguments: Vec<OsString>,
}

impl Build {
    pub fn run(self, console: &mut Console) -> Outcome<Status> {
        let name = self.program.file_stem().unwrap_or_default().to_string_lossy();
        match self.emit {
            Emit::Binary => {
                let program = console.read(|it| it.executable(&self.program))?;
                let output = self
                    .output
                    .unwrap_or_else(|| format!("{name}{}", env::consts::EXE_SUFFIX).into());
                install_binary(&Cache::open()?.binary(&program)?, &output)?;
            }
            Emit::Rust => {
                let options = Options { with_sdk: WithSdk::IfLibrary, ..Options::default() };
                let program = console
                    .read(|it| it.compile(Some(&self.program), &ShapeFiles::default(), &options))?;
                write_folder(
                    &generated_crate(&program, &name),
                    self.output.as_deref().unwrap_or(Path::new(&*name)),
                )?;
            }
        }
        Ok(Status::Success)
    }
}

impl Run {
    pub fn natively(self, console: &mut Console) -> Outcome<Status> {
        let program = console.read(|it| it.executable(&self.program))?;
        let binary = Cache::open()?.binary(&program)?;
        let mut command = Command::new(&binary);
        Err(Failure::io("run", &binary)(become_process(
            command.args(self.options.to_arguments()).args(self.arguments),
        )))
    }

    pub fn in_evaluator(self, console: &mut Console) -> Outcome<Status> {
        let program = console.read(|it| it.executable(&self.program))?;
        let command = program.command.as_ref().expect("an executable has a `main`");
        let about = program.definitions[&command.main].docs.trim();
        let columns = program[command.entry].ty.columns();
        let parameters: Vec<_> = command.parameters.iter().map(Parameter::for_runtime).collect();
        let interface = Interface { about, columns: &columns, parameters: &parameters };
        let command_line =
            [vec![self.program.into()], self.options.to_arguments(), self.arguments].concat();
        Ok(execute(
            command_line,
            program.schema.for_runtime(),
            &interface,
            Box::new(|dataset| evaluate(&program, command.entry, &dataset)),
        ))
    }
}

/// Hands this process over, so that signals and the exit status are the program's own.
fn become_process(command: &mut Command) -> std::io::Error {
    #[cfg(unix)]
    return std::os::unix::process::CommandExt::exec(command);
    #[cfg(not(unix))]
    match command.status() {
        Ok(status) => std::process::exit(status.code().unwrap_or(Status::Failed as i32)),
        Err(error) => error,
    }
}
