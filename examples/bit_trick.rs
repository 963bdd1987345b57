//! Proves the overflow-free average, and breaks the obvious one.

use satisfiability::prelude::*;

pub(crate) fn main() -> satisfiability::Result<()> {
    let (a, b) = (BitVec::<16>::var("a"), BitVec::<16>::var("b"));
    let average = (a.zero_extend_to::<17>() + b.zero_extend_to::<17>()).lshr(1).slice::<0, 16>();

    let careful = (&a & &b) + (&a ^ &b).lshr(1);
    assert!(prove(careful.eq(&average))?.is_proved());
    println!("{careful} is the average of any a and b");

    let obvious = (&a + &b).lshr(1);
    let model = prove(obvious.eq(&average))?.counterexample().expect("the sum can overflow");
    assert!(model.eval(&a.uadd_overflows(&b))?);
    println!("{obvious} is not, for\n{model}");
    Ok(())
}
