//! Which names SMT-LIB allows, and how they are written.

use std::borrow::Cow;

use crate::{Op, Rounding};

pub(crate) const COMMANDS: &[&str] = &[
    "assert",
    "check-sat",
    "check-sat-assuming",
    "declare-const",
    "declare-datatype",
    "declare-datatypes",
    "declare-fun",
    "declare-sort",
    "define-const",
    "define-fun",
    "define-fun-rec",
    "define-funs-rec",
    "define-sort",
    "echo",
    "exit",
    "get-assertions",
    "get-assignment",
    "get-info",
    "get-model",
    "get-option",
    "get-proof",
    "get-unsat-assumptions",
    "get-unsat-core",
    "get-value",
    "pop",
    "push",
    "reset",
    "reset-assertions",
    "set-info",
    "set-logic",
    "set-option",
];

const RESERVED: &[&str] = &[
    "!",
    "_",
    "as",
    "BINARY",
    "DECIMAL",
    "exists",
    "forall",
    "HEXADECIMAL",
    "lambda",
    "let",
    "match",
    "NUMERAL",
    "par",
    "STRING",
];

/// Functions that some solver builds in, and so refuses to declare.
const SOLVER_FUNCTIONS: &[&str] = &[
    "true",
    "false",
    "const",
    "is",
    "update",
    "implies",
    "iff",
    "if",
    "equiv",
    "equals",
    "rem",
    "**",
    "~",
    "bv2nat",
    "bv2int",
    "int2bv",
    "nat2bv",
    "bvredor",
    "bvredand",
    "bvite",
    "bvultbv",
    "bvsltbv",
    "iand",
    "exp",
    "sqrt",
    "sin",
    "cos",
    "tan",
    "csc",
    "sec",
    "cot",
    "arcsin",
    "arccos",
    "arctan",
    "arccsc",
    "arcsec",
    "arccot",
    "asin",
    "acos",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "asinh",
    "acosh",
    "atanh",
    "pi",
    "euler",
    "tuple",
    "char",
    "bag",
    "sep",
    "pto",
    "wand",
    "eqrange",
    "witness",
    "default",
    "map",
    "union",
    "intersection",
    "setminus",
    "complement",
    "subset",
    "root-obj",
    "div0",
    "mod0",
    "/0",
    "rem0",
    "^0",
    "mkbv",
    "bit0",
    "bit1",
    "choice",
    "include",
    "simplify",
];

const SOLVER_PREFIXES: &[&str] = &[
    "@", ".", "str.", "re.", "seq.", "set.", "bag.", "rel.", "table.", "tuple.", "fp.", "ff.", "sep.", "int.", "real.",
];

const SOLVER_SORTS: &[&str] = &[
    "Bool",
    "Int",
    "Real",
    "String",
    "RegLan",
    "RegEx",
    "RoundingMode",
    "BitVec",
    "FloatingPoint",
    "Float16",
    "Float32",
    "Float64",
    "Float128",
    "Array",
    "Set",
    "Seq",
    "Bag",
    "Tuple",
    "UnitTuple",
    "Table",
    "Relation",
    "Nullable",
    "Unicode",
    "Char",
    "Proof",
    "bool",
    "bv",
    "FiniteSet",
    "FiniteField",
    "StringSequence",
    "->",
    "=>",
];

pub(crate) const fn is_symbol_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric()
        || matches!(
            byte,
            b'~' | b'!'
                | b'@'
                | b'$'
                | b'%'
                | b'^'
                | b'&'
                | b'*'
                | b'_'
                | b'-'
                | b'+'
                | b'='
                | b'<'
                | b'>'
                | b'.'
                | b'?'
                | b'/'
        )
}

pub(crate) fn is_simple(name: &str) -> bool {
    name.bytes().all(is_symbol_byte) && name.bytes().next().is_some_and(|first| !first.is_ascii_digit())
}

pub(crate) fn is_reserved(name: &str) -> bool {
    RESERVED.contains(&name) || COMMANDS.contains(&name)
}

/// `name`, in bars if it needs them.
pub(crate) fn quote(name: &str) -> Cow<'_, str> {
    let looks_negative =
        name.strip_prefix('-').is_some_and(|rest| rest.starts_with(|first: char| first.is_ascii_digit()));
    if is_simple(name) && !is_reserved(name) && !looks_negative { name.into() } else { format!("|{name}|").into() }
}

/// `text` as a string literal of a command, where only the quote is escaped.
pub(crate) fn string_literal(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

pub(crate) fn is_writable(character: char) -> bool {
    !character.is_control() && character != '|' && character != '\\'
}

/// `name`, with `_` for each character that no symbol can hold.
pub(crate) fn writable(name: &str) -> String {
    name.chars().map(|character| if is_writable(character) { character } else { '_' }).collect()
}

pub(crate) fn has_solver_prefix(name: &str) -> bool {
    SOLVER_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}

fn is_portable(name: &str) -> bool {
    !name.is_empty() && name.chars().all(is_writable) && !is_reserved(name) && !has_solver_prefix(name)
}

/// Whether every solver lets a script declare a function or constant called `name`.
pub(crate) fn is_portable_function(name: &str) -> bool {
    is_portable(name) && !Op::is_name(name) && !SOLVER_FUNCTIONS.contains(&name) && Rounding::named(name).is_none()
}

/// Whether every solver lets a script declare a sort called `name`.
pub(crate) fn is_portable_sort(name: &str) -> bool {
    is_portable(name) && !SOLVER_SORTS.contains(&name)
}
