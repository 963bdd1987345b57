//! What this process holds, from `/proc`.

use std::fs;
use std::time::{Duration, Instant};

/// The state, the parent and the group of a process.
fn status(pid: u32) -> Option<(char, u32, u32)> {
    let stat = fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    let mut fields = stat.rsplit_once(") ")?.1.split(' ');
    Some((fields.next()?.parse().ok()?, fields.next()?.parse().ok()?, fields.next()?.parse().ok()?))
}

fn processes(is_wanted: impl Fn((char, u32, u32)) -> bool) -> Vec<u32> {
    let pids = fs::read_dir("/proc").unwrap().flatten().filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    pids.filter(|&pid| status(pid).is_some_and(&is_wanted)).collect()
}

/// Zombies included.
pub fn children() -> Vec<u32> {
    processes(|(_, parent, _)| parent == std::process::id())
}

pub fn running_children() -> Vec<u32> {
    processes(|(state, parent, _)| parent == std::process::id() && state != 'Z')
}

/// The living members of a process group. Its orphaned zombies are for init to reap.
pub fn group(leader: u32) -> Vec<u32> {
    processes(|(state, _, group)| group == leader && state != 'Z')
}

pub fn descriptors() -> usize {
    fs::read_dir("/proc/self/fd").unwrap().count()
}

/// A signal takes a moment to arrive.
pub fn eventually(condition: impl Fn() -> bool) -> bool {
    let start = Instant::now();
    while !condition() && start.elapsed() < Duration::from_secs(20) {
        std::thread::sleep(Duration::from_millis(5));
    }
    condition()
}
