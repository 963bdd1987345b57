//! What a solver prints for a flag such as `--version`, for one that tells nothing in its dialogue.

use std::time::{Duration, Instant};

use satisfiability_core::Result;

use crate::launch::Launch;
use crate::os::{Awaited, Output, Process};

const PATIENCE: Duration = Duration::from_secs(2);
const LONGEST: usize = 1 << 20;

/// As much of it as comes in time.
fn printed_for(launch: &Launch, flag: &str) -> Result<String> {
    let mut process = launch.spawn(Some(flag))?;
    let deadline = Instant::now() + PATIENCE;
    let mut text = Vec::new();
    while let Some(left) = deadline.checked_duration_since(Instant::now())
        && text.len() < LONGEST
    {
        match process.wait(Awaited::Output, left)? {
            Output::Bytes(bytes) => text.extend_from_slice(bytes),
            Output::Nothing => {}
            Output::End => break,
        }
    }
    Ok(String::from_utf8_lossy(&text).into_owned())
}

/// Empty if it prints none.
pub(crate) fn version(launch: &Launch) -> Result<String> {
    let text = printed_for(launch, "--version")?;
    let is_version = |word: &&str| word.starts_with(|first: char| first.is_ascii_digit());
    Ok(text.split_whitespace().find(is_version).unwrap_or_default().into())
}

pub(crate) fn help(launch: &Launch) -> Result<String> {
    printed_for(launch, "--help")
}

pub(crate) fn lists_option(launch: &Launch, name: &str) -> Result<bool> {
    Ok(help(launch)?.split_whitespace().any(|word| word.strip_prefix("--") == Some(name)))
}
