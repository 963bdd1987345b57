//! `satis report`.

mod merged;
mod page;
mod plots;
mod shard;
mod timings;

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use merged::Merged;
use satisfiability::{Error, Result};

use crate::results::write_fault;
use crate::{UNUSABLE, diagnose, printable};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// What `satis diff --json` wrote, or - for stdin
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Also write one self-contained page, with plots and the script of each fault
    #[arg(long, value_name = "PAGE")]
    html: Option<PathBuf>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<ExitCode> {
    // `satis report --html *.jsonl` must not cost a shard.
    if let Some(page) = &arguments.html
        && shard::is_shard(page)
    {
        return Err(Error::Invalid(format!("{} holds results; give --html the name of a page", page.display())));
    }
    let mut merged = Merged::read(&arguments.files);
    if let Some(path) = &arguments.html
        && let Err(error) = write_page(&merged, path)
    {
        merged.problems.push(format!("cannot write {}: {error}", path.display()));
    }
    let errors = merged.failures.iter().filter_map(|record| record.error.as_ref());
    for message in errors.chain(&merged.problems).chain(&merged.remarks) {
        diagnose(message.lines().map(printable).collect::<Vec<_>>().join("\n"));
    }
    let mut stdout = BufWriter::new(io::stdout().lock());
    for record in merged.failures.iter().filter(|record| record.has_fault()) {
        write_fault(record, &mut stdout)?;
    }
    merged.summary.write(&mut stdout)?;
    stdout.flush()?;
    let is_only_incomplete = merged.summary.faults == 0 && !merged.problems.is_empty();
    Ok(if is_only_incomplete { UNUSABLE.into() } else { merged.summary.exit_code() })
}

fn write_page(merged: &Merged, path: &Path) -> io::Result<()> {
    fs::write(path, page::page(merged)?.into_string())
}
