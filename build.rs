//! Copies the README and `docs/` for rustdoc, with their links turned into those that it follows.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=README.md");
    println!("cargo::rerun-if-changed=docs");
    let output = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it"));
    let mut pages = vec![PathBuf::from("README.md")];
    // A vendored copy may have been stripped of them, and only rustdoc would miss them.
    pages.extend(fs::read_dir("docs").into_iter().flatten().flatten().map(|entry| entry.path()));
    for page in pages.iter().filter(|page| page.is_file() && page.extension() == Some("md".as_ref())) {
        fs::write(output.join(page.file_name().unwrap_or_default()), relinked(page)?)?;
    }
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
