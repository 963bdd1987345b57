//! Refuses a Z3 that is too old while the message can still be clear, before the linker fails on it.

include!("src/version.rs");

fn reported(prefix: &str) -> Option<[u32; 3]> {
    let part = |name: &str| std::env::var(format!("DEP_Z3_{prefix}_{name}")).ok()?.parse().ok();
    Some([part("MAJOR")?, part("MINOR")?, part("PATCH")?])
}

fn main() {
    println!("cargo::rerun-if-changed=src/version.rs");
    // z3-sys reports its own minimum when it cannot tell the version.
    if let Some(found) = reported("VERSION").filter(|found| Some(*found) != reported("MIN_SUPPORTED"))
        && let Err(reason) = accept(found)
    {
        println!("cargo::error={reason}");
    }
}
