//! Words that are made by the layout of their sort: unknown values, numbered values, and those of datatypes.

use std::sync::Arc;

use fastrand::Rng;
use satisfiability_core::{Field, Op, Result, Sort};

use super::layout::ELEMENT_BITS;
use super::{Encoder, Layout, Parts, Shape, Word};
use crate::circuit::{Bit, constant_bits};
use crate::collections::HashMap;
use crate::theory::Array;

/// What new inputs are made from.
pub(super) struct Inputs {
    random: Rng,
    /// With a seed, the first candidate for a model is random. Without one it is all zeros.
    is_seeded: bool,
    /// How many unknown elements each uninterpreted sort has.
    element_counts: HashMap<Sort, u64>,
    /// For each array sort, the array in a field that is not in use.
    blank_arrays: HashMap<Sort, Array>,
}

impl Inputs {
    pub(super) fn new(seed: u32) -> Self {
        Self {
            random: Rng::with_seed(seed.into()),
            is_seeded: seed != 0,
            element_counts: HashMap::default(),
            blank_arrays: HashMap::default(),
        }
    }
}

impl Encoder {
    /// A word that can have any value of its sort.
    pub(crate) fn fresh(&mut self, layout: &Arc<Layout>) -> Result<Word> {
        self.make_room_for(layout)?;
        let parts = self.fresh_parts(layout)?;
        Ok(self.word(parts))
    }

    /// Makes it likely that an index or an argument differs from the others in the next candidate.
    pub(crate) fn scatter(&mut self, word: Word) {
        self.circuit.scatter(&self.shared_parts(word).bits, &mut self.inputs.random);
    }

    /// Makes it likely that `word`, if it is unknown, has the value of `other` in the next candidate.
    pub(crate) fn imitate(&mut self, word: Word, other: Word) {
        if word != other {
            self.circuit.imitate(&self.shared_parts(word).bits, &self.shared_parts(other).bits);
        }
    }

    fn make_room_for(&self, layout: &Layout) -> Result<()> {
        self.circuit.proceed_with(layout.size.bits.saturating_add(layout.size.arrays))
    }

    fn fresh_bits(&mut self, width: usize) -> Vec<Bit> {
        (0..width).map(|_| self.circuit.input(self.inputs.is_seeded && self.inputs.random.bool())).collect()
    }

    fn fresh_parts(&mut self, layout: &Arc<Layout>) -> Result<Parts> {
        let mut parts = Parts::default();
        match &layout.shape {
            Shape::Bits => parts.bits = self.fresh_bits(layout.size.bits),
            Shape::Element => parts.bits = self.fresh_element(&layout.sort),
            Shape::Array { .. } => parts.arrays.push(self.unknown_array(layout)),
            Shape::Datatype { tag_bits, variants } => {
                self.circuit.proceed()?;
                let tag = self.fresh_tag(*tag_bits, variants.len());
                parts.bits.clone_from(&tag);
                for (number, variant) in variants.iter().enumerate() {
                    for slot in &variant.fields {
                        let is_in_use = self.circuit.rows_equal(&tag, &constant_bits(number as u64, *tag_bits));
                        let (unknown, blank) = (self.fresh_parts(&slot.layout)?, self.blank_parts(&slot.layout));
                        parts.append(&self.choose_parts(is_in_use, &unknown, &blank));
                    }
                }
            }
        }
        Ok(parts)
    }

    /// Elements can be numbered in the order in which they first occur, so the nth needs no number above n.
    fn fresh_element(&mut self, sort: &Sort) -> Vec<Bit> {
        let count = self.inputs.element_counts.entry(sort.clone()).or_default();
        let number = *count;
        *count += 1;
        let mut bits = vec![Bit::FALSE; ELEMENT_BITS];
        for (position, bit) in bits.iter_mut().enumerate().take_while(|(position, _)| number >> position != 0) {
            *bit = self.circuit.input(number >> position & 1 == 1);
            self.circuit.settle(*bit);
        }
        bits
    }

    /// A number below `count`.
    fn fresh_tag(&mut self, width: usize, count: usize) -> Vec<Bit> {
        let tag = self.fresh_bits(width);
        let is_too_large = self.circuit.unsigned_less(&constant_bits(count as u64 - 1, width), &tag);
        self.add_axiom(Bit::TRUE, !is_too_large);
        tag
    }

    fn blank_parts(&mut self, layout: &Arc<Layout>) -> Parts {
        let mut parts = Parts { bits: vec![Bit::FALSE; layout.size.bits], arrays: Vec::new() };
        self.add_blank_arrays(layout, &mut parts.arrays);
        parts
    }

    fn add_blank_arrays(&mut self, layout: &Arc<Layout>, arrays: &mut Vec<Array>) {
        if let Shape::Array { .. } = layout.shape {
            let known = self.inputs.blank_arrays.get(&layout.sort).copied();
            let blank = known.unwrap_or_else(|| self.unknown_array(layout));
            self.inputs.blank_arrays.insert(layout.sort.clone(), blank);
            arrays.push(blank);
        } else if layout.size.arrays > 0 {
            for slot in layout.variants().iter().flat_map(|variant| &variant.fields) {
                self.add_blank_arrays(&slot.layout, arrays);
            }
        }
    }

    pub(super) fn construct(&mut self, layout: &Layout, variant_number: usize, fields: &[Word]) -> Result<Word> {
        self.make_room_for(layout)?;
        let mut parts = Parts { bits: constant_bits(variant_number as u64, layout.tag_bits()), arrays: Vec::new() };
        for (number, variant) in layout.variants().iter().enumerate() {
            for (position, slot) in variant.fields.iter().enumerate() {
                if number == variant_number {
                    parts.append(self.parts(fields[position]));
                } else {
                    parts.append(&self.blank_parts(&slot.layout));
                }
            }
        }
        Ok(self.word(parts))
    }

    pub(super) fn is_variant(&mut self, layout: &Layout, variant_number: usize, value: Word) -> Bit {
        let tag = constant_bits(variant_number as u64, layout.tag_bits());
        self.circuit.rows_equal(&self.shared_parts(value).bits[..tag.len()], &tag)
    }

    /// On a value of another constructor, a selector is an uninterpreted function.
    pub(super) fn field(&mut self, field: &Field, value: Word) -> Result<Word> {
        let constructor = field.constructor();
        let layout = self.layouts.of(&constructor.datatype().sort())?;
        let slot = &layout.variants()[constructor.index()].fields[field.index()];
        let content = self.word(slot.cut_from(self.parts(value)));
        let has_field = self.is_variant(&layout, constructor.index(), value);
        if has_field == Bit::TRUE {
            return Ok(content);
        }
        let parameters = std::slice::from_ref(&layout.sort);
        let unspecified = self.call(&Op::Field(field.clone()), &[value], parameters, &slot.layout.sort)?;
        Ok(self.choose(has_field, content, unspecified))
    }

    /// Every value of a sort that has few, and no uninterpreted part.
    pub(crate) fn all_values(&mut self, layout: &Arc<Layout>) -> Result<Vec<Word>> {
        (0..layout.fewest_values).map(|number| self.numbered_value(layout, number)).collect()
    }

    /// A different value for each `number` below the number of values.
    fn numbered_value(&mut self, layout: &Arc<Layout>, mut number: u64) -> Result<Word> {
        match &layout.shape {
            Shape::Bits | Shape::Element => Ok(self.word_of_bits(constant_bits(number, layout.size.bits))),
            Shape::Array { index, element } => {
                let first_element = self.numbered_value(element, 0)?;
                let mut array = self.constant_array(layout, first_element);
                let mut position = 0;
                while number > 0 {
                    let index = self.numbered_value(index, position)?;
                    let element = self.next_digit(element, &mut number)?;
                    array = self.store(array, index, element);
                    position += 1;
                }
                Ok(self.word_of_array(array))
            }
            Shape::Datatype { variants, .. } => {
                let mut variant_number = 0;
                while let Some(rest) = number.checked_sub(variants[variant_number].fewest_values) {
                    number = rest;
                    variant_number += 1;
                }
                let slots = &variants[variant_number].fields;
                let fields: Result<Vec<_>> =
                    slots.iter().map(|slot| self.next_digit(&slot.layout, &mut number)).collect();
                self.construct(layout, variant_number, &fields?)
            }
        }
    }

    /// Takes the last digit off `number`, in the base that is the number of values of `layout`.
    fn next_digit(&mut self, layout: &Arc<Layout>, number: &mut u64) -> Result<Word> {
        let digit = *number % layout.fewest_values;
        *number /= layout.fewest_values;
        self.numbered_value(layout, digit)
    }
}
