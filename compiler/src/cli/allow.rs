//! `--allow`, which accepts warnings. It cannot be a global option: `diff` has one of that name,
//! and so may a program.

use super::Console;
use crate::driver::Outcome;
use clap::builder::OsStringValueParser;
use clap::{Arg, ArgAction, ArgMatches, Command};
use std::ffi::OsString;
use std::mem;

const ID: &str = "allowed_warnings";
const OPTION: &str = "--allow";
/// No parameter can hide this spelling.
const QUALIFIED: &str = "--lshc:allow";
/// Stands for the value of an option that was given none. No argument can hold this character.
const NO_VALUE: &str = "\0";

/// The values of `--allow` on a command line.
#[derive(Default)]
pub(super) struct Allowed {
    pub by_lshc: Vec<OsString>,
    /// Those after `run` or `eval`, which a parameter of `main` would take for itself.
    pub unless_hidden: Vec<OsString>,
}

/// Gives the option to lshc itself, and to each command without an `--allow` of its own.
pub(super) fn add_option(command: Command) -> Command {
    let mut option = Arg::new(ID)
        .long("allow")
        .value_name("CODE|FILE")
        .help("Accept the warnings with this code, those in this file, or `all`; may be repeated")
        .action(ArgAction::Append)
        .value_parser(OsStringValueParser::new());
    if runs_a_program(command.get_name()) {
        option = option.num_args(0..=1).default_missing_value(NO_VALUE);
        option = option.allow_negative_numbers(true);
    }
    let has_own = command.get_arguments().any(|it| it.get_long() == option.get_long());
    let command = if has_own { command } else { command.arg(option) };
    command.mut_subcommands(add_option)
}

impl Allowed {
    pub fn from_matches(matches: &ArgMatches) -> Self {
        let mut allowed = Self::default();
        let mut level = Some(("lshc", matches));
        while let Some((command, matches)) = level {
            let values = matches.try_get_many::<OsString>(ID).ok().flatten().into_iter().flatten();
            if runs_a_program(command) {
                allowed.unless_hidden.extend(values.cloned());
            } else {
                allowed.by_lshc.extend(values.cloned());
            }
            level = matches.subcommand();
        }
        allowed
    }
}

/// Checks a program that is to be run, and gives each `--allow` to its owner: it is left among the
/// program's `arguments` if `main` has such a parameter, and is lshc's if not.
pub(super) fn sharing_with_main<T>(
    arguments: &mut Vec<OsString>,
    console: &mut Console,
    check: impl FnOnce(&mut Console) -> Outcome<T>,
) -> Outcome<T> {
    let early: Vec<_> = console.session.allowed_unless_hidden.iter().map(as_argument).collect();
    for value in take(QUALIFIED, arguments) {
        console.session.allow(&value)?;
    }
    let mut others = arguments.clone();
    let late = take(OPTION, &mut others);
    console.session.allowed_unless_hidden.extend(late);
    let program = check(console)?;
    if console.session.allowed_unless_hidden.is_empty() {
        *arguments = others;
    } else {
        arguments.splice(..0, early);
    }
    Ok(program)
}

fn as_argument(value: &OsString) -> OsString {
    let mut argument = OsString::from(OPTION);
    if value != NO_VALUE {
        argument.push("=");
        argument.push(value);
    }
    argument
}

/// All that follows a program's first parameter is left unread. This takes an option out of that,
/// and gives its values.
fn take(option: &str, arguments: &mut Vec<OsString>) -> Vec<OsString> {
    let mut values = Vec::new();
    let mut rest = mem::take(arguments).into_iter();
    while let Some(argument) = rest.next() {
        let joined = argument.to_str().and_then(|it| it.strip_prefix(option)?.strip_prefix('='));
        match joined {
            Some(value) => values.push(value.into()),
            None if argument == option => {
                values.push(rest.next().unwrap_or_else(|| NO_VALUE.into()));
            }
            None => arguments.push(argument),
        }
    }
    values
}

fn runs_a_program(command: &str) -> bool {
    ["run", "eval"].contains(&command)
}
