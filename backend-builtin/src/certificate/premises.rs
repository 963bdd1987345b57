//! Derives the clauses that a SAT solver was given from facts and single gates, which is all that the checker takes.

use std::collections::VecDeque;

use satisfiability_core::Result;
use smallvec::{SmallVec, smallvec};

use super::writer::{ClauseNumber, Writer};
use crate::assertions::Encoding;
use crate::circuit::{Bit, Gate};
use crate::collections::{HashMap, HashSet};
use crate::limits::give_up;

type Bits = SmallVec<[Bit; 4]>;

/// The clauses that say what one premise implies.
pub(super) struct Implications<'a> {
    encoding: &'a Encoding,
    premise: Bit,
    /// For each bit that has been found to follow from the premise, what it follows from.
    links: HashMap<Bit, Link>,
    /// Those of them whose own consequences are yet to be sought.
    pending: VecDeque<Bit>,
}

#[derive(Clone, Copy)]
enum Link {
    Premise,
    Fact(usize),
    /// It is a conjunct of this bit.
    Within(Bit),
    /// This clause says that the premise implies it.
    Written(ClauseNumber),
}

impl<'a> Implications<'a> {
    /// [`Bit::TRUE`] implies all that is required.
    pub(super) fn of(premise: Bit, encoding: &'a Encoding) -> Self {
        let starts: Vec<(Bit, Link)> = match premise {
            Bit::TRUE => encoding.required_bits().zip((encoding.plain.len()..).map(Link::Fact)).collect(),
            _ => vec![(premise, Link::Premise)],
        };
        Self {
            encoding,
            premise,
            pending: starts.iter().map(|&(bit, _)| bit).collect(),
            links: starts.into_iter().collect(),
        }
    }

    /// Writes `clause`, which says that the premise implies what `bit` stands for.
    pub(super) fn derive(&mut self, clause: &[Bit], bit: Bit, writer: &mut Writer) -> Result<ClauseNumber> {
        let mut reasons = Vec::from_iter(self.implication(bit, writer)?);
        if !clause.contains(&bit) {
            let mut true_literals = clause.iter().map(|&literal| !literal).filter(|&literal| literal != bit).collect();
            let mut gate_clauses = Vec::new();
            self.evaluate(bit, &mut true_literals, &mut gate_clauses)?;
            reasons.extend(gate_clauses.into_iter().map(|gate_clause| writer.gate_clause(gate_clause)));
        }
        Ok(writer.resolution_unless_trivial(clause, &reasons))
    }

    /// The clause that the premise implies `goal`. There is none if it is the premise.
    fn implication(&mut self, goal: Bit, writer: &mut Writer) -> Result<Option<ClauseNumber>> {
        while !self.links.contains_key(&goal) {
            self.search_further()?;
        }
        let mut path = Vec::new();
        let mut top = goal;
        let mut number = loop {
            match self.links[&top] {
                Link::Within(parent) => path.push(std::mem::replace(&mut top, parent)),
                Link::Premise => break None,
                Link::Fact(fact) => break Some(writer.fact(fact, &[top])),
                Link::Written(number) => break Some(number),
            }
        };
        self.links.extend(number.map(|number| (top, Link::Written(number))));
        for conjunct in path.into_iter().rev() {
            let reasons: Vec<ClauseNumber> =
                number.into_iter().chain([writer.gate_clause(smallvec![!top, conjunct])]).collect();
            let clause: Bits =
                [!self.premise, conjunct].into_iter().skip(usize::from(self.premise == Bit::TRUE)).collect();
            let written = writer.resolution_unless_trivial(&clause, &reasons);
            self.links.insert(conjunct, Link::Written(written));
            (top, number) = (conjunct, Some(written));
        }
        Ok(number)
    }

    /// A shared gate mostly has clauses of its own, so what lies beneath it comes last.
    fn search_further(&mut self) -> Result<()> {
        let circuit = &self.encoding.encoder.circuit;
        let bit = self.pending.pop_front().ok_or_else(|| give_up("a clause does not follow from its premise"))?;
        let conjuncts: Bits = match circuit.gate(bit) {
            Gate::And(operands) if !bit.is_negated() => operands.into_iter().collect(),
            Gate::Twofold(forms) => smallvec![forms[usize::from(bit.is_negated())].negated_if(bit.is_negated())],
            _ => Bits::new(),
        };
        for conjunct in conjuncts {
            if self.links.contains_key(&conjunct) {
                continue;
            }
            self.links.insert(conjunct, Link::Within(bit));
            if circuit.is_shared(conjunct) {
                self.pending.push_back(conjunct)
            } else {
                self.pending.push_front(conjunct)
            }
        }
        Ok(())
    }

    /// Finds the value of the gate of `top` from the `true_literals` beneath it, with a clause for each gate between.
    fn evaluate(&self, top: Bit, true_literals: &mut HashSet<Bit>, gate_clauses: &mut Vec<Bits>) -> Result<()> {
        let mut pending = vec![top.unnegated()];
        while let Some(&output) = pending.last() {
            let gate = self.encoding.encoder.circuit.gate(output);
            let value =
                |bit: Bit| [false, true].into_iter().find(|&value| true_literals.contains(&bit.negated_if(!value)));
            match (gate_clause(output, gate, value), gate) {
                (Some(clause), _) => {
                    true_literals.insert(clause[0]);
                    gate_clauses.push(clause);
                    pending.pop();
                }
                (None, Gate::And(operands) | Gate::Xor(operands)) => {
                    pending.extend(operands.into_iter().find(|&operand| value(operand).is_none()).map(Bit::unnegated));
                }
                (None, _) => return Err(give_up("a clause does not follow from its gate")),
            }
        }
        Ok(())
    }
}

/// The clause by which the operands that have a `value` settle `output`, if they do. The output comes first in it.
fn gate_clause(output: Bit, gate: Gate, value: impl Fn(Bit) -> Option<bool>) -> Option<Bits> {
    let having =
        |wanted: bool| gate.operands().iter().copied().filter(|&bit| value(bit) == Some(wanted)).collect::<Bits>();
    let (result, causes): (bool, Bits) = match gate {
        Gate::False => (false, Bits::new()),
        Gate::And(_) if let Some(&cause) = having(false).first() => (false, smallvec![cause]),
        Gate::And([left, right]) => (value(left)? & value(right)?, smallvec![left, right]),
        Gate::Xor([left, right]) => (value(left)? ^ value(right)?, smallvec![left, right]),
        Gate::Majority(_) => {
            [false, true].into_iter().map(|result| (result, having(result))).find(|(_, bits)| bits.len() > 1)?
        }
        Gate::Choice([condition, then, otherwise]) => {
            let chosen = if value(condition)? { then } else { otherwise };
            (value(chosen)?, smallvec![condition, chosen])
        }
        Gate::Input | Gate::Twofold(_) => return None,
    };
    let denied = causes.into_iter().map(|cause| cause.negated_if(value(cause) == Some(true)));
    Some([output.negated_if(!result)].into_iter().chain(denied).collect())
}
