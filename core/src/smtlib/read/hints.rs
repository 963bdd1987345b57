//! Messages that say what an unknown name or a stray character most likely is.

use crate::smtlib::sexpr::{Flaw, Kind, SExpr};

/// Names, or prefixes that end in a dot, of what solvers add to the standard.
const EXTENSIONS: &[(&str, &str)] = &[
    ("further sequence functions", "seq."),
    ("sets", "Set set. union intersection setminus subset complement member singleton emptyset card"),
    ("bags", "Bag bag. Table table."),
    ("tuples and relations", "Tuple tuple tuple. mkTuple Relation rel. Nullable nullable."),
    ("finite fields", "FiniteField ff."),
    ("separation logic", "declare-heap sep sep. pto wand"),
    (
        "transcendental functions",
        "sin cos tan csc sec cot asin acos atan arcsin arccos arctan sinh cosh tanh exp sqrt pi real.pi euler asinh acosh atanh",
    ),
    ("higher-order functions", "-> @ map declare-map as-array default array-ext"),
    ("tactics", "apply simplify display help help-tactic help-simplifier"),
    ("labels", "labels"),
    ("consequences", "get-consequences"),
    ("included files", "include"),
    ("Horn clause commands", "declare-rel declare-var rule query"),
    ("synthesis", "synth-fun synth-inv constraint check-synth get-abduct get-interpolant-next get-qe-disjunct"),
    ("codatatypes", "declare-codatatype declare-codatatypes"),
    ("polymorphism", "declare-sort-parameter declare-type-var par"),
    ("special relations", "partial-order linear-order tree-order piecewise-linear-order transitive-closure"),
    ("characters", "Unicode Char char."),
    ("further string functions", "str. re."),
    ("further arithmetic", "iand int.pow2 int.log2 root-obj"),
    (
        "a solver's own choice of an unspecified result",
        "div0 mod0 rem0 /0 ^0 bvudiv0 bvurem0 bvsdiv0 bvsrem0 bvsmod0 fp.min_i fp.max_i",
    ),
];

/// The error for a `name` that is no known `what`. `is_known` tells the ones that are.
pub(super) fn unknown(name: SExpr<'_>, what: &str, is_known: impl Fn(&str) -> bool) -> Box<Flaw> {
    let (text, shown) = (name.content(), name.excerpt());
    let covers = |pattern: &str| text == pattern || (pattern.ends_with('.') && text.starts_with(pattern));
    if let Some((extension, _)) = EXTENSIONS.iter().find(|(_, names)| names.split(' ').any(covers)) {
        return name
            .flaw(format!("`{shown}` is not declared, and the SMT-LIB extension for {extension} is not supported"));
    }
    let lower = text.to_ascii_lowercase();
    let capitalised = lower.get(..1).map(|first| first.to_ascii_uppercase() + &lower[1..]);
    match [Some(lower.clone()), capitalised].into_iter().flatten().find(|other| *other != text && is_known(other)) {
        Some(other) => {
            name.flaw(format!("unknown {what} `{shown}`: upper and lower case differ in SMT-LIB, so write `{other}`"))
        }
        None if is_known(&lower.replace('_', "-")) && text.contains('_') => {
            name.flaw(format!("unknown {what} `{shown}`: write `{}`", lower.replace('_', "-")))
        }
        None => name.flaw(format!("unknown {what} `{shown}`")),
    }
}

/// The error for an atom with a character that a word processor or a wrong encoding left there.
pub(super) fn stray_character(atom: SExpr<'_>) -> Option<Box<Flaw>> {
    let text = (atom.kind() == Kind::Malformed).then(|| atom.source())?;
    let (offset, character) = text.char_indices().find(|(_, character)| !character.is_ascii_graphic())?;
    let (name, advice) = match character {
        '\u{201C}'..='\u{201F}' | '\u{2018}'..='\u{201B}' | '\u{91}'..='\u{94}' => {
            ("a curly quote", "use a straight `\"`")
        }
        '\u{A0}' | '\u{202F}' | '\u{2007}' => ("a no-break space", "use a plain space"),
        '\u{FEFF}' => ("a byte-order mark", "it may stand only at the start of a file"),
        '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{AD}' => ("an invisible character", "delete it"),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => ("a typographic dash", "use a plain `-`"),
        '\u{FF08}' | '\u{FF09}' => ("a full-width parenthesis", "use a plain one"),
        _ if character.is_whitespace() => ("a special space", "use a plain space"),
        _ if character.is_control() => ("a control character", "is this a text file?"),
        _ => ("a character outside ASCII", "put a symbol that has one between bars, as in `|é|`"),
    };
    let mut flaw = atom.flaw(format!("found {name} (U+{:04X}); {advice}", u32::from(character)));
    flaw.offset += offset;
    Some(flaw)
}
