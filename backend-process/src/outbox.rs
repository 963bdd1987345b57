//! The commands for one process, from when they are queued until they are answered. Each is one line.

/// A buffer that has grown beyond this gives the rest of its memory back once it is empty.
const KEPT_CAPACITY: usize = 1 << 20;

/// The offsets are in bytes of `text`.
#[derive(Debug, Default)]
pub(crate) struct Outbox {
    text: String,
    /// How much the transcript has been given.
    recorded: usize,
    /// How much the process has been given.
    written: usize,
    /// How much needs no further reply.
    answered: usize,
    /// The number of lines that came before `text`.
    earlier_lines: usize,
    /// Where the process got a [flush command](crate::flush_command), which it counts as a line.
    flushes: Vec<usize>,
}

impl Outbox {
    pub(crate) fn queue(&mut self, command: &str) {
        self.text.push_str(command);
        self.text.push('\n');
    }

    /// For a printer to append whole lines to.
    pub(crate) fn text_mut(&mut self) -> &mut String {
        &mut self.text
    }

    pub(crate) fn unrecorded(&self) -> &str {
        &self.text[self.recorded..]
    }

    pub(crate) fn mark_recorded(&mut self) {
        self.recorded = self.text.len();
    }

    pub(crate) fn unwritten(&self) -> &[u8] {
        &self.text.as_bytes()[self.written..]
    }

    pub(crate) fn mark_written(&mut self, bytes: usize) {
        self.written += bytes;
    }

    /// Whether all is written, and no flush command has followed it.
    pub(crate) fn is_ready_for_flush(&self) -> bool {
        self.unwritten().is_empty() && self.flushes.last() != Some(&self.written)
    }

    pub(crate) fn mark_flushed(&mut self) {
        self.flushes.push(self.written);
    }

    /// The commands that await a reply.
    pub(crate) fn unanswered(&self) -> &str {
        &self.text[self.answered..]
    }

    /// The command that the next reply belongs to.
    pub(crate) fn current(&self) -> &str {
        self.unanswered().split('\n').next().unwrap_or_default()
    }

    pub(crate) fn is_current_written(&self) -> bool {
        // The first test nearly always holds, and spares the search for the end of the line.
        self.unwritten().is_empty() || self.written >= self.answered + self.current().len()
    }

    pub(crate) fn mark_current_answered(&mut self) {
        self.answered += self.current().len() + 1;
        if self.answered == self.text.len() && self.written == self.text.len() {
            self.clear();
        }
    }

    /// Expects no reply to the unanswered commands, but for the last `kept_bytes` of them.
    pub(crate) fn pass_over(&mut self, kept_bytes: usize) {
        self.answered = self.text.len() - kept_bytes;
    }

    /// The command on this line, counted from 1 since the process started, if it is still here.
    pub(crate) fn line(&self, number: usize) -> Option<&str> {
        let mut current_number = self.earlier_lines;
        let mut offset = 0;
        for line in self.text.split_inclusive('\n') {
            current_number += 1 + usize::from(self.flushes.contains(&offset));
            if current_number == number {
                return line.lines().next();
            }
            offset += line.len();
        }
        None
    }

    fn clear(&mut self) {
        self.earlier_lines += self.text.bytes().filter(|&byte| byte == b'\n').count() + self.flushes.len();
        self.flushes.clear();
        self.text.clear();
        self.text.shrink_to(KEPT_CAPACITY);
        self.recorded = 0;
        self.written = 0;
        self.answered = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::Outbox;

    #[test]
    fn a_flush_counts_as_a_line() {
        let mut outbox = Outbox::default();
        let send = |outbox: &mut Outbox, command: &str| {
            outbox.queue(command);
            assert!(!outbox.is_ready_for_flush());
            outbox.mark_written(command.len() + 1);
            assert!(outbox.is_ready_for_flush());
            outbox.mark_flushed();
            assert!(!outbox.is_ready_for_flush());
        };
        send(&mut outbox, "(first)");
        outbox.mark_current_answered();
        send(&mut outbox, "(second)");
        send(&mut outbox, "(third)");
        assert_eq!([1, 3, 4, 5].map(|number| outbox.line(number)), [None, Some("(second)"), None, Some("(third)")]);
    }
}
