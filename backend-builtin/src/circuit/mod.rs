//! A Boolean circuit in which equal gates are one gate, and constants are folded.
//!
//! Each gate also has a value, which follows from those of the inputs. Together they are the candidate for a model.

mod arithmetic;
mod counts;
mod gates;
mod rows;

use std::ops::Not;

use satisfiability_core::Result;

pub(crate) use self::counts::Summand;
pub(crate) use self::rows::{constant_bits, is_constant};
use crate::collections::HashMap;
use crate::limits::Limits;

/// What a gate takes here, in the table of gates, in a word and in the map to a SAT solver's variables.
const BYTES_PER_GATE: u64 = 100;

/// More would not fit in a [`Bit`].
const MOST_GATES: usize = 1 << 30;

/// The output of a gate, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bit(u32);

impl Bit {
    pub(crate) const FALSE: Self = Self(0);
    pub(crate) const TRUE: Self = Self(1);

    pub(crate) fn constant(value: bool) -> Self {
        Self(value.into())
    }

    pub(crate) fn as_constant(self) -> Option<bool> {
        (self.gate_number() == 0).then_some(self == Self::TRUE)
    }

    /// A gate has a higher number than its operands.
    pub(crate) fn gate_number(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Twice the number of its gate, and one more if it is negated.
    pub(crate) fn code(self) -> u32 {
        self.0
    }

    /// There may be no such gate.
    pub(crate) fn from_code(code: u32) -> Self {
        Self(code)
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn negated_if(self, condition: bool) -> Self {
        Self(self.0 ^ u32::from(condition))
    }

    pub(crate) fn unnegated(self) -> Self {
        Self(self.0 & !1)
    }
}

impl Not for Bit {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    False,
    Input,
    And([Bit; 2]),
    Xor([Bit; 2]),
    /// At least two of the three hold.
    Majority([Bit; 3]),
    /// If the first holds then the second, and else the third.
    Choice([Bit; 3]),
    /// Two forms of one formula. The first makes better clauses where it must hold, and the second where it must fail.
    Twofold([Bit; 2]),
}

impl Gate {
    pub(crate) fn operands(&self) -> &[Bit] {
        match self {
            Self::False | Self::Input => &[],
            Self::And(operands) | Self::Xor(operands) | Self::Twofold(operands) => operands,
            Self::Majority(operands) | Self::Choice(operands) => operands,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Usage {
    /// How many gates have it as an operand. It saturates.
    uses: u8,
    /// The inputs beneath it keep their values until the SAT solver changes them.
    is_settled: bool,
}

#[derive(Debug)]
pub(crate) struct Circuit {
    gates: Vec<Gate>,
    values: Vec<bool>,
    usage: Vec<Usage>,
    known: HashMap<Gate, Bit>,
    /// The gates from this one on may have values that no longer follow from the inputs.
    first_stale: Option<usize>,
    /// Inputs that the next simulation gives the value of another bit, by the numbers of their gates.
    imitations: HashMap<usize, Bit>,
    /// Memory that counts against the limits beside that of the gates.
    other_bytes: u64,
    pub(crate) limits: Limits,
}

impl Circuit {
    pub(crate) fn new() -> Self {
        Self {
            gates: vec![Gate::False],
            values: vec![false],
            usage: vec![Usage::default()],
            known: HashMap::default(),
            first_stale: None,
            imitations: HashMap::default(),
            other_bytes: 0,
            limits: Limits::default(),
        }
    }

    pub(crate) fn gate_count(&self) -> usize {
        self.gates.len()
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.gates.len() as u64 * BYTES_PER_GATE + self.other_bytes
    }

    pub(crate) fn count_bytes(&mut self, bytes: usize) {
        self.other_bytes += bytes as u64;
    }

    /// Fails if the time or the memory has run out.
    pub(crate) fn proceed(&self) -> Result<()> {
        self.proceed_with(0)
    }

    /// [`Circuit::proceed`] as if there were `more_gates` already.
    pub(crate) fn proceed_with(&self, more_gates: usize) -> Result<()> {
        if self.gates.len().saturating_add(more_gates) > MOST_GATES {
            return Limits { memory_bytes: 0, ..self.limits.clone() }.proceed(self.bytes());
        }
        self.limits.proceed(self.bytes() + more_gates as u64 * BYTES_PER_GATE)
    }

    /// The gate of `bit`, whether or not that is negated.
    pub(crate) fn gate(&self, bit: Bit) -> Gate {
        self.gates[bit.gate_number()]
    }

    pub(crate) fn is_shared(&self, bit: Bit) -> bool {
        self.usage[bit.gate_number()].uses > 1
    }

    /// A new input, which has `value` until a SAT solver finds another.
    pub(crate) fn input(&mut self, value: bool) -> Bit {
        self.append(Gate::Input, value)
    }

    fn shared(&mut self, gate: Gate) -> Bit {
        if let Some(&bit) = self.known.get(&gate) {
            return bit;
        }
        for operand in gate.operands() {
            let uses = &mut self.usage[operand.gate_number()].uses;
            *uses = uses.saturating_add(1);
        }
        let bit = self.append(gate, self.output_of(gate).unwrap_or(false));
        self.known.insert(gate, bit);
        bit
    }

    fn append(&mut self, gate: Gate, value: bool) -> Bit {
        let bit = Bit((self.gates.len() as u32) << 1);
        self.gates.push(gate);
        self.values.push(value);
        self.usage.push(Usage::default());
        bit
    }

    /// It is up to date after [`Circuit::simulate`].
    pub(crate) fn value(&self, bit: Bit) -> bool {
        self.values[bit.gate_number()] != bit.is_negated()
    }

    /// `None` for an input.
    fn output_of(&self, gate: Gate) -> Option<bool> {
        Some(match gate {
            Gate::False => false,
            Gate::Input => return None,
            Gate::Twofold([either, _]) => self.value(either),
            Gate::And([left, right]) => self.value(left) & self.value(right),
            Gate::Xor([left, right]) => self.value(left) ^ self.value(right),
            Gate::Majority(operands) => operands.iter().map(|&operand| u8::from(self.value(operand))).sum::<u8>() > 1,
            Gate::Choice([condition, then, otherwise]) => {
                self.value(if self.value(condition) { then } else { otherwise })
            }
        })
    }

    pub(crate) fn set_input(&mut self, input: Bit, value: bool) {
        if self.value(input) != value {
            let number = input.gate_number();
            self.values[number] = value != input.is_negated();
            self.mark_stale(number);
        }
    }

    fn mark_stale(&mut self, number: usize) {
        self.first_stale = Some(self.first_stale.map_or(number, |first| first.min(number)));
    }

    /// Has the next simulation give each of `bits` that is an input the value of its counterpart in `others`.
    pub(crate) fn imitate(&mut self, bits: &[Bit], others: &[Bit]) {
        for (&bit, &other) in bits.iter().zip(others) {
            if self.gate(bit) == Gate::Input {
                self.imitations.insert(bit.gate_number(), other.negated_if(bit.is_negated()));
                self.mark_stale(bit.gate_number());
            }
        }
    }

    /// Gives each gate the value that follows from those of the inputs.
    pub(crate) fn simulate(&mut self) {
        let Some(first) = self.first_stale.take() else { return };
        let imitations = std::mem::take(&mut self.imitations);
        for number in first..self.gates.len() {
            let imitated = || imitations.get(&number).map(|&other| self.value(other));
            if let Some(output) = self.output_of(self.gates[number]).or_else(imitated) {
                self.values[number] = output;
            }
        }
    }

    /// Gives random values to the inputs beneath `bits`, but for those that have had their turn.
    pub(crate) fn scatter(&mut self, bits: &[Bit], random: &mut fastrand::Rng) {
        let mut pending = bits.to_vec();
        while let Some(bit) = pending.pop() {
            if std::mem::replace(&mut self.usage[bit.gate_number()].is_settled, true) {
                continue;
            }
            match self.gate(bit) {
                Gate::Input => self.set_input(bit, random.bool()),
                gate => pending.extend(gate.operands()),
            }
        }
    }

    /// Keeps [`Circuit::scatter`] from changing an input.
    pub(crate) fn settle(&mut self, input: Bit) {
        self.usage[input.gate_number()].is_settled = true;
    }
}
