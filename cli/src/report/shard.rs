//! Reads the records of one file.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use serde::Deserialize;

use crate::results::{FORMAT_VERSION, Record};

/// What a line that is not blank holds.
pub(super) struct Line {
    pub(super) records: Vec<Record>,
    /// Why some or all of it is lost.
    pub(super) flaw: Option<String>,
}

/// The lines of the file at `path`, or of stdin for `-`, each with its number.
pub(super) fn lines(path: &Path) -> io::Result<impl Iterator<Item = io::Result<(usize, Line)>>> {
    let lines = open(path)?.split(b'\n').zip(1..);
    Ok(lines.filter_map(|(bytes, number)| match bytes {
        Ok(bytes) if bytes.trim_ascii().is_empty() => None,
        Ok(bytes) => Some(Ok((number, parse(bytes.trim_ascii())))),
        Err(error) => Some(Err(error)),
    }))
}

/// Whether `path` is a file that starts as a record does.
pub(super) fn is_shard(path: &Path) -> bool {
    let starts_as_record = |mut text: Box<dyn BufRead>| text.fill_buf().is_ok_and(|start| start.starts_with(b"{"));
    path.is_file() && open(path).is_ok_and(starts_as_record)
}

fn open(path: &Path) -> io::Result<Box<dyn BufRead>> {
    let source: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    // What Windows PowerShell redirects is UTF-16, after a byte-order mark.
    let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(source);
    Ok(Box::new(BufReader::new(text)))
}

fn parse(line: &[u8]) -> Line {
    match record(line) {
        Ok(record) => Line { records: vec![record], flaw: None },
        Err(flaw) => after_a_cut(line).unwrap_or(Line { records: Vec::new(), flaw: Some(flaw) }),
    }
}

/// Where files were joined, the next one's first record follows a cut on the same line.
fn after_a_cut(line: &[u8]) -> Option<Line> {
    // Within a JSON string a quote is escaped, so each of these starts an object.
    let mut starts = (1..line.len()).filter(|&position| line[position..].starts_with(b"{\""));
    let (start, last) =
        starts.find_map(|start| Some((start, serde_json::from_slice::<Record>(&line[start..]).ok()?)))?;
    if last.format_version != FORMAT_VERSION {
        return None;
    }
    Some(match record(&line[..start]) {
        Ok(first) => Line { records: vec![first, last], flaw: None },
        Err(_) => Line { records: vec![last], flaw: Some("a record is cut off, and another follows it".into()) },
    })
}

fn record(text: &[u8]) -> Result<Record, String> {
    #[derive(Deserialize)]
    struct Versioned {
        format_version: u64,
    }

    let error = match serde_json::from_slice::<Record>(text) {
        Ok(record) if record.format_version == FORMAT_VERSION => return Ok(record),
        Ok(record) => return Err(other_version(record.format_version)),
        Err(error) => error,
    };
    Err(match serde_json::from_slice::<Versioned>(text) {
        Ok(versioned) if versioned.format_version != FORMAT_VERSION => other_version(versioned.format_version),
        _ if error.is_eof() => "the line is cut off".into(),
        _ => format!("this is no record of `satis diff --json`: {}", error.to_string().replace(" line 1", "")),
    })
}

fn other_version(version: u64) -> String {
    format!("the record has format version {version}, and this satis reads version {FORMAT_VERSION}")
}
