//! Staffs a week of shifts, and grants as much of what people wish for as the rules allow.

use std::ops::ControlFlow;

use satisfiability::ndarray::s;
use satisfiability::prelude::*;

const PEOPLE: [&str; 5] = ["baker", "cook", "driver", "porter", "waiter"];
const DAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const EARLY: usize = 0;
const LATE: usize = 1;

/// Who would like which day off, and how much.
const DAYS_OFF: [(usize, usize, u64); 8] =
    [(0, 5, 3), (0, 6, 3), (1, 5, 5), (1, 6, 1), (2, 5, 2), (2, 0, 1), (3, 6, 4), (4, 6, 2)];

pub(crate) fn main() -> satisfiability::Result<()> {
    let works = Bool::tensor("works", (PEOPLE.len(), DAYS.len(), 2));
    let mut solver = Backend::auto()?.start()?;
    for day in 0..DAYS.len() {
        solver.assert(exactly(2, works.slice(s![.., day, EARLY])) & exactly(1, works.slice(s![.., day, LATE])))?;
    }
    for week in works.outer_iter() {
        solver.assert(at_least(4, week) & at_most(5, week))?;
        solver.assert_all(week.rows().into_iter().map(|day| at_most(1, day)))?;
        solver.assert_all((1..DAYS.len()).map(|day| week[(day - 1, LATE)].implies(!&week[(day, EARLY)])))?;
    }

    let days_off = DAYS_OFF.map(|(person, day, weight)| (!or(works.slice(s![person, day, ..])), weight));
    let late_shifts_of_baker = sum(works.slice(s![0, .., LATE]));
    let objectives = [Objective::soft(days_off), Objective::minimize(late_shifts_of_baker)];
    let outcome = solver
        .optimizer(&objectives)
        .on_progress(|progress| {
            println!("objective {}: {}", progress.objective + 1, progress.bounds);
            ControlFlow::Continue(())
        })
        .in_order()?;

    let roster = outcome.optimum.optimal().expect("the search has no deadline").eval(&works)?;
    println!("{:8}{}", "", DAYS.join("   "));
    for (person, week) in PEOPLE.iter().zip(roster.outer_iter()) {
        let shift = |day| match (week[(day, EARLY)], week[(day, LATE)]) {
            (true, _) => "early ",
            (_, true) => "late  ",
            _ => "-     ",
        };
        println!("{person:8}{}", (0..DAYS.len()).map(shift).collect::<String>().trim_end());
    }
    println!("wishes of weight {} are not granted", outcome.bounds[0]);
    assert_eq!(outcome.bounds[0].to_string(), "5");
    Ok(())
}
