//! `satis solvers`.

use std::io::{self, Write};

use satisfiability::{Backend, Error, Features, Result, Solver};

pub(crate) fn list() -> Result<()> {
    let mut stdout = io::stdout().lock();
    for name in Backend::NAMES {
        match name.parse::<Backend>()?.start() {
            Ok(solver) => {
                let info = solver.info();
                let theories =
                    if info.features == Features::ALL { "all theories".into() } else { info.features.to_string() };
                let interrupts = if info.can_interrupt { "can be interrupted" } else { "cannot be interrupted" };
                let novelty = match &info.newest_known_version {
                    Some(newest) if info.is_newer_than_known() => format!("; newer than {newest}, the newest known"),
                    _ => String::new(),
                };
                writeln!(stdout, "{name:15} {:8} {theories}; {interrupts}{novelty}", info.version)?;
            }
            Err(Error::Unavailable { reason, .. }) => writeln!(stdout, "{name:15} missing  {reason}")?,
            Err(error) => writeln!(stdout, "{name:15} broken   {}", error.to_string().replace('\n', ";"))?,
        }
    }
    Ok(writeln!(stdout, "\nAny other SMT-LIB solver runs as \"cmd:PROGRAM ARGS\".")?)
}
