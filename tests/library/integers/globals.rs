//! Each global constraint means what it says, and is solved at a real size.

use fastrand::Rng;
use satisfiability::Result;
use satisfiability::prelude::*;
use satisfiability::smtlib::Script;

use super::{builtin, verdict_of};
use crate::require;

/// Compares `constraint` with `meaning` at all values of `count` integers from −1 to `most`, and counts its models.
fn means(count: usize, most: i64, constraint: impl Fn(&[Int]) -> Bool, meaning: impl Fn(&[i64]) -> bool) -> Result<()> {
    let mut points = vec![Vec::new()];
    for _ in 0..count {
        points =
            points.iter().flat_map(|start| (-1..=most).map(move |value| [&start[..], &[value]].concat())).collect();
    }
    for point in &points {
        let constants: Vec<Int> = point.iter().map(Int::from).collect();
        assert_eq!(constraint(&constants).to_value(), Some(meaning(point)), "{point:?}");
    }
    let variables = Int::vector_in("x", count, -1..=most).to_vec();
    let mut solver = builtin()?;
    solver.assert(constraint(&variables))?;
    assert_eq!(solver.solutions(&variables).count(), points.iter().filter(|point| meaning(point)).count());
    let script: Script = solver.to_string().parse()?;
    assert_eq!(script.run(&mut require!("z3").start()?)?, [Verdict::Sat]);
    Ok(())
}

#[test]
fn an_element_is_at_a_position_of_the_list() -> Result<()> {
    let meaning = |x: &[i64]| usize::try_from(x[0]).is_ok_and(|index| [2, x[1], 0].get(index) == Some(&x[2]));
    means(3, 3, |x| element(&x[0], [2.into(), x[1].clone(), 0.into()], &x[2]), meaning)?;
    assert_eq!(element(0, Vec::<Int>::new(), 0).to_value(), Some(false));
    Ok(())
}

#[test]
fn a_table_lists_the_rows() -> Result<()> {
    let rows = [[0, 2], [1, 1], [-1, 2], [9, 0]];
    means(2, 3, |x| table(x, rows), |x| rows.iter().any(|row| row == x))?;
    let error = table([Int::var("x")], [vec![1], vec![2, 3]]).checked().unwrap_err();
    assert!(error.to_string().contains("row 1 of a table has 2 entries for 1 integers"), "{error}");
    Ok(())
}

#[test]
fn intervals_and_tasks_are_limited_at_each_time() -> Result<()> {
    let use_at = |time: i64, tasks: [(i64, i64, i64); 3]| {
        tasks
            .iter()
            .filter(|(start, length, _)| (*start..start + length).contains(&time))
            .map(|task| task.2)
            .sum::<i64>()
    };
    let are_apart = |x: &[i64]| (-1..6).all(|time| use_at(time, [(x[0], 2, 1), (x[1], x[2], 1), (1, 1, 1)]) <= 1);
    means(
        3,
        3,
        |x| no_overlap([(x[0].clone(), Int::from(2)), (x[1].clone(), x[2].clone()), (1.into(), 1.into())]),
        are_apart,
    )?;
    let fit =
        |x: &[i64]| x[3] >= 0 && (-1..6).all(|time| use_at(time, [(x[0], 2, 2), (x[1], x[2], x[3]), (1, 1, 1)]) <= 3);
    let tasks = |x: &[Int]| {
        [
            (x[0].clone(), Int::from(2), Int::from(2)),
            (x[1].clone(), x[2].clone(), x[3].clone()),
            (1.into(), 1.into(), 1.into()),
        ]
    };
    means(4, 2, |x| cumulative(tasks(x), 3), fit)
}

#[test]
fn a_circuit_is_one_round_trip() -> Result<()> {
    let is_one_trip = |next: &[i64]| {
        let step = |at: &usize| usize::try_from(*next.get(*at)?).ok();
        let trip: Vec<usize> = std::iter::successors(Some(0), step).take(next.len() + 1).collect();
        trip.iter().skip(1).position(|&at| at == 0) == Some(next.len() - 1)
    };
    (1..=4).try_for_each(|count| means(count, 4, |next| circuit(next), is_one_trip))
}

#[test]
fn a_knight_tours_a_board() -> Result<()> {
    let side: i64 = 6;
    let next = Int::vector("next", 36);
    let is_move = |from: i64, to: i64| ((from / side - to / side) * (from % side - to % side)).abs() == 2;
    let moves = (0..)
        .zip(&next)
        .map(|(from, next)| table([next], (0..side * side).filter(|&to| is_move(from, to)).map(|to| [to])));
    assert!(verdict_of(&(and(moves) & circuit(&next)))?.is_sat());
    Ok(())
}

#[test]
fn thirty_tasks_share_a_resource() -> Result<()> {
    let mut rng = Rng::with_seed(1);
    let starts = Int::vector_in("start", 30, 0..=45);
    let tasks = starts.iter().map(|start| (start, rng.u8(1..9), rng.u8(1..5)));
    assert!(verdict_of(&cumulative(tasks, 9))?.is_sat());
    Ok(())
}
