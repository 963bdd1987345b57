//! Times for the talks of a conference with two rooms, so that it ends as early as it can.

use satisfiability::prelude::*;

/// Each talk with its speaker and its length in hours.
const TALKS: [(&str, &str, u32); 7] = [
    ("opening", "chair", 1),
    ("parsers", "compiler team", 2),
    ("optimisers", "compiler team", 3),
    ("fuzzing", "test team", 2),
    ("proofs", "test team", 2),
    ("workshop", "guest", 3),
    ("closing", "chair", 1),
];

pub(crate) fn main() -> satisfiability::Result<()> {
    let start = Int::vector_in("start", TALKS.len(), 9..=20);
    let talks = || TALKS.iter().zip(&start).map(|(&(_, speaker, hours), start)| (speaker, start, hours));
    let (opening, closing) = (&start[0], &start[TALKS.len() - 1]);

    let mut solver = Backend::auto()?.start()?;
    solver.assert(cumulative(talks().map(|(_, start, hours)| (start, hours, 1)), 2))?;
    for team in ["compiler team", "test team"] {
        let own = talks().filter(|&(speaker, ..)| speaker == team);
        solver.assert(no_overlap(own.map(|(_, start, hours)| (start, hours))))?;
    }
    for (_, start, hours) in talks().filter(|&(speaker, ..)| speaker != "chair") {
        solver.assert(opening.lt(start) & (start + hours).le(closing))?;
    }

    let best = solver.minimize(closing)?;
    let hours: Vec<u32> = best.optimal().expect("the day is long enough").eval_as(&start.to_vec())?;
    for ((title, speaker, _), hour) in TALKS.iter().zip(&hours) {
        println!("{hour:2}:00 {title} ({speaker})");
    }
    assert_eq!(hours.last(), Some(&16));
    Ok(())
}
