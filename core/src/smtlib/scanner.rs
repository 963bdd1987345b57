//! The one lexer, for scripts and for solvers' replies. It is fed bytes in pieces of any size.

use super::ScriptError;
use super::sexpr::{Flaw, Kind, Parsed, SExpr, Token, printable};
use super::symbol::is_symbol_byte;
use crate::limits;

/// The bytes kept before an expression, and shown on each side of an error.
const CONTEXT: usize = 100;

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Symbol,
    Foreign,
    Delimiter,
}

static CLASSES: [Class; 256] = {
    let mut classes = [Class::Foreign; 256];
    let mut byte = 0;
    while byte < 128_u8 {
        if is_symbol_byte(byte) {
            classes[byte as usize] = Class::Symbol;
        } else if byte.is_ascii_whitespace() || matches!(byte, b'(' | b')' | b';' | b'"' | b'|') {
            classes[byte as usize] = Class::Delimiter;
        }
        byte += 1;
    }
    classes
};

#[derive(Debug, Default)]
pub(crate) struct Scanner {
    buffer: Vec<u8>,
    /// Where the current expression starts in the buffer.
    start: usize,
    cursor: usize,
    /// How much of an unfinished token or comment has been searched for its end.
    searched: usize,
    tokens: Vec<Token>,
    open: Vec<usize>,
    /// What was dropped from the front of the buffer.
    dropped: Position,
}

#[derive(Clone, Copy, Debug, Default)]
struct Position {
    bytes: u64,
    lines: usize,
    columns: usize,
}

impl Position {
    fn after(self, text: &[u8]) -> Self {
        let last_line = memchr::memrchr(b'\n', text);
        let characters = text[last_line.map_or(0, |end| end + 1)..].iter().filter(|byte| **byte & 0xC0 != 0x80).count();
        Self {
            bytes: self.bytes + text.len() as u64,
            lines: self.lines + memchr::memchr_iter(b'\n', text).count(),
            columns: characters + if last_line.is_some() { 0 } else { self.columns },
        }
    }
}

impl Scanner {
    pub(crate) fn feed(&mut self, bytes: &[u8]) {
        let spent = self.start.saturating_sub(CONTEXT);
        if spent > self.buffer.len() / 2 {
            self.dropped = self.dropped.after(&self.buffer[..spent]);
            self.buffer.drain(..spent);
            self.start -= spent;
            self.cursor -= spent;
        }
        self.buffer.extend_from_slice(bytes);
    }

    /// The bytes from the start of the current expression on.
    pub(crate) fn pending(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// How many bytes have been scanned in all.
    pub(crate) fn consumed(&self) -> u64 {
        self.dropped.bytes + self.cursor as u64
    }

    /// Gives up the current expression, and goes on after `length` of the pending bytes.
    pub(crate) fn skip(&mut self, length: usize) {
        self.start += length;
        (self.cursor, self.searched) = (self.start, 0);
        self.tokens.clear();
        self.open.clear();
    }

    /// Moves to the start of the next expression, unless one is unfinished. False if none is in sight.
    pub(crate) fn seek(&mut self, at_end: bool) -> bool {
        if !self.open.is_empty() {
            return true;
        }
        self.tokens.clear();
        let found = self.skip_blanks(at_end);
        self.start = self.cursor;
        found
    }

    #[inline]
    fn skip_blanks(&mut self, at_end: bool) -> bool {
        while let Some(&byte) = self.buffer.get(self.cursor) {
            if byte == b';' {
                let rest = &self.buffer[self.cursor..];
                match memchr::memchr2(b'\n', b'\r', &rest[self.searched..]) {
                    Some(length) => self.cursor += self.searched + length,
                    None if at_end => self.cursor += rest.len(),
                    None => {
                        self.searched = rest.len();
                        return false;
                    }
                }
                self.searched = 0;
            } else if byte.is_ascii_whitespace() {
                self.cursor += 1;
            } else {
                return true;
            }
        }
        false
    }

    /// Scans on, and tells whether an [expression](Scanner::expression) is now complete.
    pub(crate) fn scan(&mut self, at_end: bool) -> Parsed<bool> {
        self.seek(at_end);
        while self.skip_blanks(at_end) {
            let offset = self.cursor - self.start;
            if offset > limits::COMMAND_BYTES {
                break;
            }
            let (start, end) = (offset as u32, offset as u32 + 1);
            match self.buffer[self.cursor] {
                b'(' => {
                    self.open.push(self.tokens.len());
                    self.tokens.push(Token { kind: Kind::List, start, end, span: 1 });
                    self.cursor += 1;
                }
                b')' => {
                    let first = self.open.pop().ok_or_else(|| flaw(offset, "this `)` closes nothing"))?;
                    self.tokens[first] = Token { end, span: (self.tokens.len() - first) as u32, ..self.tokens[first] };
                    self.cursor += 1;
                }
                _ => {
                    let Some((kind, length)) = self.atom(at_end)? else { return Ok(false) };
                    self.tokens.push(Token { kind, start, end: start + length as u32, span: 1 });
                    self.cursor += length;
                }
            }
            if self.open.is_empty() {
                return Ok(true);
            }
        }
        if self.cursor - self.start + self.searched > limits::COMMAND_BYTES {
            return Err(flaw(0, format!("the command is longer than the limit of {} bytes", limits::COMMAND_BYTES)));
        }
        if at_end && !self.open.is_empty() {
            return Err(flaw(0, format!("this `(` is never closed: the text ends {} `)` short", self.open.len())));
        }
        Ok(false)
    }

    /// The kind and length of the atom at the cursor, once its end is in sight.
    #[inline]
    fn atom(&mut self, at_end: bool) -> Parsed<Option<(Kind, usize)>> {
        let (rest, offset) = (&self.buffer[self.cursor..], self.cursor - self.start);
        let mut from = std::mem::take(&mut self.searched).max(1);
        let length = match rest[0] {
            b'|' => memchr::memchr(b'|', &rest[from..]).map(|found| from + found + 1).ok_or(rest.len()),
            b'"' => loop {
                let Some(found) = memchr::memchr(b'"', &rest[from..]) else { break Err(rest.len()) };
                match rest.get(from + found + 1) {
                    Some(b'"') => from += found + 2,
                    None if !at_end => break Err(from + found),
                    _ => break Ok(from + found + 1),
                }
            },
            _ => match rest[from..].iter().position(|&byte| CLASSES[usize::from(byte)] == Class::Delimiter) {
                Some(found) => Ok(from + found),
                None if at_end => Ok(rest.len()),
                None => Err(rest.len()),
            },
        };
        match length {
            Ok(length) | Err(length) if length > limits::TOKEN_BYTES => Err(flaw(
                offset,
                format!("this symbol or literal is longer than the limit of {} bytes", limits::TOKEN_BYTES),
            )),
            Ok(length) => Ok(Some((classify(&rest[..length]), length))),
            Err(_) if at_end => Err(flaw(offset, format!("this `{}` is never closed", char::from(rest[0])))),
            Err(searched) => {
                self.searched = searched;
                Ok(None)
            }
        }
    }

    /// The expression that the last scan completed.
    pub(crate) fn expression(&self) -> SExpr<'_> {
        SExpr { text: self.pending(), tokens: &self.tokens }
    }

    /// The atoms of the current expression, complete or not.
    pub(crate) fn atoms(&self) -> impl Iterator<Item = SExpr<'_>> {
        self.expression().atoms()
    }

    /// Places `flaw`, which is in the current expression, in the whole text.
    pub(crate) fn locate(&self, flaw: Flaw, file: &str) -> ScriptError {
        let (before, after) = self.buffer.split_at((self.start + flaw.offset).min(self.buffer.len()));
        let position = self.dropped.after(before);
        let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let shown = |line: Option<&[u8]>| {
            String::from_utf8_lossy(line.unwrap_or_default()).chars().map(printable).collect::<String>()
        };
        let left = shown(before[before.len().saturating_sub(CONTEXT)..].rsplit(is_line_end).next());
        let right = shown(after[..after.len().min(CONTEXT)].split(is_line_end).next());
        ScriptError {
            file: file.into(),
            line: position.lines + 1,
            column: position.columns + 1,
            message: flaw.message,
            caret: left.chars().count(),
            excerpt: left + &right,
        }
    }
}

fn flaw(offset: usize, message: impl Into<String>) -> Box<Flaw> {
    Box::new(Flaw { offset, message: message.into() })
}

#[inline]
fn classify(atom: &[u8]) -> Kind {
    let symbolic = |bytes: &[u8]| bytes.iter().all(|&byte| CLASSES[usize::from(byte)] == Class::Symbol);
    let digits = |bytes: &[u8]| bytes.iter().all(u8::is_ascii_digit);
    match atom {
        [b'|', ..] => Kind::Quoted,
        [b'"', ..] => Kind::String,
        [b'0'..=b'9', ..] if digits(atom) => Kind::Numeral,
        [b'0'..=b'9', ..] if atom.splitn(2, |&byte| byte == b'.').all(digits) => Kind::Decimal,
        [b'0'..=b'9', ..] => Kind::Malformed,
        [b'#', b'x', rest @ ..] if !rest.is_empty() && rest.iter().all(u8::is_ascii_hexdigit) => Kind::Hexadecimal,
        [b'#', b'b', rest @ ..] if !rest.is_empty() && rest.iter().all(|byte| matches!(byte, b'0' | b'1')) => {
            Kind::Binary
        }
        [b':', rest @ ..] if !rest.is_empty() && symbolic(rest) => Kind::Keyword,
        _ if symbolic(atom) => Kind::Symbol,
        _ => Kind::Malformed,
    }
}
