//! The steps of a certificate, as bytes.

use satisfiability_core::{Error, Result};

use crate::circuit::Bit;

/// No encoding that fits in memory has a longer list, and a damaged file must not ask for one.
const LONGEST_LIST: u32 = 1 << 26;

/// The numbers are those in a file, and never change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Rule {
    /// It has no clause. Its numbers name an instance of an axiom, which adds gates and facts.
    #[default]
    Lemma = 0,
    /// Its clause is the fact that has its one number.
    Fact = 1,
    /// Its clause follows from the highest gate in it.
    Gate = 2,
    /// Its clause follows from earlier ones. Its numbers say how many clauses back each of those is.
    Resolution = 3,
}

#[derive(Default)]
pub(super) struct Step {
    pub(super) rule: Rule,
    pub(super) clause: Vec<Bit>,
    pub(super) numbers: Vec<u32>,
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Steps {
    pub(super) count: u64,
    pub(super) bytes: Vec<u8>,
}

impl Steps {
    pub(super) fn push(&mut self, rule: Rule, clause: &[Bit], numbers: impl ExactSizeIterator<Item = u32>) {
        self.count += 1;
        self.bytes.push(rule as u8);
        self.push_list(clause.iter().map(|literal| literal.code()));
        self.push_list(numbers);
    }

    fn push_list(&mut self, numbers: impl ExactSizeIterator<Item = u32>) {
        for mut number in [numbers.len() as u32].into_iter().chain(numbers) {
            while number >= 0x80 {
                self.bytes.push(number as u8 | 0x80);
                number >>= 7;
            }
            self.bytes.push(number as u8);
        }
    }

    /// Lets `visit` see each step, with the number of bytes up to its end. A rejection gets the number of its step.
    pub(super) fn for_each(&self, mut visit: impl FnMut(&Step, usize) -> Result<()>) -> Result<()> {
        let mut rest = &self.bytes[..];
        let mut step = Step::default();
        for number in 1..=self.count {
            match read_step(&mut rest, &mut step).and_then(|()| visit(&step, self.bytes.len() - rest.len())) {
                Err(Error::Certificate { reason, .. }) => return Err(Error::certificate(Some(number), reason)),
                outcome => outcome?,
            }
        }
        if rest.is_empty() { Ok(()) } else { Err(Error::certificate(Some(self.count), "more follows this last step")) }
    }
}

fn read_step(bytes: &mut &[u8], step: &mut Step) -> Result<()> {
    let code = read_number(bytes)?;
    let rule = [Rule::Lemma, Rule::Fact, Rule::Gate, Rule::Resolution].into_iter().find(|&rule| rule as u32 == code);
    step.rule = rule.ok_or_else(|| Error::certificate(None, format!("there is no rule {code}")))?;
    read_list(bytes, &mut step.clause, Bit::from_code)?;
    read_list(bytes, &mut step.numbers, std::convert::identity)
}

fn read_list<T>(bytes: &mut &[u8], list: &mut Vec<T>, convert: fn(u32) -> T) -> Result<()> {
    let length = read_number(bytes)?;
    if length > LONGEST_LIST {
        return Err(Error::certificate(None, format!("it has a list of {length} numbers, which is too long")));
    }
    list.clear();
    for _ in 0..length {
        list.push(convert(read_number(bytes)?));
    }
    Ok(())
}

#[inline]
fn read_number(bytes: &mut &[u8]) -> Result<u32> {
    let mut number = 0_u64;
    for shift in (0..u32::BITS).step_by(7) {
        let &byte = bytes.split_off_first().ok_or_else(|| Error::certificate(None, "the file is cut short here"))?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80
            && let Ok(number) = number.try_into()
        {
            return Ok(number);
        } else if byte < 0x80 {
            break;
        }
    }
    Err(Error::certificate(None, "it has a number of more than 32 bits"))
}
