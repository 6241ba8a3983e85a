//! The options of a request.

use std::time::Duration;

use super::content::Content;
use super::{Code, Error, Field, Kind, Scale, limits};
use crate::solve::{Options, Problem, Sense, find_algorithm};

const TIME_LIMIT: Field = Field {
    name: "time_limit_ms",
    kind: Kind::Count(0, limits::TIME_LIMIT_MS),
    about: "From the last byte of the request to the first of the answer; 2000 by default.",
};
const ALGORITHM: Field = Field {
    name: "algorithm",
    kind: Kind::Text,
    about: "`auto` (the default), or the name of one algorithm to run alone.",
};
const SEED: Field =
    Field { name: "seed", kind: Kind::Count(0, u64::MAX), about: "Seeds every random choice; 0 by default." };
const THREADS: Field =
    Field { name: "threads", kind: Kind::NATURAL, about: "An upper limit on threads; the free ones by default." };
const MAX_ITERATIONS: Field = Field {
    name: "max_iterations",
    kind: Kind::Count(0, i64::MAX as u64),
    about: "A budget of work. The same request and seed, stopped by it, give the same solution.",
};
const TARGET: Field = Field { name: "target", kind: Kind::Number, about: "Stop once the objective is this good." };
const STALL: Field = Field {
    name: "stall_ms",
    kind: Kind::Count(1, limits::TIME_LIMIT_MS),
    about: "Stop after this long with no better solution.",
};
const EPSILON: Field =
    Field { name: "epsilon", kind: Kind::Positive, about: "For `tree-ptas`: the excess allowed; 0.1 by default." };
const ALPHA: Field = Field {
    name: "alpha",
    kind: Kind::Fraction,
    about: "For `adamy-erlebach`: the share of the capacity up to which a request is small; 1/3 by default.",
};

const EXPLAIN: Field = Field {
    name: "explain",
    kind: Kind::Flag,
    about: "Also name the items that alone need the answer's `bound`. That gets up to 40% of the time limit.",
};

pub(crate) const OPTIONS: &[Field] =
    &[TIME_LIMIT, ALGORITHM, SEED, THREADS, MAX_ITERATIONS, TARGET, STALL, EXPLAIN, EPSILON, ALPHA];

/// The options for the solver, whose objective counts in units of `scale`.
pub(crate) fn read<P: Problem>(content: &mut Content, scale: Scale) -> Result<Options, Error> {
    let Content { options: settings, warnings, .. } = content;
    let defaults = Options::default();
    let algorithm = settings.text(&ALGORITHM).unwrap_or(&defaults.algorithm).to_owned();
    if find_algorithm::<P>(&algorithm).is_err() {
        let known = P::ALGORITHMS.iter().map(|algorithm| algorithm.name);
        return Err(
            Error::unknown(Code::UnknownAlgorithm, "algorithm", &algorithm, known).at(settings.place(&ALGORITHM))
        );
    }
    for (option, user) in [(&EPSILON, "tree-ptas"), (&ALPHA, "adamy-erlebach")] {
        if settings.has(option) && algorithm != user {
            warnings.ignored(format!("{} was ignored, as only the algorithm {user} uses it", option.name));
        }
    }
    let explain = settings.flag(&EXPLAIN) == Some(true);
    if explain && P::BOTTLENECK.is_none() {
        warnings.ignored(format!("explain was ignored, as {} names no bottleneck", P::NAME));
    }
    let in_units = |target| match scale.units_as_written(target) {
        Some(units) => units,
        None if P::SENSE == Sense::Minimize => scale.floor(target),
        None => scale.ceil(target),
    };
    Ok(Options {
        time_limit: settings.count(&TIME_LIMIT).map_or(defaults.time_limit, Duration::from_millis),
        algorithm,
        seed: settings.count(&SEED).unwrap_or(defaults.seed),
        threads: settings.count(&THREADS).map(|threads| threads as usize),
        max_iterations: settings.count(&MAX_ITERATIONS),
        target: settings.number(&TARGET).map(in_units),
        stall: settings.count(&STALL).map(Duration::from_millis),
        epsilon: settings.number(&EPSILON).map_or(defaults.epsilon, |epsilon| epsilon.to_f64()),
        alpha: settings.number(&ALPHA).map_or(defaults.alpha, |alpha| alpha.to_f64()),
        explain,
        ..defaults
    })
}
