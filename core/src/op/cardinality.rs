//! How many values a sort has.

use crate::collections::HashMap;
use crate::{Datatype, Sort};

/// The number of values of `sort`, saturating; `None` if it rests on an uninterpreted sort.
pub(super) fn cardinality(sort: &Sort) -> Option<u64> {
    Counter::default().count(sort)
}

#[derive(Default)]
struct Counter {
    datatypes: HashMap<Datatype, Option<u64>>,
}

impl Counter {
    fn count(&mut self, sort: &Sort) -> Option<u64> {
        match sort {
            Sort::Bool => Some(2),
            Sort::RoundingMode => Some(5),
            Sort::BitVec(width) => Some(2_u64.saturating_pow(*width)),
            // All NaN encodings are one value.
            Sort::Float(format) if format.width() < 64 => Some((1 << format.width()) - (1 << format.significand) + 3),
            Sort::Float(_) | Sort::Int | Sort::Real | Sort::String | Sort::Regex | Sort::Seq(_) => Some(u64::MAX),
            Sort::Uninterpreted(_) => None,
            Sort::Array(array) => {
                let indices = u32::try_from(self.count(array.index())?).unwrap_or(u32::MAX);
                Some(self.count(array.element())?.saturating_pow(indices))
            }
            Sort::Datatype(datatype) => self.count_datatype(datatype),
        }
    }

    fn count_datatype(&mut self, datatype: &Datatype) -> Option<u64> {
        if let Some(known) = self.datatypes.get(datatype) {
            return *known;
        }
        // A datatype that is met again inside itself is infinite.
        self.datatypes.insert(datatype.clone(), Some(u64::MAX));
        let total = self.sum_over_constructors(datatype);
        self.datatypes.insert(datatype.clone(), total);
        total
    }

    fn sum_over_constructors(&mut self, datatype: &Datatype) -> Option<u64> {
        let mut sum = 0_u64;
        for constructor in datatype.constructors() {
            let mut product = 1_u64;
            for field in constructor.fields() {
                product = product.saturating_mul(self.count(&field.sort())?);
            }
            sum = sum.saturating_add(product);
        }
        Some(sum)
    }
}
