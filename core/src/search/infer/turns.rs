//! Lets several methods take turns, since each is stuck on problems that another solves at once.

use std::time::Duration;

use super::bench::{Bench, ends_only_its_method};
use crate::Result;

const FIRST_TURN: Duration = Duration::from_millis(250);

/// The result of the first of `methods` for which `attempt` gives one. Each round of turns is twice as long as
/// the last. A method that fails gets no more, and if all do, the error is that of the first of `methods`.
pub(super) fn in_turns<M: Copy, T>(
    bench: &mut Bench<'_>,
    methods: &[M],
    mut attempt: impl FnMut(&mut Bench<'_>, M) -> Result<T>,
) -> Result<T> {
    let mut errors = vec![None; methods.len()];
    let mut turn = FIRST_TURN;
    loop {
        for (position, &method) in methods.iter().enumerate() {
            let outcome = match errors.iter().filter(|error| error.is_none()).count() {
                _ if errors[position].is_some() => continue,
                1 => attempt(bench, method).map(Some),
                _ => bench.within(turn, |bench| attempt(bench, method)),
            };
            match outcome {
                Ok(Some(result)) => return Ok(result),
                Ok(None) => {}
                Err(error) if ends_only_its_method(&error) => errors[position] = Some(error),
                Err(error) => return Err(error),
            }
        }
        if let Some(Some(first)) = errors.first()
            && errors.iter().all(Option::is_some)
        {
            bench.proceed()?;
            return Err(first.clone());
        }
        turn = turn.saturating_mul(2);
    }
}
