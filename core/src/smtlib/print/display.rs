//! Terms, sorts and functions as the user sees them.

use std::fmt;

use super::{Printer, Style};
use crate::smtlib::symbol::quote;
use crate::{Interpretation, Sort, Term, Value};

/// The list of `parameters` and the text of `body`, under names that agree.
pub(crate) fn display_open(parameters: &[Term], body: &Term) -> (String, String) {
    let mut printer = Printer::with_style(Style::Verbatim);
    let mut text = String::new();
    printer.open_term(body, parameters, &mut String::new(), &mut text);
    (printer.names.sorted_variables(parameters), text)
}

/// SMT-LIB syntax, with `let` for shared subterms.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&display_open(&[], self).1)
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn own_name(sort: &Sort, out: &mut String) {
            let name = quote(sort.declared_name().unwrap_or_default());
            sort.write_applied(&name, out, &own_name);
        }
        let mut text = String::new();
        self.write(&mut text, &own_name);
        f.write_str(&text)
    }
}

impl fmt::Display for Interpretation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        for (arguments, result) in self.entries() {
            let arguments: Vec<String> = arguments.iter().map(Value::to_string).collect();
            write!(f, "({}) -> {result}, ", arguments.join(", "))?;
        }
        match self.otherwise.as_ref().map(|term| (term, term.to_value())) {
            Some((_, Some(value))) => write!(f, "else -> {value}]"),
            Some((term, None)) => {
                let (parameters, body) = display_open(self.parameters(), term);
                write!(f, "else -> (lambda {parameters} {body})]")
            }
            None => f.write_str("else -> ?]"),
        }
    }
}

debug_as_display!(Term, Sort, Interpretation);
