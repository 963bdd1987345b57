//! Gives a SAT solver the part of a circuit that it needs, as clauses.
//!
//! A gate's variable is tied to its operands only in the directions in which it is used (Plaisted and Greenbaum).
//! So only the values of inputs are read from a model, and the rest is simulated.

mod solving;

use satisfiability_core::Result;
use smallvec::SmallVec;

pub(crate) use self::solving::Refuted;
use crate::assertions::Encoding;
use crate::circuit::{Bit, Circuit, Gate};
use crate::collections::HashSet;
use crate::limits::Limits;
use crate::plain_clauses::PlainClauses;
use crate::sat::{ClauseSink, Literal, SatSolver};
use crate::settings::Settings;

/// How many clauses or variables are made between two looks at the limits.
const BATCH: usize = 4096;

type Bits = SmallVec<[Bit; 8]>;

/// What the SAT solver knows of a gate.
#[derive(Clone, Copy, Default)]
struct Image {
    literal: Option<Literal>,
    /// Whether the literal, and whether its negation, implies what it stands for.
    is_defined: [bool; 2],
    /// It was required while it had no variable. If it gets one, that must be required too.
    requirement: Option<Requirement>,
}

#[derive(Clone, Copy)]
struct Requirement {
    guard: Bit,
    bit: Bit,
}

/// Why a clause holds.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    /// It is the plain clause at this position.
    Plain(usize),
    /// `premise` implies `bit` by way of conjunctions, or is true and `bit` is required. The clause says that `premise`
    /// implies what `bit` stands for.
    Gates { premise: Bit, bit: Bit },
}

pub(crate) struct Clauses<S: ?Sized = dyn SatSolver> {
    solver: Box<S>,
    /// For each clause, if a proof is kept.
    sources: Option<Vec<Source>>,
    images: Vec<Image>,
    inputs: Vec<(Bit, Literal)>,
    /// Bits that occur in clauses, and have yet to imply what they stand for.
    undefined: Vec<Bit>,
    /// Gates that occur in the waiting clauses, and have no variable yet.
    unnumbered: Vec<Bit>,
    /// The clauses that have yet to be sent, one after the other, and where each ends.
    waiting: Vec<Bit>,
    waiting_ends: Vec<usize>,
    /// What the solver is told only once a model breaks it.
    postponed: Vec<Requirement>,
    wide_disequations: usize,
    pub(crate) variable_count: u64,
    pub(crate) clause_count: u64,
}

impl<S: ClauseSink + ?Sized> Clauses<S> {
    pub(crate) fn new(solver: Box<S>, settings: Settings) -> Self {
        Self {
            solver,
            sources: settings.keeps_proof.then(Vec::new),
            images: Vec::new(),
            inputs: Vec::new(),
            undefined: Vec::new(),
            unnumbered: Vec::new(),
            waiting: Vec::new(),
            waiting_ends: Vec::new(),
            postponed: Vec::new(),
            wide_disequations: 0,
            variable_count: 0,
            clause_count: 0,
        }
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.solver.bytes()
    }

    /// States that `root` holds wherever `guard` does.
    pub(crate) fn require(&mut self, circuit: &Circuit, guard: Bit, root: Bit, limits: &Limits) -> Result<()> {
        self.images.resize(circuit.gate_count(), Image::default());
        let mut visited = HashSet::default();
        let mut pending: Bits = [root].into_iter().collect();
        while let Some(bit) = pending.pop() {
            match circuit.gate(bit) {
                _ if circuit.is_shared(bit) && !visited.insert(bit) => {}
                Gate::And([left, right]) if !bit.is_negated() => pending.extend([right, left]),
                Gate::Input => self.imply(guard, bit, &[bit]),
                _ if circuit.is_shared(bit) || self.is_mentioned(bit) => self.imply(guard, bit, &[bit]),
                _ => {
                    self.images[bit.gate_number()].requirement = Some(Requirement { guard, bit });
                    if self.should_postpone(circuit, bit) {
                        self.postponed.push(Requirement { guard, bit });
                    } else {
                        self.define(circuit, guard, bit);
                    }
                }
            }
        }
        self.proceed(limits)
    }

    /// States that the `plain` clauses from the `first` on hold wherever `guard` does.
    pub(crate) fn require_plain(
        &mut self,
        circuit: &Circuit,
        guard: Bit,
        plain: &PlainClauses,
        first: usize,
        limits: &Limits,
    ) -> Result<()> {
        self.images.resize(circuit.gate_count(), Image::default());
        for clause in first..plain.len() {
            let bits: Bits = plain.bits_of(clause).filter(|&bit| bit != Bit::FALSE).collect();
            if !bits.contains(&Bit::TRUE) {
                self.add_waiting(Source::Plain(clause), guard, &bits);
            }
            if clause % BATCH == 0 {
                self.proceed(limits)?;
            }
        }
        Ok(())
    }

    /// States all facts of a whole problem.
    pub(crate) fn require_all(&mut self, encoding: &Encoding, limits: &Limits) -> Result<()> {
        let circuit = &encoding.encoder.circuit;
        self.require_plain(circuit, Bit::TRUE, &encoding.plain, 0, limits)?;
        encoding.required_bits().try_for_each(|bit| self.require(circuit, Bit::TRUE, bit, limits))
    }

    /// Thousands of addresses that must differ mostly do so by chance, and their clauses would slow the search.
    fn should_postpone(&mut self, circuit: &Circuit, bit: Bit) -> bool {
        const FEWEST_BITS: usize = 24;
        const FIRST_POSTPONED: usize = 32;
        let Gate::And(operands) = circuit.gate(bit) else { return false };
        let is_parity = |operand: &Bit| matches!(circuit.gate(*operand), Gate::Xor(_));
        if !circuit.value(bit) || !operands.iter().any(is_parity) {
            return false;
        }
        let differences = self.conjuncts(circuit, operands);
        let is_wide_disequation = differences.len() >= FEWEST_BITS && differences.iter().all(is_parity);
        self.wide_disequations += usize::from(is_wide_disequation);
        is_wide_disequation && self.wide_disequations > FIRST_POSTPONED
    }

    fn proceed(&self, limits: &Limits) -> Result<()> {
        limits.proceed(self.bytes() + self.waiting_bytes())
    }

    fn waiting_bytes(&self) -> u64 {
        (size_of_val(&self.waiting[..]) + size_of_val(&self.waiting_ends[..])) as u64
    }

    /// States that `guard`, an input, never holds again.
    pub(crate) fn retire(&mut self, guard: Bit) {
        self.postponed.retain(|requirement| requirement.guard != guard);
        if let Some(literal) = self.literal(guard) {
            self.solver.add_clause(&[!literal]);
        }
    }

    /// Sends all that is required, and gives a literal for each of `outputs` that has its value in any model.
    pub(crate) fn finish(&mut self, circuit: &mut Circuit, outputs: &[Bit], limits: &Limits) -> Result<Vec<Literal>> {
        self.images.resize(circuit.gate_count(), Image::default());
        for Requirement { guard, bit } in std::mem::take(&mut self.postponed) {
            self.define(circuit, guard, bit);
        }
        for &output in outputs {
            self.mention(output);
            self.mention(!output);
        }
        self.send(circuit, limits)?;
        Ok(outputs.iter().filter_map(|&output| self.literal(output)).collect())
    }

    pub(crate) fn into_sink(self) -> Box<S> {
        self.solver
    }

    fn literal(&self, bit: Bit) -> Option<Literal> {
        Some(self.images.get(bit.gate_number())?.literal?.negated_if(bit.is_negated()))
    }

    fn is_mentioned(&self, bit: Bit) -> bool {
        self.images[bit.gate_number()].is_defined != [false; 2]
    }

    fn mention(&mut self, bit: Bit) {
        if !self.is_mentioned(bit) {
            self.unnumbered.push(bit.unnegated());
        }
        let is_defined = &mut self.images[bit.gate_number()].is_defined[usize::from(bit.is_negated())];
        if !std::mem::replace(is_defined, true) {
            self.undefined.push(bit);
        }
    }

    /// Adds the clause that `premise` implies one of `disjuncts`, as `bit` does.
    fn imply(&mut self, premise: Bit, bit: Bit, disjuncts: &[Bit]) {
        self.add_waiting(Source::Gates { premise, bit }, premise, disjuncts);
    }

    fn add_waiting(&mut self, source: Source, premise: Bit, disjuncts: &[Bit]) {
        if let Some(sources) = &mut self.sources {
            sources.push(source);
        }
        if premise != Bit::TRUE {
            self.waiting.push(!premise);
            self.mention(premise);
        }
        for &disjunct in disjuncts {
            self.waiting.push(disjunct);
            self.mention(disjunct);
        }
        self.waiting_ends.push(self.waiting.len());
    }

    /// Adds clauses by which `premise` implies what `bit` stands for.
    fn define(&mut self, circuit: &Circuit, premise: Bit, bit: Bit) {
        let signed = |operand: Bit| operand.negated_if(bit.is_negated());
        match circuit.gate(bit) {
            Gate::Input => {}
            Gate::False if bit == Bit::TRUE => {}
            Gate::False => self.imply(premise, bit, &[]),
            Gate::And(operands) if bit.is_negated() => {
                let disjuncts = self.conjuncts(circuit, operands).into_iter().map(|conjunct| !conjunct);
                self.imply(premise, bit, &disjuncts.collect::<Bits>());
            }
            Gate::And(operands) => {
                for conjunct in self.conjuncts(circuit, operands) {
                    self.imply_or_merge(circuit, premise, conjunct);
                }
            }
            Gate::Twofold(forms) => self.imply_or_merge(circuit, premise, signed(forms[usize::from(bit.is_negated())])),
            Gate::Xor(operands) => self.define_parity(circuit, premise, bit, operands),
            Gate::Majority(operands) => {
                let [first, second, third] = operands.map(signed);
                for [one, other] in [[first, second], [first, third], [second, third]] {
                    self.imply(premise, bit, &[one, other]);
                }
            }
            Gate::Choice([condition, then, otherwise]) => {
                self.imply(premise, bit, &[!condition, signed(then)]);
                self.imply(premise, bit, &[condition, signed(otherwise)]);
            }
        }
    }

    /// It recurses no further than to the disjunctions in a conjunction.
    fn imply_or_merge(&mut self, circuit: &Circuit, premise: Bit, bit: Bit) {
        match circuit.gate(bit) {
            Gate::And(_) if self.can_merge(circuit, bit) => self.define(circuit, premise, bit),
            _ => self.imply(premise, bit, &[bit]),
        }
    }

    /// Whether the gate of `bit` is an operand of one other alone, and so needs no variable.
    fn can_merge(&self, circuit: &Circuit, bit: Bit) -> bool {
        !circuit.is_shared(bit) && !self.is_mentioned(bit)
    }

    fn conjuncts(&self, circuit: &Circuit, [left, right]: [Bit; 2]) -> Bits {
        let mut conjuncts = Bits::new();
        let mut pending: Bits = [right, left].into_iter().collect();
        while let Some(bit) = pending.pop() {
            match circuit.gate(bit) {
                Gate::And([left, right]) if !bit.is_negated() && self.can_merge(circuit, bit) => {
                    pending.extend([right, left]);
                }
                _ => conjuncts.push(bit),
            }
        }
        conjuncts
    }

    /// The sum bit of a full adder gets one variable, and not two.
    fn define_parity(&mut self, circuit: &Circuit, premise: Bit, bit: Bit, [left, right]: [Bit; 2]) {
        let is_even = bit.is_negated();
        for (inner, third) in [(right, left), (left, right)] {
            if let Gate::Xor([first, second]) = circuit.gate(inner)
                && self.can_merge(circuit, inner)
            {
                let third = third.negated_if(is_even);
                self.imply(premise, bit, &[first, second, third]);
                self.imply(premise, bit, &[first, !second, !third]);
                self.imply(premise, bit, &[!first, second, !third]);
                self.imply(premise, bit, &[!first, !second, third]);
                return;
            }
        }
        let right = right.negated_if(is_even);
        self.imply(premise, bit, &[left, right]);
        self.imply(premise, bit, &[!left, !right]);
    }

    fn send(&mut self, circuit: &mut Circuit, limits: &Limits) -> Result<()> {
        let mut definitions = 0;
        while let Some(bit) = self.undefined.pop() {
            let image = &mut self.images[bit.gate_number()];
            match image.requirement.take() {
                // It holds for good, and that is seen to, so neither direction needs clauses.
                Some(Requirement { guard: Bit::TRUE, bit: required }) => {
                    image.is_defined = [true; 2];
                    self.imply(Bit::TRUE, required, &[required]);
                }
                Some(Requirement { guard, bit: required }) => {
                    self.imply(guard, required, &[required]);
                    self.define(circuit, bit, bit);
                }
                None => self.define(circuit, bit, bit),
            }
            definitions += 1;
            if definitions % BATCH == 0 {
                self.proceed(limits)?;
            }
        }
        let limits = &limits.beside(self.waiting_bytes());
        self.number_gates(circuit, limits)?;
        let (waiting, ends) = (std::mem::take(&mut self.waiting), std::mem::take(&mut self.waiting_ends));
        let mut clause = Vec::new();
        let mut start = 0;
        for batch in ends.chunks(BATCH) {
            limits.proceed(self.bytes())?;
            for &end in batch {
                clause.clear();
                clause.extend(waiting[start..end].iter().map(|&bit| self.literal(bit).expect("its gate is numbered")));
                self.solver.add_clause(&clause);
                start = end;
            }
        }
        self.clause_count += ends.len() as u64;
        Ok(())
    }

    /// The solver will try each gate's present value first, so that it starts from the last model.
    fn number_gates(&mut self, circuit: &mut Circuit, limits: &Limits) -> Result<()> {
        let mut gates = std::mem::take(&mut self.unnumbered);
        gates.sort_unstable();
        for batch in gates.chunks(BATCH) {
            limits.proceed(self.bytes())?;
            for &gate in batch {
                let literal = self.solver.new_literal().negated_if(!circuit.value(gate));
                self.images[gate.gate_number()].literal = Some(literal);
                if circuit.gate(gate) == Gate::Input {
                    self.inputs.push((gate, literal));
                    circuit.settle(gate);
                }
            }
        }
        self.variable_count += gates.len() as u64;
        Ok(())
    }
}
