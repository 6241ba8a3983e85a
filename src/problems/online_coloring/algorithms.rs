//! The table of algorithms, and the three that never look ahead.

use super::first_fit::first_fit;
use super::{Instance, auto};
use crate::problems::kierstead_trotter::online_colors;
use crate::solve::{Algorithm, Guarantee, Halt, Run};

pub(super) const ALGORITHMS: &[Algorithm<Instance>] = &[
    Algorithm {
        name: "auto",
        applies_to: "any requests, all known in advance",
        guarantee: "a proved bound",
        complexity: "the time limit",
        reference: "",
        supports: &[],
        run: auto::auto,
    },
    Algorithm {
        name: "first-fit",
        applies_to: "any requests, online",
        guarantee: "8 if all are over half the capacity; 16/(1 − s) + 1 if none is over a share s < 1 of it",
        complexity: "O(log n) for each colour tried",
        reference: "Raman 2007, theorems 2.2.4 and 2.3.1",
        supports: &[],
        run: |instance, run| split(instance, run, "first-fit", |_| true),
    },
    Algorithm {
        name: "kierstead-trotter",
        applies_to: "any requests, online; each is treated as full",
        guarantee: "3 if all are over half the capacity; 3k if at most k fit one colour at once",
        complexity: "O(log n) for each 16 levels",
        reference: "Raman 2007, 3.3.1",
        supports: &[],
        run: |instance, run| split(instance, run, "kierstead-trotter", |_| false),
    },
    Algorithm {
        name: "adamy-erlebach",
        applies_to: "any requests, online",
        guarantee: "30 times the optimum, plus 1, at `alpha` 1/3",
        complexity: "O(log n) for each colour tried",
        reference: "Raman 2007, theorem 2.3.2",
        supports: &[],
        run: |instance, run| split(instance, run, "adamy-erlebach", |share| share <= run.options.alpha),
    },
];

/// The scheme of Adamy and Erlebach (2003), of which the other two are the extremes: first-fit for the requests whose
/// share of the capacity is small, and Kierstead and Trotter's rule, on colours of its own, for the rest.
fn split(
    instance: &Instance,
    run: &Run<Instance>,
    name: &'static str,
    is_small: impl Fn(f64) -> bool,
) -> Result<Guarantee, Halt> {
    let (small, large): (Vec<u32>, Vec<u32>) =
        instance.arrivals().into_iter().partition(|&at| is_small(instance.share(at as usize)));
    let mut labels = vec![None; instance.len()];
    first_fit(instance, &small, &mut labels, run.budget)?;
    for (&request, color) in large.iter().zip(online_colors(instance.spans(), &large, run.budget)?) {
        labels[request as usize] = Some(small.len() as u32 + color);
    }
    instance.offer(run.incumbent, name, &labels);
    let ratio = first_fit_ratio(instance, &small).map(|ratio| ratio + kierstead_trotter_ratio(instance, &large));
    Ok(ratio.and_then(|ratio| u32::try_from(ratio.max(1)).ok()).map(f64::from))
}

/// A whole number of times the optimum that first-fit keeps to on these requests; 0 if there are none.
fn first_fit_ratio(instance: &Instance, requests: &[u32]) -> Option<i128> {
    let weights = requests.iter().map(|&request| i128::from(instance.weights()[request as usize]));
    let (Some(lightest), Some(heaviest)) = (weights.clone().min(), weights.max()) else { return Some(0) };
    let capacity = i128::from(instance.capacity());
    if 2 * lightest > capacity {
        return Some(8);
    }
    // The theorem's one extra colour is at most one more time the optimum.
    let spare = capacity - heaviest;
    (spare > 0).then(|| (16 * capacity + spare - 1) / spare + 1)
}

/// The same for Kierstead and Trotter's rule: 3 colours for each member of the largest clique, of which the optimum
/// can put only so many on one colour.
fn kierstead_trotter_ratio(instance: &Instance, requests: &[u32]) -> i128 {
    let lightest = requests.iter().map(|&request| instance.weights()[request as usize]).min();
    lightest.map_or(0, |lightest| 3 * i128::from(instance.capacity() / lightest))
}
