//! What Z3 adds to datatypes: the update of a field, and a sort of lists.

use super::ite;
use crate::smtlib::read::environment::Environment;
use crate::smtlib::scanner::Scanner;
use crate::smtlib::sexpr::{Parsed, SExpr};
use crate::{Error, Result, Term};

const LISTS: &str = "(declare-datatype List (par (T) ((nil) (insert (head T) (tail (List T))))))";

impl Environment {
    /// Declares Z3's `List`, which `mention` is the first use of.
    pub(in crate::smtlib::read) fn declare_lists(&mut self, mention: SExpr<'_>) -> Parsed<()> {
        let mut scanner = Scanner::default();
        scanner.feed(LISTS.as_bytes());
        scanner.scan(true)?;
        match self.declare_datatype(scanner.expression()) {
            Ok(_) => Ok(()),
            Err(flaw) => Err(mention.flaw(format!("the built-in `List` cannot be used here: {}", flaw.message))),
        }
    }
}

/// The first of `operands` with the second in the field `name`, or as it is if it has no such field.
pub(in crate::smtlib::read) fn with_field(name: &str, operands: &[Term]) -> Result<Term> {
    let [value, replacement] = operands else {
        return Err(Error::Invalid(format!("the update of `{name}` takes two operands")));
    };
    let updated = value.sort().datatype()?.field(name)?;
    let replacement = replacement.coerce(Some(&updated.sort()));
    if *replacement.sort() != updated.sort() {
        let expected = format!("a term of sort {} for `{name}`", updated.sort());
        return Err(Error::wrong_sort("update-field", &expected, replacement.sort()));
    }
    let constructor = updated.constructor();
    let mut fields = Vec::new();
    for field in constructor.fields() {
        fields.push(if field == updated { replacement.clone() } else { field.select(value)? });
    }
    ite(constructor.test(value)?, constructor.apply(fields)?, value.clone()).checked()
}
