//! What `satis diff` finds, in the form that it writes and `satis report` reads.

mod record;
mod summary;
mod tally;

pub(crate) use record::{
    CertificateRecord, FORMAT_VERSION, ModelFinding, OpinionRecord, Outcome, Record, RecordedVerdict, STATUS,
    ValueFinding,
};
pub(crate) use summary::{SolverNumber, Summary};
pub(crate) use tally::Tally;

use std::io::{self, Write};

use crate::printable;

pub(crate) fn write_fault(record: &Record, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}", printable(&format!("{}: {}", record.input, record.outcome)))?;
    for line in record.fault_details().iter().flat_map(|detail| detail.lines()) {
        writeln!(out, "  {}", printable(line))?;
    }
    Ok(())
}
