//! Copies the README and `docs/` for rustdoc, with their links turned into those that it follows. Also
//! keeps two copies of CaDiCaL apart.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=README.md");
    println!("cargo::rerun-if-changed=docs");
    let output = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it"));
    let has_two_cadicals = ["CARGO_FEATURE_CVC5", "CARGO_FEATURE_CADICAL"].iter().all(|it| env::var_os(it).is_some());
    if has_two_cadicals && env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        hide_our_cadical(&output)?;
    }
    let mut pages = vec![PathBuf::from("README.md")];
    // A vendored copy may have been stripped of them, and only rustdoc would miss them.
    pages.extend(fs::read_dir("docs").into_iter().flatten().flatten().map(|entry| entry.path()));
    for page in pages.iter().filter(|page| page.is_file() && page.extension() == Some("md".as_ref())) {
        fs::write(output.join(page.file_name().unwrap_or_default()), relinked(page)?)?;
    }
    Ok(())
}

/// cvc5's library has another version of CaDiCaL, and exports its symbols. A program would export its own in their
/// place, and cvc5 would then run a mixture of the two and crash.
///
/// A linker argument would not reach the programs that use this crate, but a library does, and may be a linker script.
fn hide_our_cadical(output: &Path) -> io::Result<()> {
    let script = "VERSION { { local: *CaDiCaL*; *cadical*; *kitten*; *citten*; ipasir_*; _ZN4Reap*; }; }\n";
    fs::write(output.join("hide_cadical.ld"), script)?;
    // GNU ld takes a wildcard only in a script that is included.
    fs::write(output.join("libhide_cadical.so"), "INCLUDE hide_cadical.ld\n")?;
    println!("cargo::rustc-link-search=native={}", output.display());
    println!("cargo::rustc-link-lib=dylib=hide_cadical");
    Ok(())
}

fn relinked(page: &Path) -> io::Result<String> {
    let folder = page.parent().unwrap_or(Path::new(""));
    let text = fs::read_to_string(page)?;
    let mut pieces = text.split("](");
    let mut relinked = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (target, rest) = piece.split_at(piece.find(')').unwrap_or(0));
        relinked += &format!("]({}{rest}", new_target(target, folder));
    }
    Ok(relinked)
}

/// A link to a file that is missing stays as it is, for the check of the links to find.
fn new_target(target: &str, folder: &Path) -> String {
    let (file, anchor) = target.split_at(target.find('#').unwrap_or(target.len()));
    let path = folder.join(file);
    if file.ends_with(".md") && path.is_file() {
        let module = path.file_stem().unwrap_or_default().to_string_lossy().replace('-', "_");
        return format!("crate::manual::{module}{anchor}");
    }
    if file.ends_with(".png")
        && let Ok(picture) = fs::read(&path)
    {
        return data_url(&picture);
    }
    target.into()
}

/// Rustdoc copies no pictures, so one goes into its page.
fn data_url(picture: &[u8]) -> String {
    let mut url = String::from("data:image/png,");
    for byte in picture {
        let _ = write!(url, "%{byte:02X}");
    }
    url
}
