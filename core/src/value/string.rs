use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

const LAST_CODE_POINT: u32 = 0x2FFFF;

/// An SMT-LIB string: code points up to U+2FFFF, surrogates included.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StringValue(Vec<u32>);

impl StringValue {
    /// The string of these code points, if they are all in range.
    pub fn from_code_points(codes: impl IntoIterator<Item = u32>) -> Result<Self> {
        let check = |code| match code {
            0..=LAST_CODE_POINT => Ok(code),
            _ => Err(Error::Invalid(format!("U+{code:X} is beyond U+2FFFF, the last character of SMT-LIB strings"))),
        };
        codes.into_iter().map(check).collect::<Result<_>>().map(Self)
    }

    pub(crate) fn of(codes: Vec<u32>) -> Self {
        Self(codes)
    }

    /// The code points.
    pub fn code_points(&self) -> &[u32] {
        &self.0
    }

    /// The string as Rust text, unless it holds a surrogate.
    pub fn to_text(&self) -> Result<String> {
        self.0
            .iter()
            .map(|&code| char::from_u32(code))
            .collect::<Option<_>>()
            .ok_or_else(|| Error::conversion::<String>(self))
    }

    /// Reads the `\u` escapes of a literal's content. Any other backslash stands for itself.
    pub(crate) fn unescape(mut text: &str) -> Result<Self> {
        let mut codes = Vec::new();
        while let Some(first) = text.chars().next() {
            let (code, length) = escape(text).unwrap_or((first.into(), first.len_utf8()));
            codes.push(code);
            text = &text[length..];
        }
        Self::from_code_points(codes)
    }
}

/// The code point and length of the escape that `text` starts with.
fn escape(text: &str) -> Option<(u32, usize)> {
    let rest = text.strip_prefix("\\u")?;
    let (digits, length) = match rest.strip_prefix('{') {
        Some(braced) => braced.bytes().take(6).position(|byte| byte == b'}').map(|end| (&braced[..end], end + 4))?,
        None => (rest.get(..4)?, 6),
    };
    let code = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
    (code <= LAST_CODE_POINT).then_some((code, length))
}

/// Takes the text as it is, with no escapes.
impl FromStr for StringValue {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        Self::from_code_points(text.chars().map(u32::from))
    }
}

/// The SMT-LIB literal, in printable ASCII.
impl fmt::Display for StringValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("\"")?;
        for &code in &self.0 {
            match char::from_u32(code) {
                Some('"') => f.write_str("\"\"")?,
                Some(plain @ ' '..='~') if plain != '\\' => write!(f, "{plain}")?,
                _ => write!(f, "\\u{{{code:x}}}")?,
            }
        }
        f.write_str("\"")
    }
}

debug_as_display!(StringValue);
