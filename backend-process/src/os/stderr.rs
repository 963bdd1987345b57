//! The end of what a solver has written to stderr.

const KEPT_BYTES: usize = 2000;

#[derive(Debug, Default)]
pub(super) struct StderrTail(Vec<u8>);

impl StderrTail {
    pub(super) fn add(&mut self, bytes: &[u8]) {
        tracing::trace!(text = %String::from_utf8_lossy(bytes), "stderr");
        self.0.extend_from_slice(bytes);
        let excess = self.0.len().saturating_sub(KEPT_BYTES);
        self.0.drain(..excess);
    }

    pub(super) fn text(&self) -> String {
        String::from_utf8_lossy(&self.0).trim().into()
    }
}
