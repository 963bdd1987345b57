/// The version that the bindings were made for. Another minor version numbers its term kinds differently.
const NEEDED: [u32; 2] = [1, 4];

/// The newest release that was tried.
pub(crate) const NEWEST_KNOWN: &str = "1.4.2";

/// The version as text, or why it will not do.
pub(crate) fn accept(found: &str) -> Result<String, String> {
    if found.split('.').take(2).map(|part| part.parse().ok()).eq(NEEDED.map(Some)) {
        return Ok(found.into());
    }
    let [major, minor] = NEEDED;
    Err(format!(
        "the cvc5 library is version {found}, but {major}.{minor} is needed; set CVC5_LIB_DIR to where that is installed"
    ))
}
