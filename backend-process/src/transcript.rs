//! The record of an exchange: `tracing` events, and a file if one was asked for.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The record of one engine. Clones add to the same one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Transcript {
    writer: Option<Arc<Writer>>,
}

/// A file that holds one exchange at a time, though two engines may run at once.
#[derive(Debug)]
pub(crate) struct SharedFile {
    file: File,
    /// The number of the writer whose text goes straight to the file.
    current_writer: u64,
    last_writer: u64,
    /// The text of a later writer, which follows if that outlasts the current one.
    queued: String,
}

#[derive(Debug)]
struct Writer {
    number: u64,
    file: Arc<Mutex<SharedFile>>,
}

fn lock(file: &Mutex<SharedFile>) -> MutexGuard<'_, SharedFile> {
    file.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Drop for Writer {
    fn drop(&mut self) {
        let mut shared = lock(&self.file);
        let queued = std::mem::take(&mut shared.queued);
        if shared.current_writer == self.number {
            shared.current_writer = shared.last_writer;
            // A file that takes no more fails the next write.
            let _ = shared.file.write_all(queued.as_bytes());
        }
    }
}

impl Transcript {
    pub(crate) fn create(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = path else { return Ok(Self::default()) };
        let file = File::create(path).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot write the transcript {}: {error}", path.display()))
        })?;
        let shared = SharedFile { file, current_writer: 0, last_writer: 0, queued: String::new() };
        Ok(Self { writer: Some(Arc::new(Writer { number: 0, file: Arc::new(Mutex::new(shared)) })) })
    }

    pub(crate) fn file(&self) -> Option<Arc<Mutex<SharedFile>>> {
        self.writer.as_ref().map(|writer| writer.file.clone())
    }

    /// The record of a second attempt, which reaches `file` only if that takes over.
    pub(crate) fn queued_for(file: Option<Arc<Mutex<SharedFile>>>) -> Self {
        let Some(file) = file else { return Self::default() };
        let mut shared = lock(&file);
        shared.last_writer += 1;
        let number = shared.last_writer;
        drop(shared);
        Self { writer: Some(Arc::new(Writer { number, file })) }
    }

    fn write(&self, text: &str) -> io::Result<()> {
        let Some(writer) = &self.writer else { return Ok(()) };
        let mut shared = lock(&writer.file);
        if shared.current_writer == writer.number {
            return shared.file.write_all(text.as_bytes());
        }
        shared.queued.push_str(text);
        Ok(())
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
        if self.writer.is_none() && !tracing::enabled!(tracing::Level::TRACE) {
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
