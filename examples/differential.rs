//! Makes every installed solver check the others on random problems.

use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{Differential, Error, Feature, Generator};

pub(crate) fn main() -> satisfiability::Result<()> {
    let members = Backend::installed().iter().map(Backend::start).collect::<Result<Vec<_>, _>>()?;
    let mut panel = Differential::new(members)?;
    panel.set_timeout(Some(Duration::from_secs(5)));

    let mut generator = Generator::new(1, Feature::Ints | Feature::Reals);
    for _ in 0..5 {
        panel.reset()?;
        match generator.script().run(&mut panel) {
            Err(Error::Disagreement(found)) => panic!("{}", panel.reduce(&found, Duration::from_secs(30))),
            verdicts => println!("{} agree on {:?}", panel.opinions().len(), verdicts?),
        }
    }
    panel.opinions().iter().for_each(|opinion| println!("{opinion}"));
    Ok(())
}
