//! `satis print`.

use std::io::{self, BufWriter};
use std::path::PathBuf;

use satisfiability::Result;

use crate::input::{FormatArgument, Input};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Write one check of a finite script as DIMACS CNF, with the literals of its variables in comments
    #[cfg(feature = "builtin")]
    #[arg(long)]
    dimacs: bool,
    /// Which check that is, counted from 1 [default: the last]
    #[cfg(feature = "builtin")]
    #[arg(long, value_name = "N", requires = "dimacs")]
    check: Option<std::num::NonZeroUsize>,
    #[command(flatten)]
    input: FormatArgument,
    /// The script, or - for stdin
    file: PathBuf,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let script = Input::open(&arguments.file, arguments.input.format)?.into_script()?;
    #[cfg(feature = "builtin")]
    if arguments.dimacs {
        return print_dimacs(script.commands(), arguments.check.map(usize::from));
    }
    script.write_to(BufWriter::new(io::stdout().lock()))
}

/// A script with no check is taken to end in one.
#[cfg(feature = "builtin")]
fn print_dimacs(commands: &[satisfiability::smtlib::Command], wanted: Option<usize>) -> Result<()> {
    use satisfiability::smtlib::Command;

    let count = commands.iter().filter(|command| matches!(command, Command::Check(_))).count();
    let number = wanted.unwrap_or(count);
    if number > count {
        return Err(satisfiability::Error::Invalid(format!("there is no check {number}: the script has {count}")));
    }
    if wanted.is_none() && count > 1 {
        crate::diagnose(format_args!("this is the last of {count} checks, and --check chooses another"));
    }
    let mut checks = crate::checks::Checks::default();
    for command in commands {
        checks.follow(command);
        if number > 0 && checks.count == number {
            break;
        }
    }
    if checks.has_objectives() {
        crate::diagnose("CNF has no objectives, so those of the script are left out");
    }
    satisfiability::Dimacs::of(checks.formulas()?)?.write_to(io::stdout().lock())
}
