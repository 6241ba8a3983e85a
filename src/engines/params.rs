//! Tuning parameters, which a sweep or an ablation sets without an edit to the source.
//!
//! [`params!`] declares a struct with its defaults under the name of a *section*. The environment variable
//! `CHROMASCHED_PARAMS` overrides any of them, as in `max_coloring.extraction.enabled=false,annealing.stages=12`. It is
//! read once, so a parameter costs an inner loop no more than any other field.

use std::fmt::Debug;
use std::ops::Range;
use std::str::FromStr;
use std::sync::LazyLock;

const VARIABLE: &str = "CHROMASCHED_PARAMS";

/// Declares a struct of parameters. A field is a number, a `bool`, a range such as `3..10`, or a group.
///
/// A *section* has a name and defaults, and `get()` returns it with the overrides applied:
///
/// ```text
/// params! {
///     pub(super) struct Params in "edge_coloring.tabu" {
///         /// The most Kempe chains that one move follows.
///         chains: usize = 24,
///     }
/// }
/// ```
///
/// A *group* has neither. An engine declares one, and each of its users makes it a field with defaults of its own.
macro_rules! params {
    (
        $(#[$meta:meta])*
        $visibility:vis struct $name:ident in $section:literal {
            $($(#[$field_meta:meta])* $field:ident: $type:ty = $default:expr,)+
        }
    ) => {
        $crate::engines::params! {
            $(#[$meta])*
            $visibility struct $name { $($(#[$field_meta])* $field: $type,)+ }
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)+ }
            }
        }

        impl $name {
            /// The defaults, with the overrides of the environment.
            pub fn get() -> &'static Self {
                static PARAMS: std::sync::OnceLock<$name> = std::sync::OnceLock::new();
                PARAMS.get_or_init(|| $crate::engines::params::overridden($section))
            }
        }

        inventory::submit! {
            $crate::engines::params::Section { name: $section, defaults: || Box::new($name::default()) }
        }
    };
    (
        $(#[$meta:meta])*
        $visibility:vis struct $name:ident { $($(#[$field_meta:meta])* $field:ident: $type:ty,)+ }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone)]
        $visibility struct $name {
            $($(#[$field_meta])* pub $field: $type,)+
        }

        impl $crate::engines::params::Tree for $name {
            fn visit(&mut self, name: &str, visitor: &mut $crate::engines::params::Visitor) {
                $($crate::engines::params::visit_field(&mut self.$field, name, stringify!($field), visitor);)+
            }
        }
    };
}
pub(crate) use params as declare;

/// One parameter.
pub(crate) trait Value: Debug {
    /// Takes the value that `text` spells, and returns whether it spells one.
    fn assign(&mut self, text: &str) -> bool;
}

/// A parameter, or a struct of them.
pub(crate) trait Tree {
    /// Shows each parameter to the visitor under its full name, which starts with `name`.
    fn visit(&mut self, name: &str, visitor: &mut Visitor);
}

pub(crate) type Visitor<'a> = dyn FnMut(&str, &mut dyn Value) + 'a;

pub(crate) fn visit_field(tree: &mut dyn Tree, parent: &str, field: &str, visitor: &mut Visitor) {
    tree.visit(&format!("{parent}.{field}"), visitor);
}

impl<T: Value> Tree for T {
    fn visit(&mut self, name: &str, visitor: &mut Visitor) {
        visitor(name, self);
    }
}

macro_rules! parsed_values {
    ($($type:ty),+) => {$(
        impl Value for $type {
            fn assign(&mut self, text: &str) -> bool {
                let Some(value) = parse(text) else { return false };
                *self = value;
                true
            }
        }
    )+};
}

parsed_values!(bool, u16, u32, u64, usize, i32, i64, f32, f64);

/// Refuses NaN, which is the one value that has no order.
fn parse<T: FromStr + PartialOrd>(text: &str) -> Option<T> {
    text.parse().ok().filter(|value: &T| value.partial_cmp(value).is_some())
}

impl<T: FromStr + PartialOrd + Debug> Value for Range<T> {
    fn assign(&mut self, text: &str) -> bool {
        let Some((start, end)) = text.split_once("..") else { return false };
        match (parse(start), parse(end)) {
            (Some(start), Some(end)) if start <= end => *self = start..end,
            _ => return false,
        }
        true
    }
}

/// Every section registers itself, so that a name can be judged before the search that owns it has run.
pub(crate) struct Section {
    pub name: &'static str,
    pub defaults: fn() -> Box<dyn Tree>,
}

inventory::collect!(Section);

fn visit_defaults(visitor: &mut Visitor) {
    for section in inventory::iter::<Section> {
        (section.defaults)().visit(section.name, visitor);
    }
}

/// Every parameter as `name=default`, in order of name.
fn listing() -> Vec<String> {
    let mut lines = Vec::new();
    visit_defaults(&mut |name, value| lines.push(format!("{name}={value:?}")));
    lines.sort_unstable();
    lines
}

/// Names with the text of their new values, all of which are known to fit.
#[derive(Debug)]
pub(crate) struct Overrides(Vec<(String, String)>);

impl Overrides {
    /// Those of the environment, or what is wrong with them.
    pub fn of_environment() -> Result<&'static Self, &'static str> {
        static OVERRIDES: LazyLock<Result<Overrides, String>> = LazyLock::new(|| {
            let text = std::env::var_os(VARIABLE).unwrap_or_default();
            Overrides::parse(&text.to_string_lossy()).map_err(|error| format!("{VARIABLE}: {error}"))
        });
        OVERRIDES.as_ref().map_err(String::as_str)
    }

    fn parse(text: &str) -> Result<Self, String> {
        let mut overrides = Vec::new();
        for entry in text.split(',').map(str::trim).filter(|entry| !entry.is_empty()) {
            let (name, text) = entry.split_once('=').unwrap_or((entry, ""));
            let mut verdict = None;
            visit_defaults(&mut |known, value| {
                if known == name {
                    verdict = Some((value.assign(text), format!("{value:?}")));
                }
            });
            match verdict {
                Some((true, _)) => overrides.push((name.to_owned(), text.to_owned())),
                Some((false, default)) => return Err(format!("{name} takes a value such as {default}, not {text:?}")),
                None => return Err(format!("{name} is none of the parameters, which are\n{}", listing().join("\n"))),
            }
        }
        Ok(Self(overrides))
    }

    fn apply(&self, section: &str, params: &mut dyn Tree) {
        params.visit(section, &mut |name, value| {
            for (_, text) in self.0.iter().filter(|(overridden, _)| overridden == name) {
                value.assign(text);
                tracing::info!(name, ?value, "a parameter is overridden");
            }
        });
    }
}

/// The defaults of a section, with the overrides of the environment.
///
/// # Panics
/// If any override is wrong, since an experiment must not run on the defaults unnoticed.
pub(crate) fn overridden<P: Tree + Default>(section: &str) -> P {
    let mut params = P::default();
    match Overrides::of_environment() {
        Ok(overrides) => overrides.apply(section, &mut params),
        Err(error) => panic!("{error}"),
    }
    params
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    params! {
        struct Group {
            tenure: Range<u64>,
        }
    }

    params! {
        struct Params in "test" {
            enabled: bool = true,
            share: f64 = 0.5,
            group: Group = Group { tenure: 3..10 },
        }
    }

    #[test]
    fn overrides_reach_their_fields_and_no_others() {
        let mut params = Params::get().clone();
        Overrides::parse("test.enabled=false, test.group.tenure=1..4,").unwrap().apply("test", &mut params);
        assert_eq!((params.enabled, params.share, params.group.tenure), (false, 0.5, 1..4));
    }

    #[test]
    fn an_unknown_name_is_refused_with_the_list_of_all() {
        let error = Overrides::parse("test.shares=1").unwrap_err();
        assert!(error.starts_with("test.shares is none") && error.contains("\ntest.group.tenure=3..10\n"), "{error}");
    }

    #[test]
    fn a_bad_value_is_refused() {
        for text in
            ["test.enabled", "test.enabled=1", "test.share=NaN", "test.group.tenure=4..1", "test.group.tenure=4"]
        {
            assert!(Overrides::parse(text).unwrap_err().contains("takes a value such as"), "{text}");
        }
    }

    #[test]
    fn names_are_distinct_and_each_default_can_be_read_back() {
        let lines = listing();
        assert!(lines.iter().map(|line| line.split('=').next()).all_unique());
        Overrides::parse(&lines.join(",")).unwrap();
    }

    #[test]
    fn every_setting_in_the_manual_is_accepted() {
        let words = include_str!("../../docs/engines.md").split([' ', '\n', '`']);
        let settings = words
            .map(|word| word.trim_start_matches("CHROMASCHED_PARAMS="))
            .filter(|word| word.contains('.') && word.contains('='));
        let overrides = Overrides::parse(&settings.collect_vec().join(",")).unwrap();
        assert!(overrides.0.len() >= 10);
    }
}
