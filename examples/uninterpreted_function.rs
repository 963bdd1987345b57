//! Finds a function that is its own inverse at a point, but is not the identity.

use satisfiability::prelude::*;

pub(crate) fn main() -> satisfiability::Result<()> {
    let f = Func::<Int, Int>::new("f");
    let x = Int::var("x");

    let model = solve(f.call(f.call(&x)).eq(&x) & f.call(&x).ne(&x))?.expect("a swap will do");
    println!("{model}");

    let start = model.eval(&x)?;
    let image = f.eval(&model, &start)?;
    assert!(image != start && f.eval(&model, image)? == start);
    Ok(())
}
