//! Solvers that misbehave or die. The tests count this process's children and descriptors, or
//! change its environment, so they run one at a time.

#![cfg(all(feature = "process", any(target_os = "linux", windows)))]

#[path = "../support/mock/mod.rs"]
mod mock;
#[path = "../support/mod.rs"]
mod support;

mod attempts;
mod census;
mod environment;
mod faults;
#[cfg(unix)]
mod hosts;
mod kills;
mod strays;
#[cfg(windows)]
mod windows;
