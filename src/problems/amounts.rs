//! Whole amounts, such as weights and times: their validation, and a little arithmetic.

use std::ops::Rem;

use crate::solve::{Error, Finding};

/// Checks that there is one amount for each of `count` items and that none is negative. Returns their total, which
/// leaves room to add two such totals.
pub(super) fn check_amounts(what: &str, amounts: &[i64], count: usize) -> Result<i64, Error> {
    let invalid = |code, detail: String, item: Option<usize>| Error::Invalid(Finding::new(code, detail, item));
    if amounts.len() != count {
        return Err(invalid("wrong_length", format!("there are {} {what} for {count} items", amounts.len()), None));
    }
    let mut total = 0i64;
    for (item, &amount) in amounts.iter().enumerate() {
        if amount < 0 {
            return Err(invalid("negative", format!("{what} must be 0 or more"), Some(item)));
        }
        total = total.saturating_add(amount);
        if total >= i64::MAX / 2 {
            let detail = format!("the {what} add up to more than can be held exactly; use a coarser unit. Passed at");
            return Err(invalid("too_large", detail, Some(item)));
        }
    }
    Ok(total)
}

/// The least multiple of `step` from `value` up.
#[inline]
pub(super) fn round_up(value: i64, step: i64) -> i64 {
    if step == 1 { value } else { value + (-value).rem_euclid(step) }
}

/// The greatest common divisor, for folding from 0.
pub(crate) fn gcd<T: Copy + Eq + From<u8> + Rem<Output = T>>(mut a: T, mut b: T) -> T {
    while b != T::from(0) && a != T::from(1) {
        (a, b) = (b, a % b);
    }
    a
}
