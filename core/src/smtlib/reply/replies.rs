//! Divides a solver's output into replies.

use crate::smtlib::scanner::Scanner;
use crate::smtlib::sexpr::SExpr;

const ERROR_OPENING: &[u8] = b"(error";

/// An error that has not ended after this many bytes is taken as it is.
const LONGEST_ERROR: usize = 1 << 20;

/// What kind of reply has come.
#[derive(Debug)]
pub enum Reply {
    /// Any reply but an error. [`Replies::expression`] gives it.
    Expression,
    /// The message of an `(error …)`.
    Error(String),
    /// Why the text is no S-expression.
    Malformed(String),
}

/// The output of one solver.
#[derive(Debug, Default)]
pub struct Replies {
    /// A line that starts with this is a [remark](Replies::take_remark), and no reply.
    pub remark_mark: Option<&'static str>,
    scanner: Scanner,
    has_ended: bool,
}

impl Replies {
    /// Adds output.
    pub fn feed(&mut self, bytes: &[u8]) {
        self.scanner.feed(bytes);
    }

    /// Notes that no more output will come.
    pub fn end(&mut self) {
        self.has_ended = true;
    }

    /// Whether no more output will come.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Moves on to the next reply, if all of it has come.
    pub fn advance(&mut self) -> Option<Reply> {
        if !self.scanner.seek(self.has_ended) || self.may_be_at_remark() {
            return None;
        }
        if self.is_at_error() {
            return self.take_error().map(Reply::Error);
        }
        match self.scanner.scan(self.has_ended) {
            Ok(true) => Some(Reply::Expression),
            Ok(false) => None,
            Err(flaw) => {
                self.scanner.skip(self.scanner.pending().len());
                Some(Reply::Malformed(flaw.message))
            }
        }
    }

    /// Takes the remark that comes next, without its mark, if all of it has come.
    pub fn take_remark(&mut self) -> Option<String> {
        let mark = self.remark_mark?;
        self.scanner.seek(self.has_ended);
        let rest = self.scanner.pending().strip_prefix(mark.as_bytes())?;
        let length = memchr::memchr(b'\n', rest)?;
        let remark = String::from_utf8_lossy(&rest[..length]).trim().to_owned();
        self.scanner.skip(mark.len() + length);
        Some(remark)
    }

    fn may_be_at_remark(&self) -> bool {
        let pending = self.scanner.pending();
        self.remark_mark.is_some_and(|mark| mark.bytes().zip(pending).all(|(wanted, &found)| wanted == found))
    }

    /// The reply for which [`Replies::advance`] has just given [`Reply::Expression`].
    pub fn expression(&self) -> SExpr<'_> {
        self.scanner.expression()
    }

    fn is_at_error(&self) -> bool {
        match self.scanner.pending().strip_prefix(ERROR_OPENING) {
            Some([next, ..]) => next.is_ascii_whitespace() || *next == b'"',
            _ => false,
        }
    }

    /// The message of the error that is pending, if all of it has come.
    fn take_error(&mut self) -> Option<String> {
        let rest = &self.scanner.pending()[ERROR_OPENING.len()..];
        let length = match error_length(rest) {
            Some(length) => length,
            None if self.has_ended || rest.len() > LONGEST_ERROR => rest.len(),
            None => return None,
        };
        let text = String::from_utf8_lossy(&rest[..length]);
        let text = text.trim();
        let message = unquoted(text).unwrap_or(text).trim().to_owned();
        self.scanner.skip(ERROR_OPENING.len() + length);
        Some(message)
    }
}

/// Messages hold unescaped quotes and parentheses, so an error ends with a line that ends in `")`.
fn error_length(text: &[u8]) -> Option<usize> {
    let is_quoted = text.trim_ascii_start().starts_with(b"\"");
    let mut line_ends = memchr::memchr_iter(b'\n', text).chain([text.len()]);
    line_ends.find(|&end| match text[..end].trim_ascii().strip_suffix(b")") {
        Some(message) if is_quoted => message.len() > 1 && message.trim_ascii_end().ends_with(b"\""),
        Some(_) => true,
        None => false,
    })
}

/// The message in `"message")`.
fn unquoted(text: &str) -> Option<&str> {
    text.strip_prefix('"')?.strip_suffix(')')?.trim_end().strip_suffix('"')
}
