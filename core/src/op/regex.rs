//! Matching by derivatives, which handles intersection and complement as easily as union.

use std::ops::Range;

use super::{Constant, string};
use crate::collections::{HashMap, IndexMap};
use crate::term::Flags;
use crate::term::traverse::traverse;
use crate::{Op, StringValue as Text, Term, limits};

/// The meaning of an n-ary operator for no operand or one.
pub(super) fn short_list(identity: fn() -> Term) -> impl FnOnce(&[Term]) -> Option<Term> {
    move |operands| (operands.len() < 2).then(|| operands.first().cloned().unwrap_or_else(identity))
}

/// Solvers differ on ranges whose ends are no single characters, which the standard makes empty.
pub(super) fn empty_range(operands: &[Term]) -> Option<Term> {
    let ends = (<&Text>::from_term(&operands[0])?.code_points(), <&Text>::from_term(&operands[1])?.code_points());
    (!matches!(ends, ([low], [high]) if low <= high)).then(|| Term::build(Op::ReNone, []))
}

/// Z3's API reads an upper bound of 0 as no bound, so such loops must not reach it.
pub(super) fn trivial_loop(least: u32, most: u32) -> impl FnOnce(&[Term]) -> Option<Term> {
    move |_| (least > most || most == 0).then(|| Term::build(if least > most { Op::ReUnion } else { Op::ReConcat }, []))
}

pub(super) fn matches(operands: &[Term]) -> Option<Term> {
    let text = <&Text>::from_term(&operands[0])?;
    let (mut automaton, start) = Automaton::compile(&operands[1])?;
    let end = text.code_points().iter().try_fold(start, |state, &code| automaton.step(state, code))?;
    Some(automaton.accepts(end).into())
}

pub(super) fn replace_first(operands: &[Term]) -> Option<Term> {
    let (text, replacement) = (<&Text>::from_term(&operands[0])?, <&Text>::from_term(&operands[2])?);
    let (mut automaton, start) = Automaton::compile(&operands[1])?;
    let found = if automaton.accepts(start) { Some(0..0) } else { automaton.search(start, text, 0)? };
    string::splice(text, found, replacement).map(Term::from)
}

pub(super) fn replace_all(operands: &[Term]) -> Option<Term> {
    let (text, replacement) = (<&Text>::from_term(&operands[0])?, <&Text>::from_term(&operands[2])?);
    let (mut automaton, start) = Automaton::compile(&operands[1])?;
    let mut ranges: Vec<Range<usize>> = Vec::new();
    while let Some(found) = automaton.search(start, text, ranges.last().map_or(0, |last| last.end))? {
        ranges.push(found);
    }
    string::splice(text, ranges, replacement).map(Term::from)
}

type State = usize;
const NONE: State = 0;
const EMPTY: State = 1;
const ALL: State = 2;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Pattern {
    Empty,
    Range(u32, u32),
    Sequence(State, State),
    Union(Vec<State>),
    Intersection(Vec<State>),
    Complement(State),
    Loop(State, u32, Option<u32>),
}

struct Automaton {
    /// Each distinct pattern, and whether it matches the empty string.
    states: IndexMap<Pattern, bool>,
    derivatives: HashMap<(State, u32), State>,
    work: usize,
}

impl Automaton {
    fn compile(regex: &Term) -> Option<(Self, State)> {
        if regex.has(Flags::SYMBOLIC) {
            return None;
        }
        let states =
            [(Pattern::Union(Vec::new()), false), (Pattern::Empty, true), (Pattern::Intersection(Vec::new()), true)];
        let mut automaton = Self { states: states.into_iter().collect(), derivatives: HashMap::default(), work: 0 };
        let start = regex.try_fold(|term, children| automaton.translate(term, children).ok_or(())).ok()?;
        Some((automaton, start))
    }

    fn translate(&mut self, term: &Term, children: &[State]) -> Option<State> {
        let Some(op) = term.op() else { return Some(NONE) };
        let literal = |position: usize| <&Text>::from_term(&term.children()[position]).map(Text::code_points);
        Some(match *op {
            Op::ReNone => NONE,
            Op::ReAll => ALL,
            Op::ReAllChar => self.add(Pattern::Range(0, u32::MAX)),
            Op::ReRange => self.add(Pattern::Range(*literal(0)?.first()?, *literal(1)?.first()?)),
            Op::StrToRe => literal(0)?.iter().rfold(EMPTY, |rest, &code| {
                let first = self.add(Pattern::Range(code, code));
                self.sequence(first, rest)
            }),
            Op::ReConcat => children.iter().rfold(EMPTY, |rest, &first| self.sequence(first, rest)),
            Op::ReUnion => self.union(children),
            Op::ReInter => self.intersection(children),
            Op::ReComplement => self.complement(children[0]),
            Op::ReDiff => {
                let excluded = self.complement(children[1]);
                self.intersection(&[children[0], excluded])
            }
            Op::ReStar => self.repeat(children[0], 0, None),
            Op::RePlus => self.repeat(children[0], 1, None),
            Op::ReOpt => self.repeat(children[0], 0, Some(1)),
            Op::ReLoop(least, most) => self.repeat(children[0], least, Some(most)),
            _ => return None,
        })
    }

    fn accepts(&self, state: State) -> bool {
        self.states[state]
    }

    fn pattern(&self, state: State) -> &Pattern {
        self.states.get_index(state).map_or(&Pattern::Empty, |(pattern, _)| pattern)
    }

    fn add(&mut self, pattern: Pattern) -> State {
        let accepts = match &pattern {
            Pattern::Empty => true,
            Pattern::Range(..) => false,
            Pattern::Sequence(first, rest) => self.accepts(*first) && self.accepts(*rest),
            Pattern::Union(members) => members.iter().any(|&member| self.accepts(member)),
            Pattern::Intersection(members) => members.iter().all(|&member| self.accepts(member)),
            Pattern::Complement(inner) => !self.accepts(*inner),
            Pattern::Loop(inner, least, _) => *least == 0 || self.accepts(*inner),
        };
        self.work += 4;
        self.states.insert_full(pattern, accepts).0
    }

    fn sequence(&mut self, first: State, rest: State) -> State {
        match (first, rest) {
            (NONE, _) | (_, NONE) => NONE,
            (EMPTY, other) | (other, EMPTY) => other,
            _ => self.add(Pattern::Sequence(first, rest)),
        }
    }

    fn union(&mut self, members: &[State]) -> State {
        self.set(members, ALL, Pattern::Union)
    }

    fn intersection(&mut self, members: &[State]) -> State {
        self.set(members, NONE, Pattern::Intersection)
    }

    /// Sorting and merging members is what keeps the number of derivatives finite.
    fn set(&mut self, members: &[State], absorbing: State, make: fn(Vec<State>) -> Pattern) -> State {
        let mut flat = Vec::new();
        for &member in members {
            match (self.pattern(member), absorbing) {
                _ if member == absorbing => return absorbing,
                (Pattern::Union(inner), ALL) | (Pattern::Intersection(inner), NONE) => flat.extend(inner),
                _ => flat.push(member),
            }
        }
        self.work += flat.len();
        flat.sort_unstable();
        flat.dedup();
        if let [only] = flat[..] { only } else { self.add(make(flat)) }
    }

    fn complement(&mut self, inner: State) -> State {
        match (inner, self.pattern(inner)) {
            (NONE, _) => ALL,
            (ALL, _) => NONE,
            (_, &Pattern::Complement(original)) => original,
            _ => self.add(Pattern::Complement(inner)),
        }
    }

    fn repeat(&mut self, inner: State, least: u32, most: Option<u32>) -> State {
        if most == Some(0) { EMPTY } else { self.add(Pattern::Loop(inner, least, most)) }
    }

    /// The `position`th state whose derivative that of `state` needs.
    fn dependency(&self, state: State, position: usize) -> Option<State> {
        match (self.pattern(state), position) {
            (Pattern::Union(members) | Pattern::Intersection(members), _) => members.get(position).copied(),
            (Pattern::Sequence(inner, _) | Pattern::Complement(inner) | Pattern::Loop(inner, ..), 0) => Some(*inner),
            (Pattern::Sequence(first, rest), 1) if self.accepts(*first) => Some(*rest),
            _ => None,
        }
    }

    /// The state after reading `code`; `None` once the work allowed is spent.
    fn step(&mut self, from: State, code: u32) -> Option<State> {
        let outcome = traverse(from, |&state, position| {
            self.work += 1;
            if self.work > limits::REGEX_STEPS {
                return Err(());
            }
            if position == 0 && self.derivatives.contains_key(&(state, code)) {
                return Ok(None);
            }
            let next = self.dependency(state, position);
            if next.is_none() {
                let parts = (0..position).filter_map(|earlier| self.dependency(state, earlier));
                let parts: Vec<State> = parts.map(|part| self.derivatives[&(part, code)]).collect();
                let derivative = self.derive(state, code, parts);
                self.derivatives.insert((state, code), derivative);
            }
            Ok(next)
        });
        outcome.ok().map(|()| self.derivatives[&(from, code)])
    }

    fn derive(&mut self, state: State, code: u32, mut parts: Vec<State>) -> State {
        match *self.pattern(state) {
            Pattern::Range(low, high) if (low..=high).contains(&code) => EMPTY,
            Pattern::Empty | Pattern::Range(..) => NONE,
            Pattern::Union(_) => self.union(&parts),
            Pattern::Intersection(_) => self.intersection(&parts),
            Pattern::Complement(_) => self.complement(parts[0]),
            Pattern::Sequence(_, rest) => {
                parts[0] = self.sequence(parts[0], rest);
                self.union(&parts)
            }
            Pattern::Loop(inner, least, most) => {
                let rest = self.repeat(inner, least.saturating_sub(1), most.map(|most| most - 1));
                self.sequence(parts[0], rest)
            }
        }
    }

    /// The leftmost, then shortest, non-empty match at or after `from`, or its absence.
    fn search(&mut self, start: State, text: &Text, from: usize) -> Option<Option<Range<usize>>> {
        let codes = text.code_points();
        for first in from..codes.len() {
            let mut state = start;
            for (last, &code) in codes.iter().enumerate().skip(first) {
                state = self.step(state, code)?;
                if self.accepts(state) {
                    return Some(Some(first..last + 1));
                } else if state == NONE {
                    break;
                }
            }
        }
        Some(None)
    }
}
