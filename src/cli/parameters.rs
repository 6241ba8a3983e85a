//! Every query parameter as a flag, made from the same tables of fields.

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use itertools::Itertools;

use crate::format::{COMMON_FIELDS, Field, Kind, OPTIONS, read};
use crate::pipeline::{ENDPOINTS, Endpoint};

/// The flags that were given, as the query parameters they stand for.
#[derive(Debug, Clone)]
pub(super) struct Parameters(pub Vec<(String, String)>);

/// Each field once, with the heading that its help goes under.
fn fields() -> impl Iterator<Item = (&'static Field, &'static str)> {
    let own = ENDPOINTS.iter().flat_map(|endpoint| endpoint.schema.fields).filter(|field| field.kind.is_scalar());
    (OPTIONS.iter().map(|field| (field, "Solving")))
        .chain(read::PARAMETERS.iter().map(|field| (field, "Reading")))
        .chain(own.map(|field| (field, "Fields of some problems")))
        .chain(COMMON_FIELDS.iter().map(|field| (field, "Times")))
        .unique_by(|(field, _)| field.name)
}

impl Args for Parameters {
    fn augment_args(command: Command) -> Command {
        let flag = |(field, heading): (&Field, &'static str)| {
            let flag = Arg::new(field.name).long(field.name.replace('_', "-")).value_name("VALUE");
            let flag = if field.kind == Kind::Flag { flag.num_args(0..=1).default_missing_value("true") } else { flag };
            flag.allow_negative_numbers(true).help(field.about).help_heading(heading)
        };
        command.args(fields().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Parameters {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |(field, _): (&Field, _)| Some((field.name.into(), matches.get_one::<String>(field.name)?.clone()));
        Ok(Self(fields().filter_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|parameters| *self = parameters)
    }
}

/// Parses the name of a problem, and lists them all in the help.
pub(super) fn problem() -> impl clap::builder::TypedValueParser<Value = &'static Endpoint> {
    use clap::builder::{PossibleValuesParser, TypedValueParser};
    let names = PossibleValuesParser::new(ENDPOINTS.iter().map(|endpoint| endpoint.name));
    names.try_map(|name| Endpoint::named(&name).ok_or("there is no such problem"))
}
