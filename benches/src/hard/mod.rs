//! Problems in which the solver's own work dominates, so that how they are put to it decides.

mod ours;
pub mod problems;
mod report;
mod z3_crate;

use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
pub use report::report;

const PEER: &str = "z3 crate";

/// A run that takes longer counts as taking this long.
const CUT_OFF: Duration = Duration::from_secs(15);

/// Does one run, and prints its seconds and its answer. One that is cut off prints nothing.
pub fn child(workload: &str, contender: &str, seed: u64) -> Result<()> {
    thread::spawn(|| {
        thread::sleep(CUT_OFF);
        // SAFETY: it ends the process at once. `exit` would destroy a library's globals under its check.
        unsafe { libc::_exit(0) }
    });
    let start = Instant::now();
    let answer = crate::on_own_thread(|| match contender {
        PEER => z3_crate::run(workload, seed),
        backend => ours::run(workload, backend, seed),
    })?;
    println!("{} {answer}", start.elapsed().as_secs_f64());
    Ok(())
}
