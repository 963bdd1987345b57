//! Optimisation.

mod against_z3;
mod bounds;
mod brute_force;
mod progress;
mod scripts;

pub(crate) fn cases() -> Vec<crate::Case> {
    let modules = [against_z3::cases, bounds::cases, brute_force::cases, progress::cases, scripts::cases];
    modules.iter().flat_map(|cases| cases()).collect()
}
