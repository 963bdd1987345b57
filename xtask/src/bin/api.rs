//! Compares the public API of each library with its snapshot in `api/`. Run it as `cargo xtask api`.

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

/// Takes the folder of rustdoc's JSON, then the crates, and perhaps `--write`.
fn main() -> Result<()> {
    let (flags, arguments): (Vec<String>, Vec<String>) =
        env::args().skip(1).partition(|argument| argument == "--write");
    let (folder, libraries) = arguments.split_first().context("no folder")?;
    let mut is_unchanged = true;
    for library in libraries {
        let json = Path::new(folder).join(library.replace('-', "_")).with_extension("json");
        let api = public_api::Builder::from_rustdoc_json(json).omit_blanket_impls(true).build()?;
        let current: BTreeSet<String> =
            api.items().map(ToString::to_string).filter(|item| is_promised(item)).map(shortened).collect();
        let path = Path::new("api").join(library).with_extension("txt");
        if !flags.is_empty() {
            fs::create_dir_all("api")?;
            fs::write(&path, current.iter().flat_map(|line| [line, "\n"]).collect::<String>())?;
        }
        let recorded: BTreeSet<String> = fs::read_to_string(&path)?.lines().map(String::from).collect();
        recorded.difference(&current).for_each(|line| println!("{library}: BREAKS {line}"));
        current.difference(&recorded).for_each(|line| println!("{library}: adds {line}"));
        is_unchanged &= recorded == current;
    }
    ensure!(is_unchanged, "the public API has changed; record additions with `cargo xtask api --write`");
    Ok(())
}

/// Leaves out the compiler's unstable marker traits, and the methods that an `impl` line implies.
fn is_promised(item: &str) -> bool {
    const UNSTABLE: [&str; 3] = ["::Freeze for", "::UnsafeUnpin for", "::StructuralPartialEq for"];
    const IMPLIED: [&str; 4] = ["::fmt(&self", "::clone(&self", "::hash<", "::from("];
    !UNSTABLE.iter().chain(&IMPLIED).any(|part| item.contains(part))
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
