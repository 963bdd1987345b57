//! Explains why no time suits everyone, by the wishes that clash.

use satisfiability::prelude::*;

fn main() -> satisfiability::Result<()> {
    let (start, end) = (Int::var("start"), Int::var("end"));
    let wishes = [
        ("it starts at 10 or later", start.ge(10)),
        ("it starts on an even hour", start.is_divisible_by(2)),
        ("it lasts three hours", (&end - &start).eq(3)),
        ("it ends by 12", end.le(12)),
    ];

    let mut solver = Backend::auto()?.start()?;
    let core = solver.minimal_core(&wishes.clone().map(|(_, wish)| wish))?.expect("the wishes clash");
    for (text, wish) in &wishes {
        println!("{} {text}", if core.contains(wish) { "clash:" } else { "fine: " });
    }
    assert!(core.len() == 3 && !core.contains(&wishes[1].1));
    Ok(())
}
