use crate::{Bool, Expr, Int, Op, Operand, Sort, StringValue, Term, Value};

simple_handle! {
    /// A Unicode string expression. `+` concatenates, and positions count code points.
    ///
    /// A Rust string stands for exactly its characters: nothing in it is an escape.
    ///
    /// ```
    /// # use satisfiability_core::*;
    /// let digits = Regex::range('0', '9').plus();
    /// assert!(Model::new().eval(&(Str::from("4") + "2").matches(digits))?);
    /// # Ok::<(), Error>(())
    /// ```
    Str: String, StringValue
}
crate::__handle!(@equality [] Str);
impl ndarray::ScalarOperand for Str {}

impl Str {
    methods! {
        /// The number of code points.
        #[doc(alias("str.len", "length"))]
        len() -> Int = StrLen;
        /// The character at `position`, or the empty string if there is none.
        #[doc(alias = "str.at")]
        at(position: Int) -> Str = StrAt;
        /// Up to `length` characters from `start`; empty if `start` is out of range.
        #[doc(alias("str.substr", "substr"))]
        substring(start: Int, length: Int) -> Str = StrSubstr;
        /// Whether `part` occurs in it.
        #[doc(alias = "str.contains")]
        contains(part: Str) -> Bool = StrContains;
        /// Where `part` first occurs at or after `start`, or -1.
        #[doc(alias = "str.indexof")]
        index_of(part: Str, start: Int) -> Int = StrIndexOf;
        /// Replaces the first occurrence of `part`.
        #[doc(alias = "str.replace")]
        replace_first(part: Str, replacement: Str) -> Str = StrReplace;
        /// Replaces every occurrence of a non-empty `part`.
        #[doc(alias = "str.replace_all")]
        replace_all(part: Str, replacement: Str) -> Str = StrReplaceAll;
        /// Replaces the leftmost, shortest match.
        #[doc(alias = "str.replace_re")]
        replace_first_match(pattern: Regex, replacement: Str) -> Str = StrReplaceRe;
        /// Replaces every shortest non-empty match, from the left.
        #[doc(alias = "str.replace_re_all")]
        replace_all_matches(pattern: Regex, replacement: Str) -> Str = StrReplaceReAll;
        /// Whether the whole string matches.
        #[doc(alias("str.in_re", "regex_matches"))]
        matches(pattern: Regex) -> Bool = StrInRe;
        /// Whether it sorts before `other`, by code points.
        #[doc(alias = "str.<")]
        lt(other: Str) -> Bool = StrLt;
        /// Whether it equals or sorts before `other`.
        #[doc(alias = "str.<=")]
        le(other: Str) -> Bool = StrLe;
        /// Whether it is one decimal digit.
        #[doc(alias = "str.is_digit")]
        is_digit() -> Bool = StrIsDigit;
        /// The code point of a one-character string, else -1.
        #[doc(alias = "str.to_code")]
        to_code() -> Int = StrToCode;
        /// The number that its decimal digits spell, else -1.
        #[doc(alias = "str.to_int")]
        to_int() -> Int = StrToInt;
        /// The expression that matches just this string.
        #[doc(alias = "str.to_re")]
        to_regex() -> Regex = StrToRe;
    }

    /// Whether it has no characters.
    pub fn is_empty(&self) -> Bool {
        self.eq("")
    }

    /// Whether it begins with `prefix`.
    #[doc(alias = "str.prefixof")]
    pub fn starts_with(&self, prefix: impl Operand<Str>) -> Bool {
        Bool::wrap(Term::binary(Op::StrPrefixOf, prefix.into_term(&Sort::String), self.0.clone()))
    }

    /// Whether it ends with `suffix`.
    #[doc(alias = "str.suffixof")]
    pub fn ends_with(&self, suffix: impl Operand<Str>) -> Bool {
        Bool::wrap(Term::binary(Op::StrSuffixOf, suffix.into_term(&Sort::String), self.0.clone()))
    }
}

binary_operators!([] Str: Add add, AddAssign add_assign = Op::StrConcat;);
literal_operators!([] &str, Str: Add add);

/// A regular expression. `+`, `|`, `&`, `-` and `!` are concatenation, union, intersection,
/// difference and complement. A Rust string stands for the expression that matches just it.
#[must_use]
pub struct Regex(Term);

crate::__handle!([] Regex, Value, |sort| *sort == Sort::Regex, Regex);

impl Regex {
    /// Matches nothing.
    #[doc(alias = "re.none")]
    pub fn none() -> Self {
        Self(Term::build(Op::ReNone, []))
    }

    /// Matches every string.
    #[doc(alias = "re.all")]
    pub fn all() -> Self {
        Self(Term::build(Op::ReAll, []))
    }

    /// Matches any one character.
    #[doc(alias = "re.allchar")]
    pub fn any_char() -> Self {
        Self(Term::build(Op::ReAllChar, []))
    }

    /// Matches one character from `first` to `last`.
    #[doc(alias = "re.range")]
    pub fn range(first: char, last: char) -> Self {
        Self(Term::binary(Op::ReRange, Str::from(first).0, Str::from(last).0))
    }

    methods! {
        /// Any number of repetitions.
        #[doc(alias = "re.*")]
        star() -> Regex = ReStar;
        /// One or more repetitions.
        #[doc(alias = "re.+")]
        plus() -> Regex = RePlus;
        /// This or the empty string.
        #[doc(alias = "re.opt")]
        optional() -> Regex = ReOpt;
    }

    /// From `least` to `most` repetitions.
    #[doc(alias("re.loop", "re.^"))]
    pub fn repeat(&self, least: u32, most: u32) -> Self {
        Self(Term::unary(Op::ReLoop(least, most), self.0.clone()))
    }
}

unary_operator!([] Regex: Not not = ReComplement);
binary_operators! { [] Regex:
    Add add, AddAssign add_assign = Op::ReConcat;
    Sub sub, SubAssign sub_assign = Op::ReDiff;
    BitOr bitor, BitOrAssign bitor_assign = Op::ReUnion;
    BitAnd bitand, BitAndAssign bitand_assign = Op::ReInter;
}
literal_operators!([] &str, Regex: Add add, BitOr bitor);
