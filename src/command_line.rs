//! The words of a `cmd:` line.

/// How a line is quoted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    /// As in a POSIX shell.
    Unix,
    /// A backslash is itself, since paths are full of them, and so is the apostrophe of `O'Brien`.
    /// Within quotes, a doubled quote stands for one.
    Windows,
}

impl Syntax {
    pub(crate) const HOST: Self = if cfg!(windows) { Self::Windows } else { Self::Unix };

    /// `None` if a quote is not closed.
    pub(crate) fn words(self, line: &str) -> Option<Vec<String>> {
        match self {
            Self::Unix => shlex::split(line),
            Self::Windows => windows_words(line),
        }
    }

    /// The characters of `text` that are neither quoted nor escaped, with their positions.
    pub(crate) fn unquoted(self, text: &str) -> Vec<(usize, char)> {
        let mut unquoted = Vec::new();
        let mut open_quote = None;
        let mut characters = text.char_indices();
        while let Some((position, character)) = characters.next() {
            match (open_quote, character) {
                (Some(quote), _) if character == quote => open_quote = None,
                (None | Some('"'), '\\') if self == Self::Unix => drop(characters.next()),
                (Some(_), _) => {}
                (None, _) if self.opens_quote(&text[..position], character) => open_quote = Some(character),
                (None, _) => unquoted.push((position, character)),
            }
        }
        unquoted
    }

    fn opens_quote(self, before: &str, character: char) -> bool {
        match character {
            '"' => true,
            '\'' => self == Self::Unix || !before.ends_with(char::is_alphanumeric),
            _ => false,
        }
    }
}

fn windows_words(line: &str) -> Option<Vec<String>> {
    let mut words = Vec::new();
    let mut word: Option<String> = None;
    let mut open_quote = None;
    let mut characters = line.char_indices();
    while let Some((position, character)) = characters.next() {
        match open_quote {
            Some(quote) if character != quote => word.get_or_insert_default().push(character),
            Some(quote) if line[position + 1..].starts_with(quote) => {
                characters.next();
                word.get_or_insert_default().push(quote);
            }
            Some(_) => open_quote = None,
            None if Syntax::Windows.opens_quote(&line[..position], character) => {
                open_quote = Some(character);
                word.get_or_insert_default();
            }
            None if character.is_ascii_whitespace() => words.extend(word.take()),
            None => word.get_or_insert_default().push(character),
        }
    }
    words.extend(word);
    open_quote.is_none().then_some(words)
}

#[cfg(test)]
mod tests {
    use super::Syntax;

    #[test]
    fn windows_paths_keep_their_backslashes() {
        let cases: [(&str, &[&str]); 7] = [
            (r"C:\tools\z3.exe  -in", &[r"C:\tools\z3.exe", "-in"]),
            (r"\\server\share\z3 #1", &[r"\\server\share\z3", "#1"]),
            (r#""C:\Program Files\z3.exe" --dir="D:\a b\" x"#, &[r"C:\Program Files\z3.exe", r"--dir=D:\a b\", "x"]),
            (r"'C:\Program Files\z3.exe' -in", &[r"C:\Program Files\z3.exe", "-in"]),
            (r"C:\Users\O'Brien\z3 -in", &[r"C:\Users\O'Brien\z3", "-in"]),
            (r#"say "a ""b""" '"' """#, &["say", r#"a "b""#, "\"", ""]),
            ("z3 -in\r\n", &["z3", "-in"]),
        ];
        for (line, words) in cases {
            assert_eq!(Syntax::Windows.words(line).unwrap(), words);
        }
        assert_eq!(Syntax::Windows.words(r#""C:\z3 -in"#), None);
    }

    #[test]
    fn only_a_unix_backslash_hides_a_comma() {
        let commas = |syntax: Syntax, text| syntax.unquoted(text).iter().filter(|(_, found)| *found == ',').count();
        for (text, on_unix, on_windows) in [(r"a\,b", 0, 1), (r#""a\",b"#, 0, 1), ("O'B,c", 0, 1), ("'a,b',c", 1, 1)] {
            assert_eq!((commas(Syntax::Unix, text), commas(Syntax::Windows, text)), (on_unix, on_windows), "{text}");
        }
    }
}
