//! The global constraints of puzzles and schedules. Each is a plain formula with no variables of its own, so it may
//! be negated or printed like any other.

use crate::term::pairs_of;
use crate::{Bool, Error, Expr, Int, Operand, Sorted, Term, and, choose, distinct, or, sum};

fn integers(operands: impl IntoIterator<Item = impl Operand<Int>>) -> Vec<Int> {
    operands.into_iter().map(Int::of).collect()
}

/// `index` is a position in `list`, counted from 0, and `value` is the entry there.
///
/// [`choose`] gives the entry as an expression, but does not restrict the index.
///
/// ```
/// # use satisfiability_core::*;
/// let (size, price) = (Int::var("size"), Int::var("price"));
/// let costs = element(&size, [5, 8], &price);
/// assert_eq!(costs.to_string(), "(and (>= size 0) (<= size 1) (= price (ite (= size 0) 5 8)))");
/// ```
pub fn element(
    index: impl Operand<Int>,
    list: impl IntoIterator<Item = impl Operand<Int>>,
    value: impl Operand<Int>,
) -> Bool {
    let (index, list) = (Int::of(index), integers(list));
    match list.len().checked_sub(1) {
        Some(last) => index.between(0, last) & Int::of(value).eq(choose(&index, &list)),
        None => false.into(),
    }
}

/// `integers` have the values of one of `rows`. It is [invalid](Term#invalid-terms) if a row has another length.
///
/// ```
/// # use satisfiability_core::*;
/// let (x, y) = (Int::var("x"), Int::var("y"));
/// let fits = table([&x, &y], [[1, 2], [3, 5]]);
/// assert_eq!(fits.to_string(), "(or (and (= x 1) (= y 2)) (and (= x 3) (= y 5)))");
/// ```
#[doc(alias("allowed_assignments", "extensional"))]
pub fn table(
    integers: impl IntoIterator<Item = impl Operand<Int>>,
    rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Operand<Int>>>,
) -> Bool {
    let columns = self::integers(integers);
    or(rows.into_iter().map(self::integers).enumerate().map(|(position, row)| {
        if row.len() == columns.len() {
            return and(columns.iter().zip(row).map(|(column, entry)| column.eq(entry)));
        }
        let message = format!("row {position} of a table has {} entries for {} integers", row.len(), columns.len());
        Bool::wrap(Term::invalid(Error::Invalid(message)))
    }))
}

/// No time is in two of `intervals`, each of which is a start and a length.
///
/// An interval ends just before its start plus its length, so one whose length is not above 0 overlaps nothing.
///
/// ```
/// # use satisfiability_core::*;
/// let (talk, lunch) = (Int::var("talk"), Int::var("lunch"));
/// let apart = no_overlap([(&talk, 2), (&lunch, 1)]);
/// assert_eq!(apart.to_string(), "(or (<= (+ talk 2) lunch) (<= (+ lunch 1) talk))");
/// ```
#[doc(alias = "disjunctive")]
pub fn no_overlap(intervals: impl IntoIterator<Item = (impl Operand<Int>, impl Operand<Int>)>) -> Bool {
    let intervals: Vec<Interval> = intervals.into_iter().map(|(start, length)| Interval::new(start, length)).collect();
    and(pairs_of(&intervals).map(|(first, second)| {
        or([&first.end.le(&second.start), &second.end.le(&first.start), &first.is_empty, &second.is_empty])
    }))
}

/// At no time do `tasks` use more than `capacity`. Each is a start, a length and what it uses meanwhile.
///
/// A task lasts as an interval of [`no_overlap`] does. The formula also says that no use and no capacity is below 0.
///
/// ```
/// use satisfiability::prelude::*;
///
/// // Three jobs of two hours need 2, 2 and 1 of our 3 cooks.
/// let start = Int::vector_in("start", 3, 0..=1);
/// assert!(solve(cumulative([(&start[0], 2, 2), (&start[1], 2, 2), (&start[2], 2, 1)], 3))?.is_none());
/// # Ok::<(), satisfiability::Error>(())
/// ```
pub fn cumulative(
    tasks: impl IntoIterator<Item = (impl Operand<Int>, impl Operand<Int>, impl Operand<Int>)>,
    capacity: impl Operand<Int>,
) -> Bool {
    let capacity = Int::of(capacity);
    let tasks: Vec<(Interval, Int)> =
        tasks.into_iter().map(|(start, length, used)| (Interval::new(start, length), Int::of(used))).collect();
    // The use rises only when a task starts.
    let fits_at_start_of = |position: usize| {
        let own = &tasks[position].0;
        let uses = tasks.iter().enumerate().map(|(other_position, (other, used))| {
            let is_running = if other_position == position {
                !&own.is_empty
            } else {
                other.start.le(&own.start) & own.start.lt(&other.end)
            };
            is_running.ite_as::<Int>(used, 0)
        });
        sum(uses).le(&capacity)
    };
    let are_natural = and(tasks.iter().map(|(_, used)| used).chain([&capacity]).map(|amount| amount.ge(0)));
    are_natural & and((0..tasks.len()).map(fits_at_start_of))
}

/// To go from each position to its entry in `successors` is one round trip through all positions, counted from 0.
///
/// The formula grows with the square of their number, and its encoding with the cube.
///
/// ```
/// use satisfiability::prelude::*;
///
/// let next = Int::vector("next", 4);
/// let mut solver = Backend::auto()?.start()?;
/// solver.assert(circuit(&next))?;
/// assert_eq!(solver.solutions(&next).count(), 3 * 2);
/// # Ok::<(), satisfiability::Error>(())
/// ```
#[doc(alias("hamiltonian", "tour"))]
pub fn circuit(successors: impl IntoIterator<Item = impl Operand<Int>>) -> Bool {
    let successors = integers(successors);
    let Some(last) = successors.len().checked_sub(1) else { return true.into() };
    // The positions after 0, 1 and so on steps.
    let trip: Vec<Int> = std::iter::successors(Some(Int::from(0)), |position| Some(choose(position, &successors)))
        .take(last + 2)
        .collect();
    let are_positions = and(successors.iter().map(|successor| successor.between(0, last)));
    // That the successors differ follows from the rest, and helps a solver.
    are_positions & distinct(&successors) & distinct(&trip[..=last]) & trip[last + 1].eq(0)
}

struct Interval {
    start: Int,
    end: Int,
    is_empty: Bool,
}

impl Interval {
    fn new(start: impl Operand<Int>, length: impl Operand<Int>) -> Self {
        let (start, length) = (Int::of(start), Int::of(length));
        Self { end: &start + &length, is_empty: length.le(0), start }
    }
}
