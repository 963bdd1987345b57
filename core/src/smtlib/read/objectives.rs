//! The commands that state objectives, as Z3 has them.

use num_traits::One;

use super::environment::Environment;
use super::terms::Elaborator;
use crate::smtlib::sexpr::{Parsed, SExpr};
use crate::smtlib::{Command, Labelled};
use crate::{BigRational, Sort};

pub(super) const COMMANDS: &[&str] = &["minimize", "maximize", "assert-soft", "get-objectives"];

impl Environment {
    /// The term of a `minimize` or a `maximize`, which has this `shape`.
    pub(super) fn goal(&mut self, command: SExpr<'_>, shape: &str) -> Parsed<Labelled> {
        let [head, goal] = command.tuple(shape)?;
        let term = Elaborator::new(self).term(goal)?;
        term.sort().require_order(&head.content()).map_err(|error| goal.flaw(error))?;
        Ok(Labelled::new(goal.normalized(), term))
    }

    pub(super) fn soft_assertion(&mut self, command: SExpr<'_>) -> Parsed<Command> {
        let mut items = command.items().skip(1);
        let formula = items.next().ok_or_else(|| command.expected("(assert-soft term :weight number :id name)"))?;
        let formula = Elaborator::new(self).term_of(formula, &Sort::Bool)?;
        let mut weight = None;
        let mut group = None;
        while let Some(keyword) = items.next() {
            if !keyword.is(":weight") && !keyword.is(":id") {
                return Err(keyword.expected("`:weight` or `:id`"));
            }
            let value = items.next().ok_or_else(|| keyword.flaw(format!("`{}` needs a value", keyword.content())))?;
            let is_repeated = if keyword.is(":weight") {
                weight.replace(self.weight(value)?).is_some()
            } else {
                group.replace(value.symbol()?.into_owned()).is_some()
            };
            if is_repeated {
                return Err(keyword.flaw(format!("`{}` is given twice", keyword.content())));
            }
        }
        let weight = weight.unwrap_or_else(BigRational::one);
        Ok(Command::AssertSoft { formula, weight, group: group.unwrap_or_default() })
    }

    /// Z3 takes a numeral or a decimal, which may start with a minus. Any constant term will do too.
    fn weight(&mut self, weight: SExpr<'_>) -> Parsed<BigRational> {
        let constant = Elaborator::new(self).term(weight).ok().and_then(|term| term.as_rational());
        constant.ok_or_else(|| weight.expected("a number"))
    }
}
