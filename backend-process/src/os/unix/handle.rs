//! Refers to one process, even after its id has passed to another.

#[cfg(target_os = "linux")]
use std::os::fd::{AsFd, OwnedFd};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, WaitIdStatus, kill_process, waitid};

/// Looks whether a process has exited, and neither waits for it nor reaps it.
const PEEK: WaitIdOptions = WaitIdOptions::EXITED.union(WaitIdOptions::NOHANG).union(WaitIdOptions::NOWAIT);

#[derive(Debug)]
pub(super) enum ProcessHandle {
    #[cfg(target_os = "linux")]
    Descriptor(OwnedFd),
    /// Before Linux 5.4, and on other systems. Waiting tells at least whether the id is still a child's.
    Id(Pid),
}

impl ProcessHandle {
    /// For a child that has just started.
    pub(super) fn open(child: Pid) -> Self {
        #[cfg(target_os = "linux")]
        if let Ok(descriptor) = rustix::process::pidfd_open(child, rustix::process::PidfdFlags::empty()) {
            let handle = Self::Descriptor(descriptor);
            // Linux 5.3 gives descriptors, but cannot wait on them.
            if !matches!(handle.wait(PEEK), Err(rustix::io::Errno::INVAL)) {
                return handle;
            }
        }
        Self::Id(child)
    }

    pub(super) fn is_running_child(&self) -> bool {
        matches!(self.wait(PEEK), Ok(None))
    }

    pub(super) fn wait_for_exit(&self) -> rustix::io::Result<Option<WaitIdStatus>> {
        self.wait(WaitIdOptions::EXITED)
    }

    fn wait(&self, options: WaitIdOptions) -> rustix::io::Result<Option<WaitIdStatus>> {
        match self {
            #[cfg(target_os = "linux")]
            Self::Descriptor(descriptor) => waitid(WaitId::PidFd(descriptor.as_fd()), options),
            Self::Id(id) => waitid(WaitId::Pid(*id), options),
        }
    }

    pub(super) fn kill(&self) {
        let _ = match self {
            #[cfg(target_os = "linux")]
            Self::Descriptor(descriptor) => rustix::process::pidfd_send_signal(descriptor, Signal::KILL),
            Self::Id(id) => kill_process(*id, Signal::KILL),
        };
    }
}
