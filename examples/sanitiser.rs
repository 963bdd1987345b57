//! Finds a path that slips through a sanitiser, and proves an allow-list safe.

use satisfiability::prelude::*;

pub(crate) fn main() -> satisfiability::Result<()> {
    let path = Str::var("path");
    let mut solver = Backend::auto()?.start()?;

    let stripped = path.replace_first("../", "");
    let model = solver.prove(!stripped.starts_with("../"))?.counterexample().expect("one pass is not enough");
    let attack: String = model.eval_as(&path)?;
    println!("stripping \"../\" once lets {attack:?} through");
    assert!(attack.replacen("../", "", 1).starts_with("../"));

    let allowed = (Regex::range('a', 'z') | "/").star();
    assert!(solver.prove(path.matches(allowed).implies(!path.starts_with("../")))?.is_proved());
    println!("a path of letters and slashes never starts with \"../\"");
    Ok(())
}
