//! Each part of `core` imports only from the floors below it, as `docs/architecture.md` draws them.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The modules of each floor, from the bottom up.
const FLOORS: [&[&str]; 8] = [
    &["collections", "error"],
    &["time", "datatype", "feature", "function", "limits", "logic", "name", "op", "sort", "term", "value"],
    &["expr", "model", "simplify", "symbolic"],
    &["encode", "smtlib"],
    &["solver"],
    &["search"],
    &["backend"],
    &["script"],
];

/// The released `Error` has variants that hold these, and every floor returns it.
const HELD_BY_ERROR: [&str; 2] = ["Sort", "Disagreement"];

/// A path from the root of the crate, such as `["term", "Flags"]`.
type ItemPath = Vec<String>;

fn floor_of(module: &str) -> usize {
    FLOORS.iter().position(|floor| floor.contains(&module)).unwrap_or_else(|| panic!("`{module}` is on no floor"))
}

fn may_import(importer: &str, imported: &str) -> bool {
    // Time and formulas are both on the ground floor, and know nothing of each other.
    let is_beside_time = floor_of(importer) == floor_of(imported) && (importer == "time") != (imported == "time");
    floor_of(imported) <= floor_of(importer) && !is_beside_time
}

fn tokens_of(source: &str) -> Vec<TokenTree> {
    source.parse::<TokenStream>().expect("the source is Rust").into_iter().collect()
}

fn is_punctuation(token: Option<&TokenTree>, mark: char) -> bool {
    matches!(token, Some(TokenTree::Punct(found)) if found.as_char() == mark)
}

/// The paths that `tokens` begin with, when they stand after `prefix`. `a::{b, c::d}` is two.
fn expand(mut prefix: ItemPath, tokens: &[TokenTree]) -> Vec<ItemPath> {
    match tokens.first() {
        Some(TokenTree::Ident(segment)) => {
            match segment.to_string().as_str() {
                "crate" => prefix.clear(),
                "super" => drop(prefix.pop()),
                "self" => {}
                name => prefix.push(name.into()),
            }
            let goes_on = is_punctuation(tokens.get(1), ':') && is_punctuation(tokens.get(2), ':');
            if goes_on { expand(prefix, &tokens[3..]) } else { vec![prefix] }
        }
        Some(TokenTree::Group(list)) if list.delimiter() == Delimiter::Brace => {
            let list: Vec<TokenTree> = list.stream().into_iter().collect();
            let items = list.split(|token| is_punctuation(Some(token), ',')).filter(|item| !item.is_empty());
            items.flat_map(|item| expand(prefix.clone(), item)).collect()
        }
        _ => vec![prefix],
    }
}

/// Every path in the code of `module` that begins with `crate` or `super`, in a `use` or anywhere else.
/// The `$crate` of an exported macro is left out, since that code is the caller's.
fn paths_in(module: &ItemPath, tokens: &[TokenTree]) -> Vec<ItemPath> {
    let mut paths = Vec::new();
    for (position, token) in tokens.iter().enumerate() {
        let before = |distance: usize| position.checked_sub(distance).map(|earlier| &tokens[earlier]);
        let is_inside_path = is_punctuation(before(1), ':') && is_punctuation(before(2), ':');
        let starts_path =
            is_punctuation(tokens.get(position + 1), ':') && !is_inside_path && !is_punctuation(before(1), '$');
        match token {
            TokenTree::Group(group) => paths.extend(paths_in(module, &Vec::from_iter(group.stream()))),
            TokenTree::Ident(word) if starts_path && (word == "crate" || word == "super") => {
                paths.extend(expand(module.clone(), &tokens[position..]));
            }
            _ => {}
        }
    }
    paths
}

/// For each public path that `lib.rs` makes with a `use`, the module that the item is from.
fn reexports(inside: &ItemPath, tokens: &[TokenTree]) -> HashMap<ItemPath, String> {
    let mut homes = HashMap::new();
    for (position, token) in tokens.iter().enumerate() {
        match (token, &tokens[position + 1..]) {
            (TokenTree::Ident(word), rest) if word == "use" => {
                for item in expand(inside.clone(), rest) {
                    homes.insert([&inside[..], &item[item.len() - 1..]].concat(), item[0].clone());
                }
            }
            (TokenTree::Ident(word), [TokenTree::Ident(name), TokenTree::Group(body), ..]) if word == "mod" => {
                homes.extend(reexports(&vec![name.to_string()], &Vec::from_iter(body.stream())));
            }
            _ => {}
        }
    }
    homes
}

/// The paths in `source`, which is that of `module`, that it may not import.
fn forbidden_imports(module: &ItemPath, source: &str, homes: &HashMap<ItemPath, String>) -> Vec<String> {
    let is_forbidden = |path: &ItemPath| {
        let reexported = (1..=path.len()).find_map(|length| homes.get(&path[..length]));
        let home = match reexported.unwrap_or(&path[0]).as_str() {
            "num_bigint" | "num_rational" | "ndarray" => return false,
            // Only `expr` is re-exported by a glob.
            name if !FLOORS.concat().contains(&name) => "expr",
            module => module,
        };
        let is_held_by_error = module[0] == "error" && HELD_BY_ERROR.contains(&path[0].as_str());
        !may_import(&module[0], home) && !is_held_by_error
    };
    paths_in(module, &tokens_of(source)).into_iter().filter(is_forbidden).map(|path| path.join("::")).collect()
}

fn core_source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("core/src")
}

fn homes_in_core() -> HashMap<ItemPath, String> {
    reexports(&Vec::new(), &tokens_of(&fs::read_to_string(core_source().join("lib.rs")).unwrap()))
}

/// The files under `folder`, which is that of `module`, each with its own module.
fn files_under(folder: &Path, module: &ItemPath) -> Vec<(PathBuf, ItemPath)> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let child = [&module[..], std::slice::from_ref(&name)].concat();
        match name.as_str() {
            _ if path.is_dir() => files.extend(files_under(&path, &child)),
            "lib" => {}
            "mod" => files.push((path, module.clone())),
            _ => files.push((path, child)),
        }
    }
    files
}

#[test]
fn no_import_in_core_points_upwards() {
    let homes = homes_in_core();
    let files = files_under(&core_source(), &Vec::new());
    assert!(files.len() > 200, "only {} files were found", files.len());
    let mut faults = Vec::new();
    for (file, module) in files {
        let imports = forbidden_imports(&module, &fs::read_to_string(&file).unwrap(), &homes);
        if !imports.is_empty() {
            faults.push(format!("{} imports {}", file.display(), imports.join(", ")));
        }
    }
    assert!(faults.is_empty(), "these imports are not from below:\n{}", faults.join("\n"));
}

#[test]
fn an_upward_import_is_found_however_it_is_written() {
    let homes = homes_in_core();
    for (module, source, expected) in [
        ("term::build", "use crate::backend::Driver;", "backend::Driver"),
        ("term::build", "use crate::{Op, Solver, op::{Count}};", "Solver"),
        ("term::build", "use crate::Bool;", "Bool"),
        ("term::build", "fn print() { super::super::smtlib::print::display(term) }", "smtlib::print::display"),
        ("term", "use crate::time::Budget;", "time::Budget"),
        ("time::race", "use crate::{Error, Term};", "Term"),
        ("smtlib::script", "use super::{Command, Interpreter};", "smtlib::Interpreter"),
        ("solver", "struct Holder { field:crate::Optimizer }", "Optimizer"),
        ("search::ext", "use crate::{Solver, smtlib::Script}; // crate::backend::Driver", ""),
    ] {
        let module: ItemPath = module.split("::").map(String::from).collect();
        assert_eq!(forbidden_imports(&module, source, &homes).join(", "), expected, "{source}");
    }
}
