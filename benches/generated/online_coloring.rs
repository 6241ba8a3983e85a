//! What it costs not to see ahead: the online algorithms beside `auto`.

use chromasched::online_coloring::Instance;

use crate::instances::{random, spans, uniform};
use crate::table::{options, row};

const CAPACITY: i64 = 100;

pub fn run() {
    let random = &mut random();
    for (name, weights) in [
        ("100,000 full requests", vec![CAPACITY; 100_000]),
        ("100,000 requests of any size", uniform(random, 100_000, CAPACITY)),
        ("1,000 requests up to half the capacity", uniform(random, 1000, CAPACITY / 2)),
    ] {
        let live = spans(random, weights.len(), weights.len() as i64, 400);
        let instance = Instance::new(live.into_iter().zip(weights), CAPACITY).expect("the requests fit");
        for algorithm in ["auto", "first-fit", "kierstead-trotter", "adamy-erlebach"] {
            row(name, &options(algorithm, 3000), |options| instance.solve(options));
        }
    }
}
