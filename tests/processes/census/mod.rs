//! The processes and the descriptors that this one holds.

#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::time::{Duration, Instant};

pub use system::*;

/// A signal takes a moment to arrive.
pub fn eventually(condition: impl Fn() -> bool) -> bool {
    let start = Instant::now();
    while !condition() && start.elapsed() < Duration::from_secs(20) {
        std::thread::sleep(Duration::from_millis(5));
    }
    condition()
}

/// Asserts that there is no child, and no descriptor beyond the number that there were `before`.
pub fn assert_nothing_is_left(before: usize) {
    assert_eq!(children(), []);
    // On Windows the pipes close a moment later, as their threads end.
    if cfg!(windows) {
        assert!(eventually(|| descriptors() <= before), "{} after {before}", descriptors());
    } else {
        assert_eq!(descriptors(), before);
    }
}
