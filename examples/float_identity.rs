//! Refutes `(a + b) - b == a` for ordinary floats, and confirms the counterexample on the hardware.

use satisfiability::prelude::*;

pub(crate) fn main() -> satisfiability::Result<()> {
    let (a, b) = (Float32::var("a"), Float32::var("b"));
    let ordinary = and([&a, &b].map(|x| x.ge(1.0) & x.le(100.0)));
    let identity = (&a + &b - &b).ieee_eq(&a);

    let model = prove(ordinary.implies(identity))?.counterexample().expect("the sum is rounded");
    let (a, b): (f32, f32) = (model.eval_as(&a)?, model.eval_as(&b)?);
    println!("({a} + {b}) - {b} = {}", a + b - b);
    assert_ne!(a + b - b, a);
    Ok(())
}
