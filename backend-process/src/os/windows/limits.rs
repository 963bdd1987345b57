//! A job's limits, for which no crate has a safe call. On Windows, this is all of the crate's unsafe code.

#![allow(unsafe_code)]

use std::io;
use std::os::windows::io::{AsHandle, AsRawHandle};

use windows_spawn::{Child, Job};
use windows_sys::Win32::System::JobObjects::{
    JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE, JOB_OBJECT_LIMIT_PROCESS_MEMORY,
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation, SetInformationJobObject,
};
use windows_sys::Win32::System::ProcessStatus::{GetProcessMemoryInfo, PROCESS_MEMORY_COUNTERS};

/// A job whose processes die when it is closed, and each of which has at most `memory_limit` bytes.
pub(super) fn limited_job(memory_limit: Option<u64>) -> io::Result<Job> {
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    // Without the second flag, a solver that crashes can wait in a dialog box.
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
    if let Some(bytes) = memory_limit {
        limits.BasicLimitInformation.LimitFlags |= JOB_OBJECT_LIMIT_PROCESS_MEMORY;
        limits.ProcessMemoryLimit = usize::try_from(bytes).unwrap_or(usize::MAX);
    }
    let job = Job::create()?;
    let handle = job.as_handle().as_raw_handle();
    let size = size_of_val(&limits) as u32;
    // SAFETY: `job` keeps the handle open. The class names the type of `limits`, whose size is given.
    match unsafe {
        SetInformationJobObject(handle, JobObjectExtendedLimitInformation, (&raw const limits).cast(), size)
    } {
        0 => Err(io::Error::last_os_error()),
        _ => Ok(job),
    }
}

pub(super) fn committed_bytes(process: &Child) -> io::Result<u64> {
    let mut counters = PROCESS_MEMORY_COUNTERS::default();
    let size = size_of_val(&counters) as u32;
    // SAFETY: `process` keeps the handle open. The call writes at most `size` bytes, which `counters` has.
    match unsafe { GetProcessMemoryInfo(process.as_handle().as_raw_handle(), &raw mut counters, size) } {
        0 => Err(io::Error::last_os_error()),
        _ => Ok(counters.PagefileUsage as u64),
    }
}
