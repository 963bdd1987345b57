//! The record of an exchange: `tracing` events, and a file if one was asked for.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

/// Clones write to the same file.
#[derive(Clone, Debug)]
pub(crate) struct Transcript {
    file: Option<Arc<File>>,
}

impl Transcript {
    pub(crate) fn create(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = path else { return Ok(Self { file: None }) };
        let file = File::create(path).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot write the transcript {}: {error}", path.display()))
        })?;
        Ok(Self { file: Some(Arc::new(file)) })
    }

    fn write(&self, text: &str) -> io::Result<()> {
        match self.file.as_deref() {
            Some(mut file) => file.write_all(text.as_bytes()),
            None => Ok(()),
        }
    }

    /// Records whole lines of commands.
    pub(crate) fn sent(&self, pid: u32, commands: &str) -> io::Result<()> {
        if tracing::enabled!(tracing::Level::TRACE) {
            for command in commands.lines() {
                tracing::trace!(pid, command, "sent");
            }
        }
        self.write(commands)
    }

    /// Records a reply as comments. Its text is made only if there is a use for it.
    pub(crate) fn received(&self, pid: u32, reply: impl FnOnce() -> String) -> io::Result<()> {
        if self.file.is_none() && !tracing::enabled!(tracing::Level::TRACE) {
            return Ok(());
        }
        let reply = reply();
        tracing::trace!(pid, reply, "received");
        let comments: String = reply.split(['\n', '\r']).flat_map(|line| ["; ", line, "\n"]).collect();
        self.write(&comments)
    }

    /// Stands for the start of a new process.
    pub(crate) fn restarted(&self) -> io::Result<()> {
        self.write("(reset)\n")
    }
}
