//! Chooses what each view of a number is made from, and makes it when it is needed.

use super::literals::{Direct, Order};
use super::{NumberId, Numbers, Operator, Origin};
use crate::Term;
use crate::encode::integers::Stop;
use crate::encode::integers::linear::Affine;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum View {
    Direct,
    Order,
    Bits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    /// The same view of its operands. For a free number, that is new variables.
    Operands,
    /// Another view of the number itself.
    Own(View),
}

impl Numbers {
    /// Its values can be listed.
    pub(super) fn direct(&mut self, part: &Affine) -> Result<Direct, Stop> {
        self.prepare(part.number, View::Direct)?;
        Ok(self.ready_direct(part))
    }

    /// Its values can be listed.
    pub(super) fn order(&mut self, part: &Affine) -> Result<Order, Stop> {
        self.prepare(part.number, View::Order)?;
        Ok(self.ready_order(part))
    }

    pub(super) fn ready_direct(&self, part: &Affine) -> Direct {
        self.directs.get(&part.number).expect("the view is prepared").seen_as(part)
    }

    pub(super) fn ready_order(&self, part: &Affine) -> Order {
        self.orders.get(&part.number).expect("the view is prepared").seen_as(part)
    }

    pub(super) fn ready_word(&self, number: NumberId) -> Term {
        self.words.get(&number).expect("the view is prepared").clone()
    }

    pub(super) fn has(&self, number: NumberId, view: View) -> bool {
        match view {
            View::Direct => self.directs.contains(&number),
            View::Order => self.orders.contains(&number),
            View::Bits => self.words.contains(&number),
        }
    }

    /// Makes `view` of `root`, after the views that it needs.
    pub(super) fn prepare(&mut self, root: NumberId, view: View) -> Result<(), Stop> {
        let mut pending = vec![(root, view)];
        while let Some(&(number, view)) = pending.last() {
            if self.has(number, view) {
                pending.pop();
                continue;
            }
            let source = self.source_of(number, view);
            let needed = match source {
                Source::Operands => self.operands_of(number).into_iter().map(|operand| (operand, view)).collect(),
                Source::Own(other) => vec![(number, other)],
            };
            let count = pending.len();
            pending.extend(needed.into_iter().rev().filter(|&(number, view)| !self.has(number, view)));
            if pending.len() == count {
                self.make(number, view, source)?;
            }
        }
        Ok(())
    }

    fn make(&mut self, number: NumberId, view: View, source: Source) -> Result<(), Stop> {
        match view {
            View::Direct => {
                let direct = self.make_direct(number, source)?;
                self.directs.insert(number, direct.into());
            }
            View::Order => {
                let order = self.make_order(number, source)?;
                self.orders.insert(number, order.into());
            }
            View::Bits => {
                let word = self.make_word(number, source)?;
                self.words.insert(number, word);
            }
        }
        Ok(())
    }

    fn operands_of(&self, number: NumberId) -> Vec<NumberId> {
        match &*self.get(number).origin {
            _ if self.get(number).range.only_value().is_some() => Vec::new(),
            Origin::Operation(operation) => operation.operands.iter().map(|operand| operand.number).collect(),
            Origin::Choice(choice) => choice.cases.iter().map(|(_, value)| value.number).collect(),
            Origin::Free | Origin::Truth(_) | Origin::Unsigned(_) => Vec::new(),
        }
    }

    fn source_of(&self, id: NumberId, view: View) -> Source {
        let number = self.get(id);
        let [has_direct, has_order, has_bits] = [View::Direct, View::Order, View::Bits].map(|view| self.has(id, view));
        let is_unary = number.unary_cost.is_some();
        let count = number.range.count();
        match (&*number.origin, view) {
            _ if number.range.only_value().is_some() => Source::Operands,
            (Origin::Free, View::Bits) if has_direct || has_order || number.range.members.is_some() => {
                Source::Own(View::Direct)
            }
            (Origin::Operation(operation), View::Bits) if has_direct && operation.operator != Operator::Add => {
                Source::Own(View::Direct)
            }
            (_, View::Bits) => Source::Operands,
            (Origin::Operation(operation), View::Direct) if is_unary && operation.operator == Operator::Add => {
                let is_only_ordered =
                    |operand: &Affine| self.has(operand.number, View::Order) && !self.has(operand.number, View::Direct);
                if has_order || operation.operands.iter().any(is_only_ordered) {
                    Source::Own(View::Order)
                } else {
                    Source::Operands
                }
            }
            (Origin::Operation(operation), View::Order) if is_unary && operation.operator == Operator::Add => {
                if has_direct {
                    Source::Own(View::Direct)
                } else {
                    Source::Operands
                }
            }
            (_, View::Direct) if has_order => Source::Own(View::Order),
            (_, View::Order) if has_direct => Source::Own(View::Direct),
            (Origin::Free, _) if has_bits => Source::Own(View::Bits),
            // One variable is enough for two values.
            (Origin::Free | Origin::Truth(_), View::Direct) if count == Some(2) => Source::Own(View::Order),
            (Origin::Free | Origin::Truth(_), _) => Source::Operands,
            (Origin::Operation(_), View::Order) if is_unary => Source::Own(View::Direct),
            _ if is_unary => Source::Operands,
            _ => Source::Own(View::Bits),
        }
    }
}
