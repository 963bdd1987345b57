//! Builds the documentation, and follows its links. Rustdoc itself checks only those to items, and no anchors.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use percent_encoding::percent_decode_str;

use crate::{LIBRARIES, cargo, run, target_directory};

pub(crate) fn check(_: &[String]) -> Result<()> {
    let output = target_directory()?.join("doc");
    // A page that is left from an earlier build would keep a link alive.
    if output.exists() {
        fs::remove_dir_all(&output)?;
    }
    let features = "satisfiability/derive,satisfiability/z3,satisfiability/cvc5,satisfiability/cadical";
    let mut document = cargo()?;
    document.env("RUSTDOCFLAGS", "-D warnings").args(["doc", "--no-deps", "--lib", "--features", features]);
    run(document.args(LIBRARIES.iter().flat_map(|name| ["--package", name])))?;

    let mut dead = BTreeSet::new();
    for entry in walkdir::WalkDir::new(output.join("satisfiability")) {
        let page = entry?.into_path();
        if page.extension().is_some_and(|extension| extension == "html") {
            let text = fs::read_to_string(&page)?;
            let dead_links = links(&text).filter(|link| is_dead(link, &page));
            dead.extend(dead_links.map(|link| format!("{}: {link}", page.display())));
        }
    }
    ensure!(dead.is_empty(), "these links are dead:\n{}", Vec::from_iter(dead).join("\n"));
    println!("The documentation starts at {}", output.join("satisfiability/index.html").display());
    Ok(())
}

/// The targets of the links and pictures in the written parts of a page, but for those on the web.
fn links(page: &str) -> impl Iterator<Item = &str> {
    let written_parts =
        page.split("<div class=\"docblock\">").skip(1).filter_map(|rest| rest.split("</details>").next());
    let after_quotes =
        written_parts.flat_map(|part| part.split(" href=\"").skip(1).chain(part.split(" src=\"").skip(1)));
    let targets = after_quotes.filter_map(|rest| rest.split('"').next());
    targets.filter(|target| !["http://", "https://", "data:"].iter().any(|scheme| target.starts_with(scheme)))
}

fn is_dead(link: &str, page: &Path) -> bool {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { page.into() } else { page.with_file_name(file) };
    // An anchor in a listing of source is a range of lines, which a script finds.
    if file.ends_with(".rs.html") {
        return !target.exists();
    }
    let Ok(text) = fs::read_to_string(target) else { return true };
    let has_id = |id: &str| text.contains(&format!(" id=\"{id}\""));
    !anchor.is_empty() && !has_id(anchor) && !has_id(&percent_decode_str(anchor).decode_utf8_lossy())
}
