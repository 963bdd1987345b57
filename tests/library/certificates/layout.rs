//! A certificate's file in parts that a test can change, by the manual's account of the format alone.

use satisfiability::Bool;
use satisfiability::backend::finite::fingerprints;

pub(super) const LEMMA: u32 = 0;
pub(super) const FACT: u32 = 1;
pub(super) const GATE: u32 = 2;
pub(super) const RESOLUTION: u32 = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Step {
    pub(super) rule: u32,
    pub(super) clause: Vec<u32>,
    pub(super) numbers: Vec<u32>,
}

#[derive(Clone)]
pub(super) struct Layout {
    /// The lines ahead of that with the number of formulas.
    preamble: Vec<String>,
    formulas: Vec<String>,
    pub(super) steps: Vec<Step>,
}

fn read_number(bytes: &mut &[u8]) -> u32 {
    let length = bytes.iter().position(|&byte| byte < 0x80).unwrap() + 1;
    bytes.split_off(..length).unwrap().iter().rfold(0, |number, byte| number << 7 | u32::from(byte & 0x7f))
}

fn write_number(number: u32, bytes: &mut Vec<u8>) {
    bytes.push((number & 0x7f) as u8 | if number > 0x7f { 0x80 } else { 0 });
    if number > 0x7f {
        write_number(number >> 7, bytes);
    }
}

impl Layout {
    pub(super) fn of(mut bytes: &[u8]) -> Self {
        let mut lines: Vec<String> = Vec::new();
        while !lines.last().is_some_and(|line| line.starts_with("bytes ")) {
            let length = bytes.iter().position(|&byte| byte == b'\n').unwrap() + 1;
            lines.push(String::from_utf8(bytes.split_off(..length).unwrap().to_vec()).unwrap());
        }
        let list = |bytes: &mut &[u8]| (0..read_number(bytes)).map(|_| read_number(bytes)).collect();
        let mut steps = Vec::new();
        while !bytes.is_empty() {
            steps.push(Step { rule: read_number(&mut bytes), clause: list(&mut bytes), numbers: list(&mut bytes) });
        }
        Self { preamble: lines[..3].to_vec(), formulas: lines[4..lines.len() - 2].to_vec(), steps }
    }

    /// Has it claim to be about `formulas`, so that only its steps can give it away.
    pub(super) fn passed_off_for(mut self, formulas: &[Bool]) -> Self {
        let formulas: Vec<Bool> = formulas.iter().filter(|formula| formula.to_string() != "true").cloned().collect();
        self.formulas = fingerprints(&formulas).iter().map(|fingerprint| format!("{fingerprint:016x} 0\n")).collect();
        self
    }

    pub(super) fn bytes(&self) -> Vec<u8> {
        let mut body = Vec::new();
        for Step { rule, clause, numbers } in &self.steps {
            let all = [&[*rule, clause.len() as u32], &clause[..], &[numbers.len() as u32], numbers].concat();
            all.into_iter().for_each(|number| write_number(number, &mut body));
        }
        let (preamble, formulas) = (self.preamble.concat(), self.formulas.concat());
        let (formula_count, step_count) = (self.formulas.len(), self.steps.len());
        let header =
            format!("{preamble}formulas {formula_count}\n{formulas}steps {step_count}\nbytes {}\n", body.len());
        [header.into_bytes(), body].concat()
    }
}
