//! The attributes of an `assert-soft`, in the forms that Z3 reads wherever there is one.

use num_traits::{One, Signed};

use crate::smtlib::symbol::{is_writable, quote};
use crate::{BigInt, BigRational, Term};

/// Each attribute starts with a space.
pub(super) fn soft_attributes(weight: &BigRational, group: &str) -> String {
    let mut attributes = String::new();
    if !weight.is_one() {
        put!(attributes, " :weight {}", decimal(weight).unwrap_or_else(|| Term::from(weight.clone()).to_string()));
    }
    if !group.is_empty() {
        put!(attributes, " :id {}", quote(&escaped(group)));
    }
    attributes
}

/// `number` in decimal digits, if they come to an end.
fn decimal(number: &BigRational) -> Option<String> {
    if number.is_integer() {
        return Some(number.to_string());
    }
    // A denominator has fewer twos and fives than bits.
    let places = usize::try_from(number.denom().bits()).ok()?;
    let scaled = number.abs() * num_traits::pow(BigInt::from(10), places);
    if !scaled.is_integer() {
        return None;
    }
    let digits = format!("{}{scaled}", "0".repeat(places));
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let whole = Some(whole.trim_start_matches('0')).filter(|whole| !whole.is_empty()).unwrap_or("0");
    Some(format!("{}{whole}.{}", if number.is_negative() { "-" } else { "" }, fraction.trim_end_matches('0')))
}

/// `name` with codes for the characters that no symbol can hold.
pub(crate) fn escaped(name: &str) -> String {
    if name.chars().all(is_writable) {
        return name.into();
    }
    let mut text = String::new();
    for character in name.chars() {
        if is_writable(character) && character != '%' {
            text.push(character);
        } else {
            put!(text, "%{:x};", u32::from(character));
        }
    }
    text
}
