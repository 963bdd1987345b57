//! The record of an exchange: `tracing` events, and a file if one was asked for.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Transcript(Option<Arc<File>>);

impl Transcript {
    pub(crate) fn create(path: Option<&Path>) -> io::Result<Self> {
        let create = |path: &Path| {
            File::create(path).map_err(|error| {
                io::Error::new(error.kind(), format!("cannot write the transcript {}: {error}", path.display()))
            })
        };
        Ok(Self(path.map(create).transpose()?.map(Arc::new)))
    }

    fn write(&self, text: &str) -> io::Result<()> {
        self.0.as_deref().map_or(Ok(()), |mut file| file.write_all(text.as_bytes()))
    }

    /// Records whole lines of commands.
    pub(crate) fn sent(&self, pid: u32, commands: &str) -> io::Result<()> {
        if tracing::enabled!(tracing::Level::TRACE) {
            commands.lines().for_each(|command| tracing::trace!(pid, command, "sent"));
        }
        self.write(commands)
    }

    pub(crate) fn received(&self, pid: u32, reply: impl FnOnce() -> String) -> io::Result<()> {
        if self.0.is_none() && !tracing::enabled!(tracing::Level::TRACE) {
            return Ok(());
        }
        let reply = reply();
        tracing::trace!(pid, reply, "received");
        self.write(&reply.split(['\n', '\r']).flat_map(|line| ["; ", line, "\n"]).collect::<String>())
    }

    /// Stands for the start of a new process.
    pub(crate) fn restarted(&self) -> io::Result<()> {
        self.write("(reset)\n")
    }
}
