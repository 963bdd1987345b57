//! How the values of each sort are laid out in a word.
//!
//! A datatype is the number of its constructor, and then the fields of all constructors side by side. Those of the
//! other constructors are blank, so that equal values have equal parts.

use std::ops::{Add, Range};
use std::sync::Arc;

use satisfiability_core::{Constructor, Datatype, Error, Result, Sort};

use super::words::Parts;
use crate::collections::HashMap;
use crate::settings::Settings;

/// The elements of an uninterpreted sort are numbers of this width, so there are enough for any formula.
pub(crate) const ELEMENT_BITS: usize = 32;

/// Work on a value recurses on its sort.
const DEEPEST_NESTING: usize = 300;

/// Numbers of parts. They saturate.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    pub(crate) bits: usize,
    pub(crate) arrays: usize,
}

impl Add for Size {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { bits: self.bits.saturating_add(other.bits), arrays: self.arrays.saturating_add(other.arrays) }
    }
}

#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) sort: Sort,
    pub(crate) shape: Shape,
    pub(crate) size: Size,
    /// How deep arrays lie within arrays.
    pub(crate) array_depth: usize,
    /// How many values it has, if each uninterpreted sort has just one. It saturates.
    pub(crate) fewest_values: u64,
    pub(crate) has_uninterpreted_part: bool,
}

#[derive(Debug)]
pub(crate) enum Shape {
    /// Bool and bit-vectors.
    Bits,
    Element,
    Array {
        index: Arc<Layout>,
        element: Arc<Layout>,
    },
    Datatype {
        tag_bits: usize,
        variants: Vec<Variant>,
    },
}

#[derive(Debug)]
pub(crate) struct Variant {
    pub(crate) constructor: Constructor,
    pub(crate) fields: Vec<Slot>,
    pub(crate) fewest_values: u64,
}

/// The place of a field in its datatype.
#[derive(Debug)]
pub(crate) struct Slot {
    pub(crate) layout: Arc<Layout>,
    start: Size,
}

impl Slot {
    pub(crate) fn cut_from(&self, whole: &Parts) -> Parts {
        let span = |start: usize, length: usize| -> Range<usize> { start..start + length };
        Parts {
            bits: whole.bits[span(self.start.bits, self.layout.size.bits)].to_vec(),
            arrays: whole.arrays[span(self.start.arrays, self.layout.size.arrays)].to_vec(),
        }
    }
}

pub(crate) struct Layouts {
    settings: Settings,
    known: HashMap<Sort, Arc<Layout>>,
    /// The datatypes whose fields are being laid out.
    open: Vec<Datatype>,
}

impl Layouts {
    pub(crate) fn new(settings: Settings) -> Self {
        Self { settings, known: HashMap::default(), open: Vec::new() }
    }

    pub(crate) fn of(&mut self, sort: &Sort) -> Result<Arc<Layout>> {
        if let Some(layout) = self.known.get(sort) {
            return Ok(layout.clone());
        }
        let layout = Arc::new(match sort {
            Sort::Bool => Layout::of_bits(sort, 1),
            Sort::BitVec(width) => Layout::of_bits(sort, *width),
            Sort::Uninterpreted(_) => Layout {
                shape: Shape::Element,
                fewest_values: 1,
                has_uninterpreted_part: true,
                ..Layout::of_bits(sort, ELEMENT_BITS as u32)
            },
            Sort::Array(array) => Layout::of_array(sort, self.of(array.index())?, self.of(array.element())?),
            Sort::Datatype(datatype) => self.of_datatype(datatype)?,
            _ => return Err(self.lack(&sort.features().to_string())),
        });
        self.known.insert(sort.clone(), layout.clone());
        Ok(layout)
    }

    /// For the sort of a term that is encoded.
    pub(crate) fn known(&self, sort: &Sort) -> &Layout {
        &self.known[sort]
    }

    pub(crate) fn lack(&self, theory: &str) -> Error {
        Error::unsupported(self.settings.solver_name, format_args!("{theory}; {}", self.settings.advice))
    }

    fn of_datatype(&mut self, datatype: &Datatype) -> Result<Layout> {
        if self.open.contains(datatype) {
            return Err(self.lack(&format!("recursive datatypes, such as {}", datatype.sort())));
        }
        if self.open.len() == DEEPEST_NESTING {
            return Err(self.lack(&format!("datatypes that are nested more than {DEEPEST_NESTING} deep")));
        }
        self.open.push(datatype.clone());
        let layout = self.lay_out_variants(datatype);
        self.open.pop();
        layout
    }

    fn lay_out_variants(&mut self, datatype: &Datatype) -> Result<Layout> {
        let tag_bits = datatype.constructors().len().next_power_of_two().ilog2();
        let mut whole = Layout { fewest_values: 0, ..Layout::of_bits(&datatype.sort(), tag_bits) };
        let mut variants = Vec::new();
        for constructor in datatype.constructors() {
            let mut variant = Variant { constructor: constructor.clone(), fields: Vec::new(), fewest_values: 1 };
            for field in constructor.fields() {
                let layout = self.of(&field.sort())?;
                let start = whole.size;
                whole.size = start + layout.size;
                whole.array_depth = whole.array_depth.max(layout.array_depth);
                whole.has_uninterpreted_part |= layout.has_uninterpreted_part;
                variant.fewest_values = variant.fewest_values.saturating_mul(layout.fewest_values);
                variant.fields.push(Slot { layout, start });
            }
            whole.fewest_values = whole.fewest_values.saturating_add(variant.fewest_values);
            variants.push(variant);
        }
        Ok(Layout { shape: Shape::Datatype { tag_bits: tag_bits as usize, variants }, ..whole })
    }
}

impl Layout {
    fn of_bits(sort: &Sort, width: u32) -> Self {
        Self {
            sort: sort.clone(),
            shape: Shape::Bits,
            size: Size { bits: width as usize, arrays: 0 },
            array_depth: 0,
            fewest_values: 2_u64.saturating_pow(width),
            has_uninterpreted_part: false,
        }
    }

    fn of_array(sort: &Sort, index: Arc<Self>, element: Arc<Self>) -> Self {
        Self {
            sort: sort.clone(),
            size: Size { bits: 0, arrays: 1 },
            array_depth: 1 + index.array_depth.max(element.array_depth),
            fewest_values: element.fewest_values.saturating_pow(index.fewest_values.try_into().unwrap_or(u32::MAX)),
            has_uninterpreted_part: index.has_uninterpreted_part || element.has_uninterpreted_part,
            shape: Shape::Array { index, element },
        }
    }

    /// For an array sort.
    pub(crate) fn index(&self) -> &Arc<Self> {
        let Shape::Array { index, .. } = &self.shape else { unreachable!("only an array has indices") };
        index
    }

    /// For an array sort.
    pub(crate) fn element(&self) -> &Arc<Self> {
        let Shape::Array { element, .. } = &self.shape else { unreachable!("only an array has elements") };
        element
    }

    /// The width of the constructor's number, which is 0 for any sort but a datatype.
    pub(crate) fn tag_bits(&self) -> usize {
        if let Shape::Datatype { tag_bits, .. } = self.shape { tag_bits } else { 0 }
    }

    /// There are none for any sort but a datatype.
    pub(crate) fn variants(&self) -> &[Variant] {
        if let Shape::Datatype { variants, .. } = &self.shape { variants } else { &[] }
    }
}
