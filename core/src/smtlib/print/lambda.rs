//! A lambda, whose body is written with the text of each operand in place of its parameter.

use super::Printer;
use super::term::Surroundings;
use crate::Lambda;
use crate::term::scopes::Scopes;

impl Printer {
    pub(super) fn declare_lambda(&mut self, lambda: &Lambda, out: &mut String) {
        self.name_bound(lambda.index(), out);
        let scopes = Scopes::new(lambda.body(), lambda.variables(), |_| false);
        for found in scopes.occurrences.iter().filter(|found| !lambda.parameters().contains(found.term)) {
            if found.term.is_variable() { self.name_bound(found.term, out) } else { self.declare_top(found.term, out) }
        }
    }

    /// `temporaries` counts the names that the `let`s around it have taken.
    pub(super) fn write_lambda(&self, lambda: &Lambda, operands: Vec<String>, temporaries: usize, text: &mut String) {
        put!(text, "(lambda {} ", self.names.sorted_variables(std::slice::from_ref(lambda.index())));
        let surroundings = Surroundings { operands: lambda.parameters().iter().zip(operands).collect(), temporaries };
        self.write_shared(&Scopes::new(lambda.body(), lambda.variables(), |_| false), &surroundings, text);
        text.push(')');
    }
}
