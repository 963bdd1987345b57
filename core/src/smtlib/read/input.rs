//! Bytes from any source, without a byte-order mark and with UTF-16 made UTF-8.

use std::io::{self, ErrorKind, Read};

use encoding_rs::{Decoder, UTF_16BE, UTF_16LE};

use crate::smtlib::scanner::Scanner;

const CHUNK: usize = 1 << 16;

pub(super) struct Input<R> {
    source: R,
    chunk: Vec<u8>,
    encoding: Encoding,
    at_end: bool,
}

enum Encoding {
    Undetected,
    Bytes,
    Utf16(Decoder),
}

impl<R: Read> Input<R> {
    pub(super) fn new(source: R) -> Self {
        Self { source, chunk: vec![0; CHUNK], encoding: Encoding::Undetected, at_end: false }
    }

    pub(super) fn at_end(&self) -> bool {
        self.at_end
    }

    /// Reads once, or at the start until the encoding shows, which no whole command is too short for.
    pub(super) fn feed(&mut self, scanner: &mut Scanner) -> io::Result<()> {
        let least = if matches!(self.encoding, Encoding::Undetected) { 3 } else { 1 };
        let mut length = 0;
        while length < least && !self.at_end {
            match self.source.read(&mut self.chunk[length..]) {
                Ok(0) => self.at_end = true,
                Ok(more) => length += more,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        let mut bytes = &self.chunk[..length];
        if matches!(self.encoding, Encoding::Undetected) {
            self.encoding = match bytes {
                [0xFF, 0xFE, ..] | [1..=127, 0, ..] => Encoding::Utf16(UTF_16LE.new_decoder_with_bom_removal()),
                [0xFE, 0xFF, ..] | [0, 1..=127, ..] => Encoding::Utf16(UTF_16BE.new_decoder_with_bom_removal()),
                _ => Encoding::Bytes,
            };
            bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
        }
        if let Encoding::Utf16(decoder) = &mut self.encoding {
            let mut text = String::with_capacity(decoder.max_utf8_buffer_length(length).unwrap_or(2 * CHUNK));
            // The capacity is the worst case, so all of the input is taken.
            let _ = decoder.decode_to_string(bytes, &mut text, self.at_end);
            scanner.feed(text.as_bytes());
        } else {
            scanner.feed(bytes);
        }
        Ok(())
    }
}
