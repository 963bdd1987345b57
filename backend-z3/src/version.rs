/// The first version whose C API has all the string operators, and today's datatype calls.
const OLDEST: [u32; 3] = [4, 16, 0];

/// The version as text, or why it will not do.
pub(crate) fn accept(found: [u32; 3]) -> Result<String, String> {
    let [found_text, oldest] = [found, OLDEST].map(|[major, minor, patch]| format!("{major}.{minor}.{patch}"));
    if found >= OLDEST {
        return Ok(found_text);
    }
    Err(format!(
        "the Z3 library is version {found_text}, but {oldest} or later is needed; \
         put a newer one first in PKG_CONFIG_PATH, or use the `z3-vendored` feature"
    ))
}
