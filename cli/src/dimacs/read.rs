//! Reads CNF, and WCNF in its form with a header and in that of 2022 without one.
//!
//! A header's numbers are often wrong, so they draw a warning at most.

use std::io::Read;
use std::str::FromStr;

use satisfiability::{Error, Result};

use super::Instance;
use crate::input::Format;
use crate::{diagnose, printable};

/// Each gets a value in the answer, whether or not it occurs.
const MOST_VARIABLES: u32 = 1 << 28;

/// Its clauses would take several times as much, and a small compressed file can hold any amount.
const MOST_BYTES: u64 = 1 << 30;

/// The word that starts a hard clause, in place of a weight.
const HARD: &[u8] = b"h";

#[derive(Default)]
struct Parser {
    instance: Instance,
    has_content: bool,
    stated_clause_count: Option<usize>,
    /// A clause with this weight or more is hard.
    top: Option<u128>,
    /// The clause that has yet to end.
    open: Option<Clause>,
}

#[derive(Default)]
struct Clause {
    /// `None` if it is hard.
    weight: Option<u64>,
    literals: Vec<i32>,
}

/// The lines, up to the `%` with which SATLIB's files end. After that they have a 0, which is no clause.
fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = text.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line));
    lines.flat_map(|line| line.split(|&byte| byte == b'\r')).take_while(|line| !line.trim_ascii().starts_with(b"%"))
}

/// The words ahead of a comment. DOS ends a file with 0x1a.
fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let words = line.split(|&byte| byte.is_ascii_whitespace() || byte == 0x1a).filter(|word| !word.is_empty());
    let is_comment = |position: usize, word: &[u8]| word == b"c" || (position == 0 && word.starts_with(b"c"));
    words.enumerate().take_while(move |&(position, word)| !is_comment(position, word)).map(|(_, word)| word)
}

fn parse<T: FromStr>(word: &[u8], expected: &str) -> Result<T, String> {
    const LONGEST_SHOWN: usize = 40;
    let shown = || printable(&String::from_utf8_lossy(&word[..word.len().min(LONGEST_SHOWN)]));
    let number = str::from_utf8(word).ok().and_then(|word| word.parse().ok());
    number.ok_or_else(|| format!("expected {expected}, not `{}`", shown()))
}

impl Instance {
    /// A header or an `h` tells whether it has weights. Where there is neither, `format` does.
    pub(crate) fn read(source: impl Read, format: Format, name: &str) -> Result<Self> {
        let mut text = Vec::new();
        let outcome = source.take(MOST_BYTES + 1).read_to_end(&mut text);
        if outcome.map_err(|error| Error::Invalid(format!("cannot read {name}: {error}")))? as u64 > MOST_BYTES {
            return Err(Error::Invalid(format!("{name} is larger than the limit of {MOST_BYTES} bytes")));
        }
        let mut parser = Parser::default();
        parser.instance.is_weighted =
            format == Format::Wcnf || lines(&text).any(|line| words(line).next() == Some(HARD));
        for (number, line) in (1_u64..).zip(lines(&text)) {
            parser.read_line(line).map_err(|fault| Error::Invalid(format!("{name}:{number}: {fault}")))?;
        }
        // WCNF needs no header, so such a file is an instance of that.
        if !parser.has_content && !parser.instance.is_weighted {
            return Err(Error::Invalid(format!("{name} has no header and no clause")));
        }
        if parser.open.is_some() {
            diagnose(format_args!("{name}: its last clause lacks the final 0, and may be cut short"));
            parser.end_clause();
        }
        let found = parser.instance.hard.len() + parser.instance.soft.len();
        if let Some(stated) = parser.stated_clause_count.filter(|&stated| stated != found) {
            diagnose(format_args!("{name}: its header says {stated} clauses, and it has {found}"));
        }
        Ok(parser.instance)
    }
}

impl Parser {
    fn read_line(&mut self, line: &[u8]) -> Result<(), String> {
        let mut words = words(line).peekable();
        match words.peek().copied() {
            None => return Ok(()),
            Some(b"p" | b"P") if self.has_content => return Err("there may be one header, ahead of all clauses".into()),
            Some(b"p" | b"P") => self.read_header(words.skip(1))?,
            Some(_) => words.try_for_each(|word| self.read_word(word))?,
        }
        self.has_content = true;
        Ok(())
    }

    fn read_header<'a>(&mut self, mut words: impl Iterator<Item = &'a [u8]>) -> Result<(), String> {
        self.instance.is_weighted = match words.next().map(<[u8]>::to_ascii_lowercase).as_deref() {
            Some(b"cnf") => false,
            Some(b"wcnf") => true,
            _ => return Err("expected `p cnf` or `p wcnf`".into()),
        };
        if let Some(word) = words.next() {
            self.instance.variable_count = within_limit(parse(word, "the number of variables")?)?;
        }
        self.stated_clause_count = words.next().map(|word| parse(word, "the number of clauses")).transpose()?;
        if self.instance.is_weighted {
            self.top = words.next().map(|word| parse(word, "the weight of hard clauses")).transpose()?;
        }
        if words.next().is_some() { Err("the header has too many words".into()) } else { Ok(()) }
    }

    fn read_word(&mut self, word: &[u8]) -> Result<(), String> {
        if self.open.is_none() && self.instance.is_weighted {
            self.open = Some(Clause { weight: self.weight(word)?, literals: Vec::new() });
            return Ok(());
        }
        match parse::<i64>(word, "a literal")? {
            0 => self.end_clause(),
            literal => {
                let variable = within_limit(literal.unsigned_abs())? as i32;
                self.open.get_or_insert_default().literals.push(if literal < 0 { -variable } else { variable });
            }
        }
        Ok(())
    }

    /// `None` for a hard clause.
    fn weight(&self, word: &[u8]) -> Result<Option<u64>, String> {
        if word == HARD {
            return Ok(None);
        }
        match parse::<u128>(word, "a weight or `h`")? {
            weight if self.top.is_some_and(|top| weight >= top) => Ok(None),
            weight => weight.try_into().map(Some).map_err(|_| format!("a weight may be no more than {}", u64::MAX)),
        }
    }

    fn end_clause(&mut self) {
        let Clause { weight, literals } = self.open.take().unwrap_or_default();
        self.instance.add_clause(&literals, weight);
    }
}

fn within_limit(variable: u64) -> Result<u32, String> {
    let number = u32::try_from(variable).ok().filter(|&number| number <= MOST_VARIABLES);
    number.ok_or_else(|| format!("variable {variable} is beyond the limit of {MOST_VARIABLES}"))
}
