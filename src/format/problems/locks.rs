//! Timetabling's locks: the resources whose stated limit is 1, and whose holders therefore overlap.
//!
//! The solver takes a resource for a lock if its limit is one unit. But a resource counts in the last decimal place of its
//! amounts, so a limit of 1.5 or 0.1 may be one unit, and a limit of 1 may be ten. Here the two are made to agree.

use itertools::Itertools;

use crate::format::jobs::Stock;
use crate::format::warning::Warnings;
use crate::format::{Error, limits};
use crate::scheduling::timetabling::Job;

/// What the request charges for an overlap.
#[derive(Clone, Copy)]
pub(super) struct Pricing {
    pub has_clash_cost: bool,
    pub has_spread: bool,
}

/// A job with the amount that it holds.
type Holder = (usize, i64);

/// What is done to the amounts of one resource.
#[derive(Clone, Copy)]
enum Recount {
    Keep,
    /// To get a limit that is no lock's away from one unit.
    Double,
    /// Any part of this many units takes up the whole lock.
    RoundUpTo(i64),
}

/// Restates the resources so that exactly those of limit 1 make their holders overlap.
pub(super) fn restate(
    jobs: &mut [Job],
    stock: &mut Stock,
    pricing: Pricing,
    warnings: &mut Warnings,
) -> Result<(), Error> {
    let is_held_in_parts = |resource: usize| stock.has_unit_limit[resource] && stock.limits[resource] > 1;
    let held = jobs.iter().enumerate().flat_map(|(at, job)| job.resources.iter().map(move |&held| (at, held)));
    let in_parts = held.filter(|&(_, (resource, amount))| amount > 0 && is_held_in_parts(resource));
    let mut holders = in_parts.map(|(job, (resource, amount))| (resource, (job, amount))).into_group_map();

    let mut recounts = vec![Recount::Keep; stock.limits.len()];
    let mut added_uses = 0;
    for (resource, recount) in recounts.iter_mut().enumerate() {
        let limit = stock.limits[resource];
        if !stock.has_unit_limit[resource] && limit == 1 {
            *recount = Recount::Double;
            stock.limits[resource] = 2;
        }
        let Some(holders) = holders.remove(&resource) else { continue };
        let two_fit = holders.iter().map(|&(_, amount)| i128::from(amount)).k_smallest(2).sum::<i128>() <= limit.into()
            && holders.len() > 1;
        if pricing.has_clash_cost || !two_fit {
            *recount = Recount::RoundUpTo(limit);
            stock.limits[resource] = 1;
        } else if pricing.has_spread {
            lock_out_in_pairs(jobs, stock, resource, &holders, &mut added_uses)?;
        }
        if pricing.has_clash_cost && two_fit && warnings.is_first_about("lock", &stock.names[resource]) {
            warnings.ambiguous(format!(
                "under clash_cost any two jobs that hold the resource {} overlap, as its limit is 1, though some would fit \
                together; to let them share it, count it in a smaller unit, with a limit such as 100",
                stock.names[resource]
            ));
        }
    }
    for (resource, amount) in jobs.iter_mut().flat_map(|job| &mut job.resources) {
        match recounts.get(*resource) {
            Some(Recount::Double) => *amount = amount.saturating_mul(2),
            Some(&Recount::RoundUpTo(whole)) => *amount = (*amount as u64).div_ceil(whole as u64) as i64,
            Some(Recount::Keep) | None => {}
        }
    }
    Ok(())
}

/// Where some holders may share a slot, the limit stays a hard one. Further locks of the same name then make just those
/// pairs overlap that it keeps apart: any two large holders, and a large one with each small one that does not fit beside it.
fn lock_out_in_pairs(
    jobs: &mut [Job],
    stock: &mut Stock,
    resource: usize,
    holders: &[Holder],
    added_uses: &mut usize,
) -> Result<(), Error> {
    let limit = stock.limits[resource];
    let mut new_lock = || {
        stock.limits.push(1);
        stock.has_unit_limit.push(true);
        stock.names.push(stock.names[resource].clone());
        stock.limits.len() - 1
    };
    let by_amount = holders.iter().copied().sorted_by_key(|&(_, amount)| amount).collect_vec();
    let (small, large) = by_amount.split_at(by_amount.partition_point(|&(_, amount)| amount <= limit / 2));
    let among_large = new_lock();
    for alike in large.chunk_by(|one, other| one.1 == other.1) {
        let crowded_out = &small[small.partition_point(|&(_, amount)| amount <= limit - alike[0].1)..];
        *added_uses += crowded_out.len();
        limits::RESOURCE_USES.admit(*added_uses)?;
        // Jobs that hold none of a lock overlap with its readers, and not with one another.
        let against_small = new_lock();
        for &(job, _) in alike {
            jobs[job].resources.extend([(among_large, 1), (against_small, 0)]);
        }
        for &(job, _) in crowded_out {
            jobs[job].reads.push(against_small);
        }
    }
    Ok(())
}
