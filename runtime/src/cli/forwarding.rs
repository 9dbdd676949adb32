//! An option belongs to a parameter of `main` with its name, unless the name is one of
//! [`RESERVED_OPTIONS`]. So no option that lshc gains can break a program.

use super::RunOptions;
use crate::parameter::{Parameter, RESERVED_OPTIONS};
use clap::builder::{OsStringValueParser, Resettable};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use std::ffi::{OsStr, OsString};

/// Stands for the value of an option that was given none. No argument can hold this character.
const NO_VALUE: &str = "\0";

/// The options of `lshc run` and `lshc eval`, as a command line for the program. They are read
/// before its parameters are known, so an option that a parameter may hide is taken as it comes.
#[derive(Debug)]
pub struct ForwardedOptions(pub Vec<OsString>);

/// How one of lshc's options is written for a program. No parameter has a colon in its name.
pub(super) fn long_name(name: &str, parameters: &[Parameter]) -> String {
    if parameters.iter().any(|it| it.name == name) { format!("lshc:{name}") } else { name.into() }
}

/// Renames those of lshc's options that parameters hide.
pub(super) fn make_way(command: Command, parameters: &[Parameter]) -> Command {
    command.mut_args(|option| match option.get_long().map(|name| long_name(name, parameters)) {
        Some(name) => option.long(name),
        None => option,
    })
}

impl Args for ForwardedOptions {
    fn augment_args(command: Command) -> Command {
        RunOptions::augment_args(command)
            .mut_args(|option| if can_be_hidden(&option) { uninterpreted(option) } else { option })
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for ForwardedOptions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut reserved = Vec::new();
        let mut others = Vec::new();
        for option in Self::augment_args(Command::default()).get_arguments() {
            let id = option.get_id().as_str();
            if matches.value_source(id) != Some(ValueSource::CommandLine) {
                continue;
            }
            let values = matches.get_raw(id).into_iter().flatten();
            let arguments = values.map(|value| argument(option, value));
            if can_be_hidden(option) {
                others.extend(matches.indices_of(id).into_iter().flatten().zip(arguments));
            } else {
                reserved.extend(arguments);
            }
        }
        // What is a flag to lshc may be a parameter, whose value is the first argument left over.
        others.sort();
        reserved.extend(others.into_iter().map(|(_, argument)| argument));
        Ok(Self(reserved))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

fn can_be_hidden(option: &Arg) -> bool {
    option.get_long().is_some_and(|name| !RESERVED_OPTIONS.contains(&name))
}

/// Takes any value or none, any number of times.
fn uninterpreted(option: Arg) -> Arg {
    let is_flag = !option.get_action().takes_values();
    option
        .action(ArgAction::Append)
        .value_parser(OsStringValueParser::new())
        .num_args(0..=1)
        .require_equals(is_flag)
        .allow_negative_numbers(true)
        .default_value(Resettable::Reset)
        .default_missing_value(NO_VALUE)
        .conflicts_with(Resettable::Reset)
        .requires(Resettable::Reset)
}

fn argument(option: &Arg, value: &OsStr) -> OsString {
    let mut argument = OsString::from(format!("--{}", option.get_long().unwrap_or_default()));
    if option.get_action().takes_values() && value != NO_VALUE {
        argument.push("=");
        argument.push(value);
    }
    argument
}
