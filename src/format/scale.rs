//! The way between exact numbers and the integers that solvers work on.

use super::Decimal;
use super::decimal::{MOST_PLACES, power_of_ten, rounded_quotient, without_zeros};
use crate::problems::amounts::gcd;

/// A unit of 1 / (10^`places` × `per`), in which solvers count. `per` is above 1 only where times are fractions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Scale {
    places: u8,
    per: u32,
}

impl Scale {
    pub const WHOLE: Self = Self { places: 0, per: 1 };

    /// The coarsest scale that holds all the numbers exactly. Decimals count in their last place.
    pub fn fitting(numbers: impl IntoIterator<Item = Decimal>) -> Self {
        numbers.into_iter().map(|number| Self { places: number.places, per: number.per }).fold(Self::WHOLE, Self::join)
    }

    /// The coarsest scale that holds all that either does.
    #[inline]
    pub fn join(self, other: Self) -> Self {
        if self.per == other.per {
            return Self { places: self.places.max(other.places), per: self.per };
        }
        let [one, other] = [self, other].map(|scale| scale.denominator() as u128);
        let (places, per) = without_zeros(one / gcd(one, other) * other);
        Self { places, per }
    }

    /// The scale of products of a number on this scale and a decimal on the other.
    pub fn times(self, other: Self) -> Self {
        Self { places: self.places + other.places, per: self.per * other.per }
    }

    fn denominator(self) -> i128 {
        power_of_ten(self.places) * i128::from(self.per)
    }

    /// The number in this scale's units, unless it is too fine or too large for that.
    #[inline]
    pub fn units(self, number: Decimal) -> Option<i64> {
        if self.per == number.per && self.places >= number.places {
            return number.digits.checked_mul(10i64.pow((self.places - number.places).into()));
        }
        Some(self.floor(number)).filter(|&units| self.number(units) == number)
    }

    /// The most units that do not exceed the number: right for a limit from above. Saturates.
    pub fn floor(self, number: Decimal) -> i64 {
        let units = (i128::from(number.digits) * self.denominator()).div_euclid(number.denominator());
        units.clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    /// The fewest units that reach the number. Saturates.
    pub fn ceil(self, number: Decimal) -> i64 {
        let floor = self.floor(number);
        floor.saturating_add((self.number(floor) < number).into())
    }

    #[inline]
    pub fn number(self, units: i64) -> Decimal {
        if self.per == 1 { Decimal::new(units, self.places) } else { Decimal::fraction(units, self.places, self.per) }
    }

    /// The mean of so many numbers whose units add up to `total`: to six places, or in units if it is too large for that.
    pub fn mean(self, total: i128, count: usize) -> Decimal {
        let count = count.max(1) as i128;
        Decimal::quotient(total, count * self.denominator())
            .unwrap_or_else(|| self.number(rounded_quotient(total, count) as i64))
    }

    /// The units of a number that may have been rounded as it was written, as the thirds in our own answers are.
    pub fn units_as_written(self, number: Decimal) -> Option<i64> {
        self.units(number).or_else(|| self.rounding_to(number)).or_else(|| self.rounding_to(number.to_six_places()))
    }

    /// The units that come to a decimal when they are rounded to its places, or to six.
    fn rounding_to(self, decimal: Decimal) -> Option<i64> {
        let units = i64::try_from(decimal.times(self.denominator())).ok().filter(|_| decimal.per == 1)?;
        let last_place = power_of_ten(decimal.places.max(MOST_PLACES));
        (self.number(units).times(last_place) == decimal.times(last_place)).then_some(units)
    }

    /// What a time in a plan stands for, where the request's times are on this scale. A plan that was made from another
    /// may be finer than its request, so 0.833333 is five sixths even on a scale of thirds.
    pub fn intended(self, time: Decimal) -> Decimal {
        if self.units(time).is_some() {
            return time;
        }
        if self.per == 1 || time.per > 1 {
            return time.to_six_places();
        }
        let mut ever_finer = (self.places..=self.places.max(MOST_PLACES)).map(|places| Self { places, ..self });
        ever_finer.find_map(|scale| Some(scale.number(scale.rounding_to(time)?))).unwrap_or(time.to_six_places())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn read(text: &str) -> Decimal {
        text.parse().unwrap()
    }

    #[test]
    fn a_tenth_and_two_tenths_make_three_tenths() {
        let scale = Scale::fitting([read("0.1"), read("0.2")]);
        let sum = scale.units(read("0.1")).unwrap() + scale.units(read("0.2")).unwrap();
        assert_eq!(serde_json::to_string(&scale.number(sum)).unwrap(), "0.3");
        assert_eq!((scale.floor(read("0.25")), scale.ceil(read("0.25")), scale.units(read("0.25"))), (2, 3, None));
    }

    proptest! {
        #[test]
        fn times_add_up_exactly_and_read_back_as_they_are_written(
            counts in prop::collection::vec(0..100_000i128, 1..5),
            step in prop::sample::select(vec![1_000, 1_000_000, 250_000_000, 1_000_000_000, 20_000_000_000]),
            unit in prop::sample::select(vec![1, 60, 3600, 86_400]),
        ) {
            let time = |count: i128| Decimal::of_time(count * step, unit * 1_000_000_000).unwrap();
            let scale = Scale::fitting(counts.iter().copied().map(time));
            let total: i64 = counts.iter().map(|&count| scale.units(time(count)).unwrap()).sum();
            prop_assert_eq!(scale.number(total), time(counts.iter().sum()));

            let written = Decimal::finely(&scale.number(total).to_string()).unwrap();
            prop_assert_eq!(scale.units_as_written(written), Some(total));
            prop_assert_eq!(scale.intended(written), scale.number(total));
        }
    }
}
