//! Unit propagation with two watched literals, which tries the preferred clauses before any other.

use satisfiability_core::{Error, Result, UnknownReason};

use crate::sat::Literal;

/// The place of a clause in the arena.
pub(super) type ClauseId = u32;

/// Twice the number of a variable, and one more for its negation.
type Code = u32;

/// What a clause has in the arena ahead of its literals, of which the first two are watched.
const LENGTH: usize = 0;
const STEP: usize = 1;
const TIER: usize = 2;
/// Where the last search for a new watch has ended, among the literals.
const CURSOR: usize = 3;
const HEADER: usize = 4;

const PREFERRED: usize = 0;
const OTHER: usize = 1;

const NO_REASON: ClauseId = ClauseId::MAX;

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause. While that is true, the clause need not be looked at.
    blocker: Code,
    clause: ClauseId,
}

#[derive(Clone, Copy, Default)]
struct Cause {
    reason: ClauseId,
    /// On the trail.
    position: u32,
}

pub(super) struct Propagator {
    arena: Vec<u32>,
    /// For each tier and each literal.
    watches: [Vec<Vec<Watch>>; 2],
    /// For each literal.
    is_true: Vec<bool>,
    /// For each variable.
    causes: Vec<Cause>,
    is_seen: Vec<bool>,
    trail: Vec<Literal>,
}

fn code(literal: Literal) -> Code {
    (literal.variable() as Code) << 1 | Code::from(literal.dimacs() < 0)
}

fn literal(code: Code) -> Literal {
    Literal::positive((code >> 1) as i32).negated_if(code & 1 == 1)
}

impl Propagator {
    pub(super) fn new(variable_count: usize) -> Self {
        let code_count = 2 * (variable_count + 1);
        Self {
            arena: Vec::new(),
            watches: [vec![Vec::new(); code_count], vec![Vec::new(); code_count]],
            is_true: vec![false; code_count],
            causes: vec![Cause::default(); variable_count + 1],
            is_seen: vec![false; variable_count + 1],
            trail: Vec::new(),
        }
    }

    pub(super) fn bytes(&self) -> u64 {
        (size_of_val(&self.arena[..]) + 4 * size_of_val(&self.watches[OTHER][..])) as u64
    }

    /// The true literals, in the order in which they became so.
    pub(super) fn trail(&self) -> &[Literal] {
        &self.trail
    }

    pub(super) fn is_false(&self, literal: Literal) -> bool {
        self.is_true[code(!literal) as usize]
    }

    /// The clause that has made `literal` true.
    pub(super) fn reason(&self, literal: Literal) -> ClauseId {
        self.causes[literal.variable()].reason
    }

    pub(super) fn step(&self, clause: ClauseId) -> u32 {
        self.arena[clause as usize + STEP]
    }

    fn codes(&self, clause: ClauseId) -> &[Code] {
        &self.arena[clause as usize + HEADER..][..self.arena[clause as usize + LENGTH] as usize]
    }

    pub(super) fn literals(&self, clause: ClauseId) -> impl Iterator<Item = Literal> {
        self.codes(clause).iter().copied().map(literal)
    }

    /// Keeps the clause of `step`, unless it always holds. It is not attached yet.
    pub(super) fn store(&mut self, step: u32, literals: &[Literal]) -> Result<Option<ClauseId>> {
        let mut codes: Vec<Code> = literals.iter().copied().map(code).collect();
        codes.sort_unstable();
        codes.dedup();
        if codes.windows(2).any(|pair| pair[0] ^ 1 == pair[1]) {
            return Ok(None);
        }
        let id = self.arena.len().try_into().ok().filter(|&id| id != NO_REASON);
        self.arena.extend([codes.len() as u32, step, OTHER as u32, 2]);
        self.arena.extend(codes);
        id.map(Some).ok_or(Error::Inconclusive(UnknownReason::OutOfMemory))
    }

    /// It watches the literals that will be false for the shortest time as the trail is taken back.
    pub(super) fn attach(&mut self, clause: ClauseId) {
        let (start, length) = (clause as usize + HEADER, self.codes(clause).len());
        if length < 2 {
            return;
        }
        let rank = |&code: &Code| {
            if self.is_true[code as usize ^ 1] { self.causes[code as usize >> 1].position } else { u32::MAX }
        };
        let codes = &mut self.arena[start..start + length];
        for place in 0..2 {
            let best = (place..length).max_by_key(|&other| rank(&codes[other])).unwrap_or(place);
            codes.swap(place, best);
        }
        self.watch(clause);
    }

    fn watch(&mut self, clause: ClauseId) {
        let &[first, second, ..] = self.codes(clause) else { return };
        let lists = &mut self.watches[self.arena[clause as usize + TIER] as usize];
        lists[first as usize].push(Watch { blocker: second, clause });
        lists[second as usize].push(Watch { blocker: first, clause });
    }

    /// Tells whether it was watched.
    pub(super) fn detach(&mut self, clause: ClauseId) -> bool {
        let &[first, second, ..] = self.codes(clause) else { return false };
        for watched in [first, second] {
            let list = &mut self.watches[self.arena[clause as usize + TIER] as usize][watched as usize];
            let Some(position) = list.iter().rposition(|watch| watch.clause == clause) else { return false };
            list.swap_remove(position);
        }
        true
    }

    pub(super) fn prefer(&mut self, clause: ClauseId) {
        let was_watched = self.detach(clause);
        self.arena[clause as usize + TIER] = PREFERRED as u32;
        if was_watched {
            self.watch(clause);
        }
    }

    /// Attaches a new clause, and gives a clause that is false once all that follows is true.
    pub(super) fn attach_and_propagate(&mut self, clause: ClauseId) -> Option<ClauseId> {
        self.attach(clause);
        let mut open = self.codes(clause).iter().copied().filter(|&code| !self.is_true[code as usize ^ 1]);
        match [open.next(), open.next()] {
            [None, _] => Some(clause),
            [Some(only), None] if !self.is_true[only as usize] => {
                self.assign(only, clause);
                self.propagate(self.trail.len() - 1)
            }
            _ => None,
        }
    }

    fn assign(&mut self, code: Code, reason: ClauseId) {
        self.is_true[code as usize] = true;
        self.causes[code as usize >> 1] = Cause { reason, position: self.trail.len() as u32 };
        self.trail.push(literal(code));
    }

    /// Keeps the first `length` literals of the trail.
    pub(super) fn backtrack(&mut self, length: usize) {
        for literal in self.trail.drain(length..) {
            self.is_true[code(literal) as usize] = false;
        }
    }

    /// Makes true what follows from the trail from position `first` on, until a clause is false, which it gives.
    fn propagate(&mut self, first: usize) -> Option<ClauseId> {
        let mut heads = [first; 2];
        loop {
            let tier = [PREFERRED, OTHER].into_iter().find(|&tier| heads[tier] < self.trail.len())?;
            let falsified = code(!self.trail[heads[tier]]);
            heads[tier] += 1;
            if let Some(conflict) = self.visit_watches(tier, falsified) {
                return Some(conflict);
            }
        }
    }

    fn visit_watches(&mut self, tier: usize, falsified: Code) -> Option<ClauseId> {
        let mut list = std::mem::take(&mut self.watches[tier][falsified as usize]);
        let mut conflict = None;
        let mut position = 0;
        while let Some(watch) = list.get_mut(position) {
            position += 1;
            if self.is_true[watch.blocker as usize] {
                continue;
            }
            let clause = watch.clause;
            let (header, rest) = self.arena[clause as usize..].split_at_mut(HEADER);
            let codes = &mut rest[..header[LENGTH] as usize];
            let other = codes[0] ^ codes[1] ^ falsified;
            watch.blocker = other;
            if self.is_true[other as usize] {
                continue;
            }
            let is_open = |&place: &usize| !self.is_true[codes[place] as usize ^ 1];
            let cursor = header[CURSOR] as usize;
            if let Some(place) = (cursor..codes.len()).find(is_open).or_else(|| (2..cursor).find(is_open)) {
                header[CURSOR] = place as u32;
                [codes[0], codes[1], codes[place]] = [other, codes[place], falsified];
                position -= 1;
                self.watches[tier][codes[1] as usize].push(list.swap_remove(position));
            } else if self.is_true[other as usize ^ 1] {
                conflict = Some(clause);
                break;
            } else {
                self.assign(other, clause);
            }
        }
        self.watches[tier][falsified as usize] = list;
        conflict
    }

    /// The steps by which `clause` follows from those that are attached, if it does. `unit_steps` has the step for each
    /// variable on the trail.
    pub(super) fn reasons_for(&mut self, clause: ClauseId, unit_steps: &[u32]) -> Option<Vec<u32>> {
        let fixed_count = self.trail.len();
        let own: Vec<Code> = self.codes(clause).to_vec();
        for &code in &own {
            self.is_seen[code as usize >> 1] = true;
            if !self.is_true[code as usize ^ 1] {
                self.assign(code ^ 1, NO_REASON);
            }
        }
        let first_implied = self.trail.len();
        let reasons =
            self.propagate(fixed_count).map(|conflict| self.analyse(conflict, fixed_count, first_implied, unit_steps));
        for code in own {
            self.is_seen[code as usize >> 1] = false;
        }
        self.backtrack(fixed_count);
        reasons
    }

    /// The steps that have led to `conflict`, in their order.
    fn analyse(
        &mut self,
        conflict: ClauseId,
        fixed_count: usize,
        first_implied: usize,
        unit_steps: &[u32],
    ) -> Vec<u32> {
        let mut steps = Vec::new();
        let mut seen = Vec::new();
        let mut next = Some(conflict);
        let mut position = self.trail.len();
        while let Some(clause) = next {
            steps.push(self.step(clause));
            let start = clause as usize + HEADER;
            for &code in &self.arena[start..start + self.arena[clause as usize + LENGTH] as usize] {
                if !std::mem::replace(&mut self.is_seen[code as usize >> 1], true) {
                    seen.push(code as usize >> 1);
                }
            }
            let earlier = (first_implied..position).rev().find(|&place| self.is_seen[self.trail[place].variable()]);
            next = earlier.map(|place| self.reason(self.trail[place]));
            position = earlier.unwrap_or(position);
        }
        for variable in seen {
            self.is_seen[variable] = false;
            if (self.causes[variable].position as usize) < fixed_count {
                steps.push(unit_steps[variable]);
            }
        }
        steps.reverse();
        steps
    }
}
