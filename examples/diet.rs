//! Finds the cheapest feed that meets three needs, as exact fractions.

use satisfiability::BigRational;
use satisfiability::prelude::*;

const GRAINS: [&str; 3] = ["barley", "maize", "soy"];
const PRICES: [f64; 3] = [0.22, 0.19, 0.47];

/// What a kilogram of each grain has of a nutrient, and how much of that is needed.
const NEEDS: [([f64; 3], f64); 3] = [([11.0, 8.0, 44.0], 160.0), ([13.0, 14.0, 10.0], 120.0), ([5.0, 2.0, 6.0], 35.0)];

pub(crate) fn main() -> satisfiability::Result<()> {
    let amounts = GRAINS.map(Real::var);
    let total = |factors: [f64; 3]| sum(amounts.iter().zip(factors).map(|(amount, factor)| amount * factor));
    let price = total(PRICES);

    let mut solver = Backend::auto()?.start()?;
    solver.assert_all(amounts.iter().map(|amount| amount.ge(0)))?;
    solver.assert_all(NEEDS.map(|(contents, least)| total(contents).ge(least)))?;
    let feed = solver.minimize(&price)?.optimal().expect("a linear program with weak bounds has an optimum");
    for (grain, amount) in GRAINS.iter().zip(&amounts) {
        println!("{grain}: {} kg", feed.eval(amount)?);
    }
    let least: BigRational = feed.eval_as(&price)?;
    println!("the least price is {least}");
    assert!(solver.prove(price.ge(&least))?.is_proved());

    // With a strict bound there is no cheapest feed, and the result says what the price tends to.
    solver.assert(amounts[2].gt(3))?;
    let Optimum::Unattained(_, bound) = solver.minimize(&price)? else { panic!("more soy is never cheaper") };
    println!("with more than 3 kg of soy, it stays above {bound}");
    Ok(())
}
