//! The attributes that steer a quantifier's instantiation, as they are written.

use crate::smtlib::sexpr::{Items, Kind, Parsed, SExpr};
use crate::{Hints, Term};

/// One attribute of `(! term …)`.
#[derive(Clone, Copy)]
pub(super) struct Attribute<'a> {
    pub(super) keyword: SExpr<'a>,
    value: Option<SExpr<'a>>,
}

impl<'a> Attribute<'a> {
    pub(super) fn list(items: Items<'a>) -> Parsed<Vec<Self>> {
        let mut attributes = Vec::new();
        let mut items = items.peekable();
        while let Some(keyword) = items.next() {
            if keyword.kind() != Kind::Keyword {
                return Err(keyword.expected("a keyword such as `:named`"));
            }
            attributes.push(Self { keyword, value: items.next_if(|value| value.kind() != Kind::Keyword) });
        }
        Ok(attributes)
    }

    /// The value, which is to be `what`.
    pub(super) fn value(self, what: &str) -> Parsed<SExpr<'a>> {
        self.value.ok_or_else(|| self.keyword.flaw(format!("`{}` needs {what}", self.keyword.content())))
    }

    /// The terms that it holds. `is_term` tells whether a symbol is one by itself.
    pub(super) fn terms(self, is_term: impl Fn(SExpr<'a>) -> bool) -> Vec<SExpr<'a>> {
        let Some(value) = self.value else { return Vec::new() };
        if !self.keyword.is(":pattern") && !self.keyword.is(":no-pattern") {
            return Vec::new();
        }
        // Either is found with its terms in a list, and with one term alone, as in `:pattern (f x)`.
        let is_function = |head: SExpr<'a>| match head.items().next() {
            Some(inner) => inner.is("_") || inner.is("as"),
            None => head.is_symbol() && !is_term(head),
        };
        let mut items = value.items();
        let is_application = items.next().is_some_and(is_function) && items.next().is_some();
        if is_application || !value.is_list() { vec![value] } else { value.items().collect() }
    }

    /// Adds it to `hints` if it is one, given its [terms](Attribute::terms) as they were read.
    pub(super) fn add_to(self, hints: Hints, terms: &[Term]) -> Parsed<Hints> {
        Ok(match (self.keyword.bytes(), self.value) {
            (b":pattern", _) => hints.pattern(terms),
            (b":no-pattern", _) => terms.iter().fold(hints, Hints::no_pattern),
            (b":weight", _) => hints.weight(self.value("a numeral")?.index()?),
            (b":qid", Some(name)) if !name.is_list() => hints.qid(name.content()),
            _ => hints,
        })
    }
}
