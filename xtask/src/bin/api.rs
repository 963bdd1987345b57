//! Compares the public API of each library with its snapshot in `api/`. Run it as `cargo xtask api`.
//!
//! `--write` only ever adds lines. One that the API has lost is an error until `api/widened.txt` or
//! `api/renamed.txt` accounts for it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

/// Takes the folder of rustdoc's JSON and of the expanded sources, then the crates, and perhaps `--write`.
fn main() -> Result<()> {
    let (flags, arguments): (Vec<String>, Vec<String>) =
        env::args().skip(1).partition(|argument| argument == "--write");
    let (folder, libraries) = arguments.split_first().context("no folder")?;
    let widenings = widenings(&fs::read_to_string("api/widened.txt")?)?;
    let renamings = renamings(&fs::read_to_string("api/renamed.txt")?)?;
    let mut has_additions = false;
    let mut has_losses = false;
    for library in libraries {
        let current = public_items(&Path::new(folder).join(library.replace('-', "_")))?;
        let path = Path::new("api").join(library).with_extension("txt");
        let mut recorded: BTreeSet<String> = fs::read_to_string(&path)?.lines().map(String::from).collect();
        for line in losses(&recorded, &current, &widenings, &renamings) {
            println!("{library}: BREAKS {line}");
            has_losses = true;
        }
        if !flags.is_empty() {
            recorded.extend(current.iter().cloned());
            fs::write(&path, recorded.iter().flat_map(|line| [line, "\n"]).collect::<String>())?;
        }
        for line in current.difference(&recorded) {
            println!("{library}: adds {line}");
            has_additions = true;
        }
    }
    ensure!(!has_losses, "the public API has lost something; see Compatibility in docs/architecture.md");
    ensure!(!has_additions, "the public API has grown; record that with `cargo xtask api --write`");
    Ok(())
}

/// For each line of a snapshot that was widened, the one that took its place.
fn widenings(text: &str) -> Result<BTreeMap<String, String>> {
    let mut lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let mut widenings = BTreeMap::new();
    while let Some(line) = lines.next() {
        let narrow = line.strip_prefix("- ").with_context(|| format!("`{line}` should start with `- `"))?;
        let wide = lines.next().and_then(|line| line.strip_prefix("+ "));
        widenings.insert(narrow.into(), wide.with_context(|| format!("no `+ ` line follows `{line}`"))?.into());
    }
    Ok(widenings)
}

/// For each released name of a type in `backend`, today's.
fn renamings(text: &str) -> Result<BTreeMap<String, String>> {
    let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let names = lines.map(|line| line.split_once(' ').with_context(|| format!("`{line}` should have two names")));
    names.map(|names| names.map(|(released, new)| (released.into(), new.into()))).collect()
}

/// `line` with today's name, and no path, for each renamed type. A declaration stays, so that its alias must too.
fn with_new_names(line: &str, renamings: &BTreeMap<String, String>) -> String {
    if line.contains("pub struct ") {
        return line.into();
    }
    let replace = |line: String, (released, new): (&String, &String)| {
        line.replace(&format!("backend::{released}"), new).replace(&format!("backend::{new}"), new)
    };
    renamings.iter().fold(line.into(), replace)
}

fn losses<'a>(
    recorded: &'a BTreeSet<String>,
    current: &'a BTreeSet<String>,
    widenings: &BTreeMap<String, String>,
    renamings: &BTreeMap<String, String>,
) -> Vec<&'a String> {
    let renamed: BTreeSet<String> = current.iter().map(|line| with_new_names(line, renamings)).collect();
    let is_renamed = |line: &String| renamed.contains(&with_new_names(line, renamings));
    // No program relies on a type's lack of a trait.
    let is_lack_of_trait = |line: &String| line.starts_with("impl") && line.contains(" !");
    let is_widened = |line: &String| widenings.get(line).is_some_and(|wide| current.contains(wide));
    recorded
        .difference(current)
        .filter(|line| !is_widened(line) && !is_renamed(line) && !is_lack_of_trait(line))
        .collect()
}

/// From `stem.json` and `stem.rs`.
fn public_items(stem: &Path) -> Result<BTreeSet<String>> {
    let api = public_api::Builder::from_rustdoc_json(stem.with_extension("json")).omit_blanket_impls(true).build()?;
    let mut items: BTreeSet<String> =
        api.items().map(ToString::to_string).filter(|item| is_promised(item)).map(shortened).collect();
    items.extend(impls_for_aliases(&fs::read_to_string(stem.with_extension("rs"))?));
    Ok(items)
}

/// The heads of the trait implementations for public type aliases in expanded `source`. Rustdoc's JSON has none of
/// those, such as `From<f32> for Float32`, unless the trait or its argument is of the same crate.
fn impls_for_aliases(source: &str) -> Vec<String> {
    let definitions = source.lines().filter_map(|line| line.trim().strip_prefix("pub type "));
    let aliases: Vec<&str> = definitions.filter_map(|definition| definition.split(['<', ' ']).next()).collect();
    let mut heads = Vec::new();
    let mut lines = source.lines().map(str::trim);
    while let Some(line) = lines.next() {
        if !line.starts_with("impl ") && !line.starts_with("impl<") {
            continue;
        }
        let mut text = line.to_owned();
        while !text.contains('{')
            && let Some(more) = lines.next()
        {
            text = format!("{text} {more}");
        }
        let head = text.split('{').next().unwrap_or_default().trim();
        let head = shortened(head.replace(" ::", " ").replace("<::", "<").replace(" : ", ": "));
        let target = head.rsplit_once(" for ").and_then(|(_, target)| target.trim_start_matches('&').split('<').next());
        if target.is_some_and(|target| aliases.contains(&target)) {
            heads.push(head);
        }
    }
    heads
}

/// Leaves out the compiler's unstable marker traits, the methods that an `impl` line implies, and the manual.
fn is_promised(item: &str) -> bool {
    const UNSTABLE: [&str; 3] = ["::Freeze for", "::UnsafeUnpin for", "::StructuralPartialEq for"];
    const IMPLIED: [&str; 4] = ["::fmt(&self", "::clone(&self", "::hash<", "::from("];
    const ONLY_IN_DOCUMENTATION: &str = "pub mod satisfiability::manual";
    !item.starts_with(ONLY_IN_DOCUMENTATION) && !UNSTABLE.iter().chain(&IMPLIED).any(|part| item.contains(part))
}

/// Drops module paths, which change when a private module is moved.
fn shortened(item: String) -> String {
    const PRIMITIVES: [&str; 16] = [
        "bool", "str", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128",
        "usize",
    ];
    const PUBLIC_MODULES: [&str; 4] = ["smtlib", "backend", "native", "prelude"];
    let mut text = String::new();
    for word in item.split_inclusive(|character: char| !character.is_alphanumeric() && !matches!(character, '_' | ':'))
    {
        let segments: Vec<&str> = word.split("::").collect();
        // A primitive type, as in `u64::add`, looks like a module.
        let is_module = |segment: &&&str| segment.starts_with(char::is_lowercase) && !PRIMITIVES.contains(segment);
        let modules = segments[..segments.len() - 1].iter().take_while(is_module).count();
        let public = segments[..modules].iter().filter(|segment| PUBLIC_MODULES.contains(segment));
        text += &public.chain(&segments[modules..]).copied().collect::<Vec<_>>().join("::");
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(lines: &[&str]) -> BTreeSet<String> {
        lines.iter().map(|&line| line.into()).collect()
    }

    #[test]
    fn a_line_may_go_only_while_its_wider_form_is_there() -> Result<()> {
        let widenings = widenings("# why\n- narrow\n+ wide\n")?;
        let recorded = set(&["narrow", "other"]);
        assert_eq!(losses(&recorded, &set(&["wide"]), &widenings, &BTreeMap::new()), ["other"]);
        assert_eq!(losses(&recorded, &set(&["other"]), &widenings, &BTreeMap::new()), ["narrow"]);
        Ok(())
    }

    #[test]
    fn a_renamed_type_must_keep_its_methods_and_its_alias() -> Result<()> {
        let recorded = set(&["pub fn backend::Old::a()", "pub fn backend::Old::b()", "pub struct backend::Old"]);
        let current = set(&["pub fn backend::New::a()", "pub struct backend::New"]);
        let lost = losses(&recorded, &current, &BTreeMap::new(), &renamings("# why\nOld New\n")?);
        assert_eq!(lost, ["pub fn backend::Old::b()", "pub struct backend::Old"]);
        Ok(())
    }

    #[test]
    fn an_implementation_for_an_alias_is_found() {
        let source =
            "impl<const N: u32> ::std::convert::From<u8> for\n  crate::BitVec<N> {\n}\nimpl From<u8> for Int {}";
        assert_eq!(
            impls_for_aliases(&format!("pub type BitVec<const N: u32> = Bits;\n{source}")),
            ["impl<const N: u32> From<u8> for BitVec<N>"]
        );
    }
}
