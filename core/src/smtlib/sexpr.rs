//! S-expressions as a flat list of tokens, so that no depth needs recursion.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    List,
    Symbol,
    Quoted,
    Keyword,
    Numeral,
    Decimal,
    Hexadecimal,
    Binary,
    String,
    /// No SMT-LIB token. It is an error only where its meaning is needed.
    Malformed,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) start: u32,
    pub(super) end: u32,
    /// The tokens of the expression, this one included.
    pub(super) span: u32,
}

/// What is wrong with some text, and at which byte of the top-level expression.
#[derive(Debug)]
pub(crate) struct Flaw {
    pub(crate) offset: usize,
    pub(crate) message: String,
}

pub(crate) type Parsed<T> = Result<T, Box<Flaw>>;

/// An atom or a list, in the text that it was read from.
#[derive(Clone, Copy, Debug)]
pub struct SExpr<'a> {
    pub(super) text: &'a [u8],
    pub(super) tokens: &'a [Token],
}

/// The members of a list.
#[derive(Clone, Copy, Debug)]
pub struct Items<'a> {
    text: &'a [u8],
    tokens: &'a [Token],
}

impl<'a> Iterator for Items<'a> {
    type Item = SExpr<'a>;

    #[inline]
    fn next(&mut self) -> Option<SExpr<'a>> {
        let (tokens, rest) = self.tokens.split_at(self.tokens.first()?.span as usize);
        self.tokens = rest;
        Some(SExpr { text: self.text, tokens })
    }
}

/// UTF-8, or else Latin-1, with the line ends of a clean file.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text: Cow<'_, str> = match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => bytes.iter().map(|&byte| char::from(byte)).collect(),
    };
    if bytes.contains(&b'\r') { text.replace("\r\n", "\n").into() } else { text }
}

impl<'a> SExpr<'a> {
    pub(crate) fn kind(self) -> Kind {
        self.tokens[0].kind
    }

    #[inline]
    pub(crate) fn bytes(self) -> &'a [u8] {
        &self.text[self.tokens[0].start as usize..self.tokens[0].end as usize]
    }

    /// The text as it was written.
    pub fn source(self) -> Cow<'a, str> {
        decode(self.bytes())
    }

    /// Whether this is the unquoted atom `word`.
    #[inline]
    pub fn is(self, word: &str) -> bool {
        self.bytes() == word.as_bytes()
    }

    /// The members of a list; none for an atom.
    pub fn items(self) -> Items<'a> {
        Items { text: self.text, tokens: &self.tokens[1..] }
    }

    /// Whether this is a list.
    pub fn is_list(self) -> bool {
        self.kind() == Kind::List
    }

    /// The members after the first, if that is `head`.
    pub fn after(self, head: &str) -> Option<Items<'a>> {
        let mut items = self.items();
        items.next()?.is(head).then_some(items)
    }

    /// Every atom inside, in order.
    pub(crate) fn atoms(self) -> impl Iterator<Item = SExpr<'a>> {
        self.tokens.chunks(1).filter(|token| token[0].kind != Kind::List).map(move |tokens| SExpr { tokens, ..self })
    }

    /// An atom without its bars or quotes.
    #[inline]
    pub fn content(self) -> Cow<'a, str> {
        let bytes = self.bytes();
        match self.kind() {
            Kind::Quoted => decode(&bytes[1..bytes.len() - 1]),
            Kind::String => decode(&bytes[1..bytes.len() - 1]).replace("\"\"", "\"").into(),
            Kind::Symbol => str::from_utf8(bytes).unwrap_or_default().into(),
            _ => decode(bytes),
        }
    }

    /// The text without comments, and with single spaces.
    pub fn normalized(self) -> String {
        let mut text = String::new();
        let mut ends = Vec::new();
        for (position, token) in self.tokens.iter().enumerate() {
            if position > 0 && !text.ends_with('(') {
                text.push(' ');
            }
            if token.kind == Kind::List {
                text.push('(');
                ends.push(position + token.span as usize - 1);
            } else {
                text.push_str(&decode(&self.text[token.start as usize..token.end as usize]));
            }
            while ends.pop_if(|end| *end == position).is_some() {
                text.push(')');
            }
        }
        text
    }

    /// The start of the text, for a message.
    pub fn excerpt(self) -> String {
        const SHOWN: usize = 60;
        let text = String::from_utf8_lossy(&self.bytes()[..self.bytes().len().min(4 * SHOWN + 4)]);
        let mut shown: String = text.chars().take(SHOWN).map(printable).collect();
        shown.extend(text.chars().nth(SHOWN).map(|_| '…'));
        shown
    }

    pub(crate) fn flaw(self, message: impl ToString) -> Box<Flaw> {
        Box::new(Flaw { offset: self.tokens[0].start as usize, message: message.to_string() })
    }

    pub(crate) fn expected(self, what: &str) -> Box<Flaw> {
        self.flaw(format!("expected {what}, found `{}`", self.excerpt()))
    }

    pub(crate) fn is_symbol(self) -> bool {
        matches!(self.kind(), Kind::Symbol | Kind::Quoted)
    }

    #[inline]
    pub(crate) fn symbol(self) -> Parsed<Cow<'a, str>> {
        if self.is_symbol() { Ok(self.content()) } else { Err(self.expected("a symbol")) }
    }

    pub(crate) fn list(self, what: &str) -> Parsed<Items<'a>> {
        if self.is_list() { Ok(self.items()) } else { Err(self.expected(what)) }
    }

    /// The members of a list of just `N`, whose `shape` an error shows.
    pub(crate) fn tuple<const N: usize>(self, shape: &str) -> Parsed<[SExpr<'a>; N]> {
        let (mut items, mut members) = (self.items(), [self; N]);
        let filled = members.iter_mut().all(|member| items.next().map(|item| *member = item).is_some());
        if self.is_list() && filled && items.next().is_none() {
            Ok(members)
        } else {
            Err(self.expected(&format!("`{shape}`")))
        }
    }

    /// A numeral that serves as an index or a count.
    pub(crate) fn index(self) -> Parsed<u32> {
        if self.kind() != Kind::Numeral {
            return Err(self.expected("a numeral"));
        }
        self.content().parse().map_err(|_| self.flaw(format!("{} is beyond the limit of {}", self.excerpt(), u32::MAX)))
    }
}

/// Keeps a file's control characters away from the terminal.
pub(super) fn printable(character: char) -> char {
    match character {
        '\n' | '\r' | '\t' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}
