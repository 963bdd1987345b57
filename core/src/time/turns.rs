//! Methods that take turns on one thread, since each is stuck on problems that another solves at once.

use std::collections::VecDeque;
use std::time::Duration;

use super::Budget;
use crate::Result;

/// What a method is told of its turn.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    /// This turn is so many times as long as the method's first.
    pub scale: u32,
    /// All other methods have given up.
    pub is_alone: bool,
}

impl Turn {
    /// Its length, for a method whose first turn was `first` long.
    pub fn length(self, first: Duration) -> Duration {
        first.saturating_mul(self.scale)
    }
}

/// How a turn ended.
#[derive(Debug)]
pub enum TurnEnd<T> {
    /// With the result, so that there are no more turns.
    Done(T),
    /// Too soon. The method's next turn is longer.
    OutOfTime,
    /// The method has done what it can for now. Its next turn is no longer.
    Yielded,
    /// The method gets no more turns.
    GaveUp,
}

/// For the result of [`Budget::try_within`].
impl<T> From<Option<T>> for TurnEnd<T> {
    fn from(result: Option<T>) -> Self {
        result.map_or(Self::OutOfTime, Self::Done)
    }
}

/// Has `methods` take turns in their order, round after round, until one is done, `take_turn` fails, or `budget` ends.
/// A method that ran out of time gets `growth` times as long. `None` if all gave up.
pub fn take_turns<M: Copy, T>(
    methods: impl IntoIterator<Item = M>,
    growth: u32,
    budget: &Budget,
    mut take_turn: impl FnMut(M, Turn) -> Result<TurnEnd<T>>,
) -> Result<Option<T>> {
    let mut waiting: VecDeque<(M, u32)> = methods.into_iter().map(|method| (method, 1)).collect();
    while let Some((method, scale)) = waiting.pop_front() {
        match take_turn(method, Turn { scale, is_alone: waiting.is_empty() })? {
            TurnEnd::Done(result) => return Ok(Some(result)),
            TurnEnd::OutOfTime => waiting.push_back((method, scale.saturating_mul(growth))),
            TurnEnd::Yielded => waiting.push_back((method, scale)),
            TurnEnd::GaveUp => {}
        }
        budget.proceed()?;
    }
    Ok(None)
}
