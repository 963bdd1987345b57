//! A certificate as a file: lines of text, and then the bytes of its steps.

use std::io::{BufRead, BufReader, BufWriter, Read, Write};
use std::str::FromStr;

use satisfiability_core::backend::finite::Integers;
use satisfiability_core::{Error, Result};

use super::Certificate;
use super::steps::Steps;
use super::subject::FormulaId;

const TITLE: &str = "satisfiability-certificate";

/// The layout of the file. A later release that has another must go on reading this one.
const FORMAT: u32 = 1;

const LONGEST_LINE: u64 = 80;

const DEFAULT_MOST_BYTES: u64 = 1 << 30;

const WORDS_FOR_INTEGERS: [(Integers, &str); 2] = [(Integers::Relaxed, "relaxed"), (Integers::Widened, "widened")];

impl Certificate {
    /// Writes the file that [`Certificate::read_from`] reads.
    pub fn write_to(&self, out: impl Write) -> Result<()> {
        let mut out = BufWriter::new(out);
        writeln!(out, "{TITLE} {FORMAT}")?;
        writeln!(out, "encoding {}", self.encoding)?;
        for (_, word) in WORDS_FOR_INTEGERS.iter().filter(|(integers, _)| *integers == self.integers) {
            writeln!(out, "integers {word}")?;
        }
        writeln!(out, "formulas {}", self.formulas.len())?;
        for FormulaId { fingerprint, rank } in &self.formulas {
            writeln!(out, "{fingerprint:016x} {rank}")?;
        }
        writeln!(out, "steps {}", self.steps.count)?;
        writeln!(out, "bytes {}", self.steps.bytes.len())?;
        out.write_all(&self.steps.bytes)?;
        Ok(out.flush()?)
    }

    /// Reads a file of at most 1 GiB. That does not [verify](Certificate::verify) it.
    ///
    /// One that is damaged is [`Error::Certificate`]. One that is too large, is of a later format or is no certificate at
    /// all is [`Error::Invalid`].
    pub fn read_from(source: impl Read) -> Result<Self> {
        Self::read_at_most(source, DEFAULT_MOST_BYTES)
    }

    /// [`Certificate::read_from`] with another limit on the size.
    pub fn read_at_most(source: impl Read, most_bytes: u64) -> Result<Self> {
        let mut header = Header { source: BufReader::new(source), most_bytes, bytes_read: 0, line_number: 0 };
        match header.field(TITLE) {
            Ok(FORMAT) => {}
            Ok(format) => {
                return Err(Error::Invalid(format!(
                    "the certificate has format {format}, and this release reads {FORMAT}"
                )));
            }
            Err(Error::Certificate { .. }) => {
                return Err(Error::Invalid(format!(
                    "this is no certificate: it does not start with `{TITLE}` and a number"
                )));
            }
            Err(error) => return Err(error),
        }
        let encoding = header.field("encoding")?;
        let word: String = header.field("integers")?;
        let known = WORDS_FOR_INTEGERS.into_iter().find(|(_, known)| *known == word);
        let (integers, _) = known.ok_or_else(|| header.damage("`relaxed` or `widened`"))?;
        let formulas = (0..header.field::<u64>("formulas")?).map(|_| header.formula()).collect::<Result<_>>()?;
        let mut steps = Steps { count: header.field("steps")?, bytes: Vec::new() };
        let length: u64 = header.field("bytes")?;
        header.allow(length)?;
        header.source.by_ref().take(length.saturating_add(1)).read_to_end(&mut steps.bytes)?;
        steps.for_each(|_, _| Ok(()))?;
        if steps.bytes.len() as u64 != length {
            return Err(header.damage("the size of the steps"));
        }
        Ok(Self { encoding, integers, formulas, steps })
    }
}

struct Header<R> {
    source: BufReader<R>,
    most_bytes: u64,
    bytes_read: u64,
    line_number: u64,
}

impl<R: Read> Header<R> {
    fn damage(&self, expected: &str) -> Error {
        Error::certificate(
            None,
            format!("it is damaged or cut short: line {} should have {expected}", self.line_number),
        )
    }

    fn allow(&mut self, more_bytes: u64) -> Result<()> {
        self.bytes_read = self.bytes_read.saturating_add(more_bytes);
        if self.bytes_read > self.most_bytes {
            return Err(Error::Invalid(format!(
                "the certificate is larger than the limit of {} bytes",
                self.most_bytes
            )));
        }
        Ok(())
    }

    /// What `parse` makes of the two words of the next line.
    fn line<T>(&mut self, expected: &str, parse: impl FnOnce(&str, &str) -> Option<T>) -> Result<T> {
        let mut line = Vec::new();
        self.source.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line)?;
        self.line_number += 1;
        self.allow(line.len() as u64)?;
        let words = str::from_utf8(&line).ok().and_then(|line| line.strip_suffix('\n')?.split_once(' '));
        words.and_then(|(first, second)| parse(first, second)).ok_or_else(|| self.damage(expected))
    }

    fn field<T: FromStr>(&mut self, name: &str) -> Result<T> {
        self.line(&format!("`{name}` and its value"), |key, value| value.parse().ok().filter(|_| key == name))
    }

    fn formula(&mut self) -> Result<FormulaId> {
        self.line("the fingerprint of a formula", |fingerprint, rank| {
            let number = u64::from_str_radix(fingerprint, 16).ok().filter(|_| fingerprint.len() == 16)?;
            Some(FormulaId { fingerprint: number, rank: rank.parse().ok()? })
        })
    }
}
