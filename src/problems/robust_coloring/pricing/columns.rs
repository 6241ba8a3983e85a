//! Pricing: the batches whose groups earn more than they cost, on average over the scenarios. Exact, in integers, by
//! branch and bound with a cover by cliques as the bound.

use std::cmp::Reverse;

use itertools::Itertools;

use super::node::{Node, Set, members};
use crate::solve::{Budget, Step};

/// A group that earns something, with its weight in each scenario times that scenario's share.
struct Offer {
    vertices: Set,
    price: i128,
    costs: Vec<i128>,
    /// The offers that it conflicts with.
    rivals: Set,
}

struct Search<'a> {
    offers: Vec<Offer>,
    profit: i128,
    found: Vec<Set>,
    budget: &'a Budget,
}

/// The largest profit of any batch, at least 0, and batches of ever larger profit up to that.
pub(super) fn most_profitable(
    node: &Node,
    prices: &[i128],
    costs: impl Fn(Set) -> Vec<i128>,
    budget: &Budget,
) -> Step<(i128, Vec<Set>)> {
    let earning = node.groups.iter().zip(prices).filter(|(_, price)| **price > 0);
    let earning = earning.sorted_by_key(|(_, price)| Reverse(**price)).collect_vec();
    let offers = earning.iter().map(|&(group, &price)| {
        let rivals =
            earning.iter().positions(|(other, _)| other.vertices & group.conflicts != 0).map(|at| 1 << at).sum();
        Offer { vertices: group.vertices, price, costs: costs(group.vertices), rivals }
    });
    let mut search = Search { offers: offers.collect(), profit: 0, found: Vec::new(), budget };
    search.extend(0, 0, &costs(0), (0..earning.len()).map(|at| 1 << at).sum())?;
    Ok((search.profit, search.found))
}

impl Search<'_> {
    /// Recurses once for each member of the batch, so at most 128 deep.
    fn extend(&mut self, batch: Set, earned: i128, costs: &[i128], mut candidates: Set) -> Step {
        let profit = earned - costs.iter().sum::<i128>();
        if profit > self.profit {
            self.profit = profit;
            self.found.push(batch);
        }
        while let Some(at) = members(candidates).next().filter(|_| profit + self.most_earned(candidates) > self.profit)
        {
            self.budget.spend(60 + 8 * (costs.len() + candidates.count_ones() as usize))?;
            candidates &= !(1 << at);
            let offer = &self.offers[at];
            let raised = costs.iter().zip(&offer.costs).map(|(&cost, &own)| cost.max(own)).collect_vec();
            let is_free = raised == costs && candidates & offer.rivals == 0;
            self.extend(batch | offer.vertices, earned + offer.price, &raised, candidates & !offer.rivals)?;
            if is_free {
                break;
            }
        }
        Ok(())
    }

    /// A batch takes at most one offer from each clique, and the first of a clique has its highest price.
    fn most_earned(&self, mut candidates: Set) -> i128 {
        let mut earned = 0;
        while let Some(first) = members(candidates).next() {
            earned += self.offers[first].price;
            let mut joinable = candidates;
            while let Some(member) = members(joinable).next() {
                candidates &= !(1 << member);
                joinable &= self.offers[member].rivals;
            }
        }
        earned
    }
}
