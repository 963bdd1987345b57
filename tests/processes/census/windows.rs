//! From a snapshot of the system's processes.

use winsafe::guard::CloseHandleGuard;
use winsafe::{HPROCESS, HPROCESSLIST, co};

/// What the status of a [`Target`] says once it is killed.
pub const KILLED: &str = "exit code: 99";

struct Entry {
    id: u32,
    parent: u32,
}

/// The living processes of the programs that the tests start. Another may name a parent that is long dead, and
/// whose id one of ours has now.
fn processes() -> Vec<Entry> {
    let own_program = std::env::current_exe().unwrap();
    let is_ours = |name: &str| ["z3.exe", "yices-smt2.exe", "cmd.exe"].contains(&name) || own_program.ends_with(name);
    let mut snapshot = HPROCESSLIST::CreateToolhelp32Snapshot(co::TH32CS::SNAPPROCESS, None).unwrap();
    let entries =
        snapshot.iter_processes().map(Result::unwrap).filter(|entry| is_ours(&entry.szExeFile().to_lowercase()));
    entries.map(|entry| Entry { id: entry.th32ProcessID, parent: entry.th32ParentProcessID }).collect()
}

pub fn children() -> Vec<u32> {
    processes().into_iter().filter(|entry| entry.parent == std::process::id()).map(|entry| entry.id).collect()
}

/// Windows has no zombies.
pub fn running_children() -> Vec<u32> {
    children()
}

/// `leader` and its children, as far as they live.
pub fn group(leader: u32) -> Vec<u32> {
    let members = processes().into_iter().filter(|entry| entry.id == leader || entry.parent == leader);
    members.map(|entry| entry.id).collect()
}

/// The threads stand in for the handles, which Wine does not count. Each pipe is held by one.
pub fn descriptors() -> usize {
    let mut snapshot = HPROCESSLIST::CreateToolhelp32Snapshot(co::TH32CS::SNAPTHREAD, None).unwrap();
    snapshot.iter_threads().flatten().filter(|thread| thread.th32OwnerProcessID == std::process::id()).count()
}

/// Names a process, even after its id has passed to another.
pub struct Target(CloseHandleGuard<HPROCESS>);

impl Target {
    pub fn open(id: u32) -> Option<Self> {
        HPROCESS::OpenProcess(co::PROCESS::TERMINATE, false, id).ok().map(Self)
    }

    pub fn kill(&self) -> bool {
        self.0.TerminateProcess(99).is_ok()
    }
}
