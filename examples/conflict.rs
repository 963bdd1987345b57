//! Explains why no time suits everyone, by the wishes that clash.

use satisfiability::prelude::*;

pub(crate) fn main() -> satisfiability::Result<()> {
    let (start, end) = (Int::var("start"), Int::var("end"));
    let mut solver = Backend::auto()?.start()?;
    solver.assert_labelled("it starts at 10 or later", start.ge(10))?;
    solver.assert_labelled("it starts on an even hour", start.is_divisible_by(2))?;
    solver.assert_labelled("it lasts three hours", (&end - &start).eq(3))?;
    solver.assert_labelled("it ends by 12", end.le(12))?;
    assert!(solver.check()?.is_unsat());

    let clashing = solver.minimal_core_labels()?;
    for wish in &clashing {
        println!("clash: {wish}");
    }
    assert_eq!(clashing, ["it starts at 10 or later", "it lasts three hours", "it ends by 12"]);
    Ok(())
}
