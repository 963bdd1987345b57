//! From `/proc`.

use std::fs;
use std::os::fd::OwnedFd;

use rustix::process::{Pid, PidfdFlags, Signal, pidfd_open, pidfd_send_signal};

/// What the status of a [`Target`] says once it is killed.
pub const KILLED: &str = "SIGKILL";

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

/// Names a process, even after its id has passed to another.
pub struct Target(OwnedFd);

impl Target {
    pub fn open(id: u32) -> Option<Self> {
        pidfd_open(Pid::from_raw(id.cast_signed())?, PidfdFlags::empty()).ok().map(Self)
    }

    pub fn kill(&self) -> bool {
        pidfd_send_signal(&self.0, Signal::KILL).is_ok()
    }
}
