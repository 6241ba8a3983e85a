//! Exact numbers: the decimals that callers write, and the fractions that times come to in a longer unit.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;
use utoipa::openapi::{ObjectBuilder, RefOr, Type};

use super::error::excerpt;
use super::{Code, Error};
use crate::problems::amounts::gcd;

/// Numbers in a request are rounded to this many decimal places.
pub(super) const MOST_PLACES: u8 = 6;
/// A time in a plan and an amount of a unit may have this many, which tell the microseconds of a day apart.
const MOST_PLACES_OF_A_TIME: u8 = 12;

/// `digits` / (10^`places` × `per`).
///
/// Mostly `per` is 1, and there is no trailing zero after the point. It is above 1 for a time such as 40 s, which is two
/// thirds of a minute. Such a *fraction* is rounded only as it is written.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Decimal {
    pub(super) digits: i64,
    pub(super) places: u8,
    pub(super) per: u32,
    rounded: bool,
}

impl Decimal {
    pub const ZERO: Self = Self::whole(0);
    pub const ONE: Self = Self::whole(1);

    pub const fn whole(digits: i64) -> Self {
        Self { digits, places: 0, per: 1, rounded: false }
    }

    /// `digits` / 10^`places`.
    #[inline]
    pub(super) fn new(mut digits: i64, mut places: u8) -> Self {
        while places > 0 && digits % 10 == 0 {
            (digits, places) = (digits / 10, places - 1);
        }
        Self { digits, places, per: 1, rounded: false }
    }

    /// A decimal if six places hold it. Otherwise it keeps its denominator, by which it is written.
    pub(super) fn fraction(digits: i64, places: u8, per: u32) -> Self {
        let fraction = Self { digits, places, per, rounded: false };
        fraction.checked_round(MOST_PLACES).filter(|decimal| !decimal.rounded).unwrap_or(fraction)
    }

    /// `count` / 10^`places`, unless that has too many digits.
    fn of_count(count: i128, places: u8, rounded: bool) -> Option<Self> {
        let (count, places) = trimmed(count, places);
        Some(Self { digits: count.try_into().ok()?, places, per: 1, rounded })
    }

    /// `numerator` / `denominator` to six places, unless it is too large for that. The denominator must be above 0.
    pub fn quotient(numerator: i128, denominator: i128) -> Option<Self> {
        let millionths = numerator.checked_mul(power_of_ten(MOST_PLACES))?;
        Self::of_count(rounded_quotient(millionths, denominator), MOST_PLACES, millionths % denominator != 0)
    }

    /// `part` / `whole`, rounded up so that only nothing comes out as 0. `part` must not exceed `whole`.
    pub fn share(part: u64, whole: u64) -> Self {
        let millionths = u128::from(part) * power_of_ten(MOST_PLACES) as u128;
        Self::new(millionths.div_ceil(whole.max(1).into()) as i64, MOST_PLACES)
    }

    /// A length of time in a unit of at most a day, both given in nanoseconds. It is exact to the microsecond.
    pub fn of_time(nanos: i128, unit: i128) -> Result<Self, Error> {
        let (micros, unit) = (rounded_quotient(nanos, 1000), unit / 1000);
        let common = gcd(micros.unsigned_abs(), unit as u128) as i128;
        let digits = i64::try_from(micros / common).map_err(|_| {
            Error::new(Code::Overflow, "the time is too large to hold exactly; use a longer ?time_unit=")
        })?;
        let (places, per) = without_zeros((unit / common) as u128);
        Ok(Self { rounded: nanos % 1000 != 0, ..Self::fraction(digits, places, per) })
    }

    /// Reads a time of a plan or an amount of a unit, which may have more places than a request's numbers.
    pub fn finely(text: &str) -> Result<Self, Error> {
        Self::read(text, MOST_PLACES_OF_A_TIME).or_else(|_| text.parse())
    }

    /// The whole number from 0 that a text spells exactly, be it as `3.0` or `1e3`.
    pub fn count(text: &str) -> Option<u64> {
        let exact = || text.parse::<Self>().ok().filter(|number| !number.was_rounded());
        text.parse().ok().or_else(|| exact()?.as_whole()?.try_into().ok())
    }

    /// Reads `12`, `-0.5`, `.5` or `1e3`, rounding half away from zero past so many places.
    fn read(text: &str, places: u8) -> Result<Self, Error> {
        if let Ok(whole) = text.parse() {
            return Ok(Self::whole(whole));
        }
        let not_a_number = || Error::invalid(format!("expected a number such as 12 or 0.5, not {}", excerpt(text)));
        let too_large = || {
            let detail = format!("{} has too many digits to hold exactly (18 fit); use a coarser unit", excerpt(text));
            Error::new(Code::Overflow, detail)
        };
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent: i32 = exponent.parse().map_err(|_| not_a_number())?;
        let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let figures = || whole.bytes().chain(fraction.bytes());
        if figures().next().is_none() || !figures().all(|figure| figure.is_ascii_digit()) {
            return Err(not_a_number());
        }

        // The figures down to the last place kept, as a count of that place; then the rest, which only round it.
        let kept = whole.len() as i64 + i64::from(exponent) + i64::from(places);
        let mut figures = figures().map(|figure| i128::from(figure - b'0'));
        let mut count = 0i128;
        for _ in 0..kept {
            let Some(figure) = figures.next().or((count != 0).then_some(0)) else { break };
            count = count.checked_mul(10).and_then(|count| count.checked_add(figure)).ok_or_else(too_large)?;
        }
        let next = if kept < 0 { 0 } else { figures.next().unwrap_or(0) };
        let rounded = next != 0 || figures.any(|figure| figure != 0);
        let count = count.saturating_add((next >= 5).into());
        Self::of_count(if text.starts_with('-') { -count } else { count }, places, rounded).ok_or_else(too_large)
    }

    pub(super) fn denominator(self) -> i128 {
        power_of_ten(self.places) * i128::from(self.per)
    }

    /// The nearest whole number to the product with a factor below 10^19.
    pub fn times(self, factor: i128) -> i128 {
        rounded_quotient(i128::from(self.digits) * factor, self.denominator())
    }

    fn checked_round(self, places: u8) -> Option<Self> {
        let is_exact = i128::from(self.digits) * power_of_ten(places) % self.denominator() == 0;
        Self::of_count(self.times(power_of_ten(places)), places, self.rounded || !is_exact)
    }

    /// A decimal as a request would have it. A fraction stays as it is.
    pub fn to_six_places(self) -> Self {
        if self.per == 1 { self.checked_round(MOST_PLACES).unwrap_or(self) } else { self }
    }

    /// Whether it is `one` + `other`, as far as rounding lets one tell.
    pub fn is_sum_of(self, one: Self, other: Self) -> bool {
        let terms = [self, one, other];
        let may_be_rounded = terms.iter().any(|term| term.rounded || term.per > 1 || term.places > MOST_PLACES);
        let [sum, one, other] = terms.map(|term| term.times(power_of_ten(MOST_PLACES_OF_A_TIME)));
        let slack = if may_be_rounded { power_of_ten(MOST_PLACES_OF_A_TIME - MOST_PLACES) } else { 0 };
        (sum - one - other).abs() <= slack
    }

    /// Whether it was written more finely than is kept.
    pub fn was_rounded(self) -> bool {
        self.rounded
    }

    pub fn as_whole(self) -> Option<i64> {
        (self.places == 0 && self.per == 1).then_some(self.digits)
    }

    /// The nearest float: for drawing and for tuning, never for a result.
    pub fn to_f64(self) -> f64 {
        self.digits as f64 / self.denominator() as f64
    }
}

pub(super) fn power_of_ten(exponent: u8) -> i128 {
    10i128.pow(exponent.into())
}

/// Rounds half away from zero. The denominator must be above 0.
pub(super) fn rounded_quotient(numerator: i128, denominator: i128) -> i128 {
    numerator.signum() * ((numerator.abs() + denominator / 2) / denominator)
}

/// The same number, `count` / 10^`places`, with no zero at the end of its places.
fn trimmed(mut count: i128, mut places: u8) -> (i128, u8) {
    while places > 0 && count % 10 == 0 {
        (count, places) = (count / 10, places - 1);
    }
    (count, places)
}

/// The zeros at the end of a denominator, and what stands before them. That divides 2^13 × 3^3 × 5^8, the microseconds of a
/// day, and lacks either the twos or the fives, so it is below 2^24.
pub(super) fn without_zeros(mut denominator: u128) -> (u8, u32) {
    let mut zeros = 0;
    while denominator.is_multiple_of(10) {
        (denominator, zeros) = (denominator / 10, zeros + 1);
    }
    (zeros, denominator as u32)
}

impl Default for Decimal {
    fn default() -> Self {
        Self::ZERO
    }
}

impl FromStr for Decimal {
    type Err = Error;

    #[inline]
    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text, MOST_PLACES)
    }
}

/// A fraction gets six places, or as many as it takes to tell it from its neighbours of the same denominator.
impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (mut count, mut places) = (i128::from(self.digits), self.places);
        if self.per > 1 {
            places = MOST_PLACES.max(self.denominator().ilog10() as u8 + 1);
            (count, places) = trimmed(self.times(power_of_ten(places)), places);
        }
        let (size, unit) = (count.abs(), power_of_ten(places));
        let sign = if count < 0 { "-" } else { "" };
        match usize::from(places) {
            0 => write!(formatter, "{count}"),
            places => write!(formatter, "{sign}{}.{:0places$}", size / unit, size % unit),
        }
    }
}

impl Ord for Decimal {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if (self.places, self.per) == (other.places, other.per) {
            return self.digits.cmp(&other.digits);
        }
        (i128::from(self.digits) * other.denominator()).cmp(&(i128::from(other.digits) * self.denominator()))
    }
}

impl PartialOrd for Decimal {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Decimal {}

impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.as_whole() {
            Some(whole) => serializer.serialize_i64(whole),
            None => RawValue::from_string(self.to_string()).map_err(serde::ser::Error::custom)?.serialize(serializer),
        }
    }
}

/// Reads the number's own text as [`Decimal::finely`] does. A float would blur that, so it works on borrowed JSON only.
impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::finely(<&RawValue>::deserialize(deserializer)?.get()).map_err(serde::de::Error::custom)
    }
}

impl utoipa::PartialSchema for Decimal {
    fn schema() -> RefOr<utoipa::openapi::Schema> {
        ObjectBuilder::new().schema_type(Type::Number).description(Some("An exact decimal number.")).into()
    }
}

impl utoipa::ToSchema for Decimal {}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Decimal {
        text.parse().unwrap()
    }

    #[test]
    fn reads_exactly_and_rounds_past_six_places() {
        for (text, exact, rounded) in [
            ("3.0", "3", false),
            ("-.50", "-0.5", false),
            ("1.5E3", "1500", false),
            ("0e999999999", "0", false),
            ("123456789012.123456", "123456789012.123456", false),
            ("9223372036854775807.0", "9223372036854775807", false),
            ("0.30000000000000004", "0.3", true),
            ("0.9999995", "1", true),
            ("5e-7", "0.000001", true),
            ("9e-8", "0", true),
            ("1e-999999999", "0", true),
        ] {
            assert_eq!((read(text).to_string().as_str(), read(text).was_rounded()), (exact, rounded), "{text}");
        }
    }

    #[test]
    fn refuses_what_is_no_number_or_too_large() {
        let code = |text: &str| text.parse::<Decimal>().unwrap_err().code;
        assert_eq!(["", ".", "-", "1e", "1,5", "NaN", "1.2.3", "--1", "\"1\""].map(code), [Code::InvalidValue; 9]);
        assert_eq!(["1e300", "9223372036854775808", "1e999999999"].map(code), [Code::Overflow; 3]);
    }

    #[test]
    fn a_time_is_exact_and_is_rounded_only_as_it_is_written() {
        const SECOND: i128 = 1_000_000_000;
        let written = |nanos, unit| Decimal::of_time(nanos, unit * SECOND).map(|time| (time.to_string(), time.rounded));
        assert_eq!(written(90 * SECOND, 60).unwrap(), ("1.5".into(), false));
        assert_eq!(written(-40 * SECOND, 60).unwrap(), ("-0.666667".into(), false));
        assert_eq!(written(SECOND / 1000, 86_400).unwrap(), ("0.00000001".into(), false));
        assert_eq!(written(SECOND + 1, 1).unwrap(), ("1".into(), true));
        let two_thirds = Decimal::of_time(40 * SECOND, 60 * SECOND).unwrap();
        assert!(read("0.666666") < two_thirds && two_thirds < read("0.666667"));
    }
}
