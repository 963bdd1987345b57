//! Two integers, a scope and a model.

use satisfiability::prelude::*;

pub(crate) fn main() -> satisfiability::Result<()> {
    let (x, y) = (Int::var("x"), Int::var("y"));
    let problem = (&x + &y).eq(10) & x.gt(&y);
    println!("{problem}");

    let mut solver = Backend::auto()?.start()?;
    solver.assert(&problem)?;

    solver.push()?;
    solver.assert(y.gt(5))?;
    assert!(solver.check()?.is_unsat());
    solver.pop()?;

    assert!(solver.check()?.is_sat());
    let model = solver.model()?;
    assert!(model.eval(&problem)?);
    println!("{} finds\n{model}", solver.info());
    println!("x - y = {}", model.eval(&(&x - &y))?);
    Ok(())
}
