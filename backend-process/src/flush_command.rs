//! A command that makes Z3 flush its output, and to which the reply is only a comment.

use satisfiability_core::smtlib::dialogue::SExpr;

const COMMAND: &[u8] = b"(echo \";flush\")\n";

/// Under the option `smtlib2_compliant`, the comment comes in quotes.
const QUOTED_REPLY: &str = "\";flush\"";

/// What is left to write of one.
#[derive(Debug, Default)]
pub(crate) struct FlushCommand(&'static [u8]);

impl FlushCommand {
    pub(crate) fn begin(&mut self) {
        self.0 = COMMAND;
    }

    pub(crate) fn is_under_way(&self) -> bool {
        !self.0.is_empty()
    }

    pub(crate) fn unwritten(&self) -> &'static [u8] {
        self.0
    }

    pub(crate) fn mark_written(&mut self, bytes: usize) {
        self.0 = &self.0[bytes..];
    }

    pub(crate) fn is_reply(reply: SExpr<'_>) -> bool {
        !reply.is_list() && reply.source() == QUOTED_REPLY
    }
}
