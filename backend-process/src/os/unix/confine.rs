//! What must happen in the child between `fork` and `exec`. On a Unix, this is all of the crate's unsafe code.

#![allow(unsafe_code)]

use std::io;
use std::os::fd::RawFd;
use std::os::unix::process::CommandExt;
use std::process::Command;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

/// Solvers recurse on the depth of a term, and crash on the usual 8 MiB.
const STACK_BYTES: u64 = 1 << 30;

/// Each thread of a solver reserves a whole stack, so a stack gets at most this part of a memory limit.
const STACKS_PER_MEMORY_LIMIT: u64 = 8;

/// Limits the child's memory, and ties its life to `lifeline`, which must stay open until it has started.
pub(super) fn confine(command: &mut Command, memory_limit: Option<u64>, lifeline: [RawFd; 2]) {
    let in_child = move || {
        enlarge_stack(memory_limit);
        if let Some(bytes) = memory_limit {
            limit_memory(bytes)?;
        }
        die_with(lifeline)
    };
    // SAFETY: the closure makes only system calls that are async-signal-safe, and neither
    // allocates nor takes a lock.
    unsafe { command.pre_exec(in_child) };
}

fn enlarge_stack(memory_limit: Option<u64>) {
    let stack = getrlimit(Resource::Stack);
    let affordable = memory_limit.map_or(u64::MAX, |bytes| bytes / STACKS_PER_MEMORY_LIMIT);
    let wanted = STACK_BYTES.min(affordable).min(stack.maximum.unwrap_or(u64::MAX));
    if stack.current.is_some_and(|current| current < wanted) {
        // Most problems need no more than the solver has anyway.
        let _ = setrlimit(Resource::Stack, Rlimit { current: Some(wanted), ..stack });
    }
}

fn limit_memory(bytes: u64) -> io::Result<()> {
    let limit = Some(bytes.min(getrlimit(Resource::As).maximum.unwrap_or(u64::MAX)));
    Ok(setrlimit(Resource::As, Rlimit { current: limit, maximum: limit })?)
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
