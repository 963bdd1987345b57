//! Tests of the library that do not run on every backend.

#![cfg(feature = "process")]

#[path = "../support/mock/mod.rs"]
mod mock;
#[path = "../support/mod.rs"]
mod support;

mod abilities;
mod attempt_faults;
mod attempts;
mod backends;
mod budgets;
mod builtin;
mod certificates;
#[cfg(feature = "derive")]
mod derived;
mod differential;
mod documentation;
mod expressions;
mod floors;
mod forks;
mod futures;
mod horn;
mod inference;
mod integers;
mod meanings;
mod native_kit;
mod omissions;
mod optimization;
mod panels;
mod plain;
mod portfolio;
mod printing;
mod reading;
mod reading_errors;
mod releases;
mod scheduling;
mod scripted;
mod settings;
mod sharing;
mod simplify;
mod terms;
mod unsound_options;
