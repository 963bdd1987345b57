//! What a term of any sort is encoded as.

use std::sync::Arc;

use num_bigint::BigUint;

use super::Encoder;
use crate::circuit::Bit;
use crate::collections::IndexSet;
use crate::theory::Array;

/// Some bits and some arrays, laid out by the sort. Words with the same parts are one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Word(u32);

impl Word {
    pub(crate) fn number(self) -> usize {
        self.0 as usize
    }

    /// There may be no such word.
    pub(crate) fn numbered(number: u32) -> Self {
        Self(number)
    }
}

/// Two words of one sort stand for the same value just if all their parts do.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Parts {
    pub(crate) bits: Vec<Bit>,
    pub(crate) arrays: Vec<Array>,
}

impl Parts {
    pub(super) fn append(&mut self, other: &Self) {
        self.bits.extend(&other.bits);
        self.arrays.extend(&other.arrays);
    }
}

#[derive(Default)]
pub(crate) struct Words(IndexSet<Arc<Parts>>);

/// What a word takes beside its parts, with what is remembered about it.
const BYTES_PER_WORD: usize = 250;

impl Encoder {
    pub(crate) fn word(&mut self, parts: Parts) -> Word {
        let bytes = BYTES_PER_WORD + size_of_val(&parts.bits[..]) + size_of_val(&parts.arrays[..]);
        let (number, is_new) = self.words.0.insert_full(Arc::new(parts));
        if is_new {
            self.circuit.count_bytes(bytes);
        }
        Word(number as u32)
    }

    pub(crate) fn word_count(&self) -> usize {
        self.words.0.len()
    }

    pub(crate) fn word_of_bits(&mut self, bits: Vec<Bit>) -> Word {
        self.word(Parts { bits, arrays: Vec::new() })
    }

    pub(crate) fn word_of_array(&mut self, array: Array) -> Word {
        self.word(Parts { bits: Vec::new(), arrays: vec![array] })
    }

    pub(crate) fn word_of_number(&mut self, number: &BigUint, width: usize) -> Word {
        self.word_of_bits((0..width as u64).map(|position| Bit::constant(number.bit(position))).collect())
    }

    pub(crate) fn parts(&self, word: Word) -> &Parts {
        &self.words.0[word.number()]
    }

    /// [`Encoder::parts`] that can be held while gates are made.
    pub(crate) fn shared_parts(&self, word: Word) -> Arc<Parts> {
        self.words.0[word.number()].clone()
    }

    /// For a word of sort Bool.
    pub(crate) fn truth(&self, word: Word) -> Bit {
        self.parts(word).bits[0]
    }

    /// For a word of an array sort.
    pub(crate) fn array(&self, word: Word) -> Array {
        self.parts(word).arrays[0]
    }
}

/// The unsigned number that has a one wherever `is_set` holds for a bit.
pub(crate) fn number_from(bits: &[Bit], is_set: impl Fn(Bit) -> bool) -> BigUint {
    let digit = |chunk: &[Bit]| chunk.iter().rfold(0, |digit, &bit| digit << 1 | u32::from(is_set(bit)));
    BigUint::new(bits.chunks(32).map(digit).collect())
}
