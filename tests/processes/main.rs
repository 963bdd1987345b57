//! Solvers that misbehave or die. The tests count this process's children and descriptors, or
//! change its environment, so they run one at a time.

#![cfg(all(feature = "process", target_os = "linux"))]

#[path = "../support/mock.rs"]
mod mock;
#[path = "../support/mod.rs"]
mod support;

mod attempts;
mod census;
mod environment;
mod faults;
mod hosts;
mod kills;
mod strays;
