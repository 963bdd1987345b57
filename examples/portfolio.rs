//! Races every installed solver on factoring a number.

use satisfiability::Portfolio;
use satisfiability::prelude::*;

pub(crate) fn main() -> satisfiability::Result<()> {
    let members = Backend::installed().iter().map(Backend::start).collect::<Result<Vec<_>, _>>()?;
    let mut race = Portfolio::new(members)?;

    let (p, q) = (BitVec::<16>::var("p"), BitVec::<16>::var("q"));
    race.assert(p.ugt(1) & p.ule(&q) & !p.umul_overflows(&q))?;
    for number in [60_491_u32, 47_053] {
        let model = race.solve((&p * &q).eq(number))?.expect("the number is composite");
        let (p, q): (u32, u32) = (model.eval(&p)?.to_unsigned()?, model.eval(&q)?.to_unsigned()?);
        println!("{number} = {p} × {q}, says {}", race.winner().expect("someone answered").1);
        assert_eq!(p * q, number);
    }
    Ok(())
}
