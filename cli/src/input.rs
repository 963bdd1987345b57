//! The file that a command is given: SMT-LIB or DIMACS, compressed or not.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use satisfiability::Result;
use satisfiability::smtlib::{Reader, Script};

use crate::dimacs::Instance;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const XZ_MAGIC: [u8; 2] = [0xfd, b'7'];

/// What `xz -9` needs, several times over. A header may ask for 4 GiB.
const MOST_KIBIBYTES_FOR_XZ: u32 = 512 << 10;

/// A file with no telling name is taken for SMT-LIB unless this many bytes show that it is DIMACS.
const MOST_PEEKED_BYTES: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    Smt2,
    Cnf,
    Wcnf,
}

#[derive(clap::Args)]
pub(crate) struct FormatArgument {
    /// The format of the input [default: by its name, or else by its start]
    #[arg(long = "input-format", value_name = "FORMAT")]
    pub(crate) format: Option<Format>,
}

pub(crate) struct Input {
    source: Box<dyn Read>,
    format: Format,
    name: String,
}

impl Input {
    /// It waits for no more than the first few bytes.
    pub(crate) fn open(file: &Path, format: Option<Format>) -> Result<Self> {
        let name = if file == Path::new("-") { "<stdin>".into() } else { file.display().to_string() };
        let unreadable = |error: io::Error| io::Error::new(error.kind(), format!("cannot read {name}: {error}"));
        let mut source = decompressed(open_bytes(file)?).map_err(unreadable)?;
        let format = match format.or_else(|| format_by_name(file)) {
            Some(format) => format,
            None if peek(&mut source, starts_like_dimacs).map_err(unreadable)? => Format::Cnf,
            None => Format::Smt2,
        };
        Ok(Self { source, format, name })
    }

    pub(crate) fn is_dimacs(&self) -> bool {
        self.format != Format::Smt2
    }

    pub(crate) fn into_reader(self) -> Reader<Box<dyn Read>> {
        Reader::new(self.source).named(self.name)
    }

    pub(crate) fn into_instance(self) -> Result<Instance> {
        let decoded = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(self.source);
        Instance::read(decoded, self.format, &self.name)
    }

    /// Whatever its format is.
    pub(crate) fn into_script(self) -> Result<Script> {
        if self.is_dimacs() { Ok(self.into_instance()?.script()) } else { self.into_reader().collect() }
    }
}

/// The file, or stdin for `-`.
pub(crate) fn open_bytes(file: &Path) -> io::Result<Box<dyn Read>> {
    if file == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    match File::open(file) {
        Ok(source) => Ok(Box::new(source)),
        Err(error) => Err(io::Error::new(error.kind(), format!("cannot read {}: {error}", file.display()))),
    }
}

pub(crate) fn decompressed(mut source: Box<dyn Read>) -> io::Result<Box<dyn Read>> {
    Ok(match peek(&mut source, |start| start.first_chunk().copied().map(Some))? {
        Some(GZIP_MAGIC) => Box::new(flate2::read::MultiGzDecoder::new(source)),
        Some(XZ_MAGIC) => {
            Box::new(lzma_rust2::XzReader::new_mem_limit(BufReader::new(source), true, MOST_KIBIBYTES_FOR_XZ))
        }
        _ => source,
    })
}

/// The name of `file` without the ending of a compressed file.
pub(crate) fn name_within(file: &Path) -> &Path {
    let is_compressed =
        file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz") || ending.eq_ignore_ascii_case("xz"));
    Path::new(if is_compressed { file.file_stem() } else { file.file_name() }.unwrap_or_default())
}

fn format_by_name(file: &Path) -> Option<Format> {
    match name_within(file).extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "smt2" | "smt" => Some(Format::Smt2),
        "cnf" | "dimacs" => Some(Format::Cnf),
        "wcnf" => Some(Format::Wcnf),
        _ => None,
    }
}

/// Reads until `decide` makes something of the start of `source`, and puts that start back.
fn peek<T: Default>(source: &mut Box<dyn Read>, decide: impl Fn(&[u8]) -> Option<T>) -> io::Result<T> {
    let mut rest = BufReader::new(std::mem::replace(source, Box::new(io::empty())));
    let mut start = Vec::new();
    let decision = loop {
        let more = rest.fill_buf()?;
        let length = more.len();
        start.extend(more);
        rest.consume(length);
        match decide(&start) {
            None if length > 0 && start.len() < MOST_PEEKED_BYTES => {}
            decision => break decision.unwrap_or_default(),
        }
    };
    *source = Box::new(Cursor::new(start).chain(rest));
    Ok(decision)
}

/// `None` while `start` is too short to tell. A script starts with a parenthesis or a semicolon.
fn starts_like_dimacs(start: &[u8]) -> Option<bool> {
    // Byte-order marks and the zeros of UTF-16 say nothing of the format.
    let mut bytes =
        start.iter().filter(|byte| byte.is_ascii() && **byte != 0).skip_while(|byte| byte.is_ascii_whitespace());
    Some(match bytes.next()? {
        b'c' | b'p' | b'h' => !bytes.next()?.is_ascii_alphabetic(),
        first => first.is_ascii_digit() || *first == b'-',
    })
}
