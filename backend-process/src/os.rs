//! What must happen in the child between `fork` and `exec`. This is all of the crate's unsafe code.

#![allow(unsafe_code)]

use std::io;
use std::os::fd::RawFd;
use std::os::unix::process::CommandExt;
use std::process::Command;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

/// Solvers recurse on the depth of a term, and crash on the usual 8 MiB.
const STACK_BYTES: u64 = 1 << 30;

/// Limits the child's memory, and ties its life to `lifeline`, which must stay open until it has started.
pub(crate) fn confine(command: &mut Command, memory_limit: Option<u64>, lifeline: [RawFd; 2]) {
    let in_child = move || {
        let stack = getrlimit(Resource::Stack);
        // Each thread of the solver reserves a whole stack, which counts against the limit.
        let wanted =
            memory_limit.map_or(STACK_BYTES, |bytes| STACK_BYTES.min(bytes / 8)).min(stack.maximum.unwrap_or(u64::MAX));
        if stack.current.is_some_and(|current| current < wanted) {
            let _ = setrlimit(Resource::Stack, Rlimit { current: Some(wanted), ..stack });
        }
        if let Some(bytes) = memory_limit {
            let bytes = Some(bytes.min(getrlimit(Resource::As).maximum.unwrap_or(u64::MAX)));
            setrlimit(Resource::As, Rlimit { current: bytes, maximum: bytes })?;
        }
        die_with(lifeline)
    };
    // SAFETY: the closure makes only system calls that are async-signal-safe, and neither
    // allocates nor takes a lock.
    unsafe { command.pre_exec(in_child) };
}

/// Has the kernel kill the calling process's new group when the pipe `lifeline` is written to, or
/// when either end closes, as they do when the host ends in any way.
///
/// The host holds both ends, so it does not matter what the child closes. Each end is armed, since
/// the first to close signals through the other. The parent-death signal would not do: it comes
/// when the spawning thread ends, and spares what a wrapper script has started.
#[cfg(target_os = "linux")]
fn die_with(lifeline: [RawFd; 2]) -> io::Result<()> {
    const F_SETSIG: libc::c_int = 10;
    rustix::process::setpgid(None, None)?;
    let group = -rustix::process::getpid().as_raw_nonzero().get();
    for end in lifeline {
        for (request, value) in [(libc::F_SETOWN, group), (F_SETSIG, libc::SIGKILL), (libc::F_SETFL, libc::O_ASYNC)] {
            // SAFETY: the descriptor is open, and each of these requests takes one integer.
            if unsafe { libc::fcntl(end, request, value) } == -1 {
                return Err(io::Error::last_os_error());
            }
        }
    }
    Ok(())
}

/// Only Linux can end a process group with its parent. Elsewhere the child stays in ours, so that
/// Ctrl-C reaches it.
#[cfg(not(target_os = "linux"))]
fn die_with(_: [RawFd; 2]) -> io::Result<()> {
    Ok(())
}
