//! Solvers' replies, and the values in them.

mod arrays;
mod decoder;
mod elements;
mod roots;
mod strings;

pub use arrays::array_of;
pub use decoder::Decoder;
pub(crate) use elements::Elements;

use super::read::built_in;
use super::read::environment::{Environment, Meaning};
use super::scanner::Scanner;
use super::sexpr::SExpr;
use crate::Term;

const LONGEST_ERROR: usize = 1 << 20;

/// One reply of a solver.
#[derive(Debug)]
pub enum Reply<'a> {
    /// Any reply but an error.
    Expression(SExpr<'a>),
    /// The message of an `(error …)`.
    Error(String),
    /// Why the text is no S-expression.
    Malformed(String),
}

/// Divides a solver's output into replies.
#[derive(Debug, Default)]
pub struct Replies(Scanner);

impl Replies {
    /// Adds output.
    pub fn feed(&mut self, bytes: &[u8]) {
        self.0.feed(bytes);
    }

    /// The next reply, if all of it has come.
    pub fn take(&mut self, at_end: bool) -> Option<Reply<'_>> {
        if !self.0.seek(at_end) {
            return None;
        }
        if let Some(rest) = self.0.pending().strip_prefix(b"(error")
            && rest.first().is_some_and(|byte| byte.is_ascii_whitespace() || *byte == b'"')
        {
            let length = error_length(rest).or((at_end || rest.len() > LONGEST_ERROR).then_some(rest.len()))?;
            let text = String::from_utf8_lossy(&rest[..length]);
            let text = text.trim();
            let message = text.strip_prefix('"').and_then(|text| text.strip_suffix(')')?.trim_end().strip_suffix('"'));
            let message = message.unwrap_or(text).trim().to_owned();
            self.0.skip("(error".len() + length);
            return Some(Reply::Error(message));
        }
        match self.0.scan(at_end) {
            Ok(complete) => complete.then(|| Reply::Expression(self.0.expression())),
            Err(flaw) => {
                self.0.skip(self.0.pending().len());
                Some(Reply::Malformed(flaw.message))
            }
        }
    }
}

/// Messages hold unescaped quotes and parentheses, so an error ends with a line that ends in `")`.
fn error_length(text: &[u8]) -> Option<usize> {
    let is_quoted = text.trim_ascii_start().starts_with(b"\"");
    memchr::memchr_iter(b'\n', text).chain([text.len()]).find(|&end| {
        match text[..end].trim_ascii().strip_suffix(b")") {
            Some(message) => !is_quoted || (message.len() > 1 && message.trim_ascii_end().ends_with(b"\"")),
            None => false,
        }
    })
}

/// The value of a list that only replies hold, if `expression` is one that can be read.
pub(super) fn special_value(environment: &mut Environment, expression: SExpr<'_>) -> Option<Term> {
    let mut items = expression.items();
    let (head, second) = (items.next()?, items.next()?);
    match (head.bytes(), second.bytes()) {
        (b"root-obj", _) => roots::by_rank(second, items.next()?).map(Term::from),
        (b"_", b"real_algebraic_number") => roots::by_interval(&expression.source()).map(Term::from),
        (b"_", b"as-array") => match environment.meaning(&items.next()?.content())? {
            Meaning::Macro(function) if function.parameters.len() == 1 => {
                array_of(&function.parameters[0], &function.body)
            }
            _ => None,
        },
        _ => None,
    }
}

/// The function `name` applied to `operands` in a model, where solvers use more than scripts may.
pub fn built_in_of_model(name: &str, indices: &[u32], operands: &[Term]) -> Option<Term> {
    match (name, operands) {
        ("str.power" | "seq.power", [text, count]) => strings::power(text, count),
        ("str.++" | "seq.++", _) => strings::concatenation(operands).or_else(|| built_in("str.++", indices, operands)),
        // Z3 marks a bit-vector division whose divisor it knows not to be zero.
        _ => built_in(name.strip_suffix("_i").unwrap_or(name), indices, operands),
    }
}
