//! Undoes the text mode of a Windows program, which writes CR LF for each line feed.

#[derive(Debug, Default)]
pub(super) struct LineEndings {
    /// The last piece ended in a carriage return, which is held back until the next byte tells what it is.
    holds_return: bool,
}

impl LineEndings {
    /// Appends the next `piece` of a stream to `text`.
    pub(super) fn convert(&mut self, piece: &[u8], text: &mut Vec<u8>) {
        for &byte in piece {
            if self.holds_return && byte != b'\n' {
                text.push(b'\r');
            }
            self.holds_return = byte == b'\r';
            if !self.holds_return {
                text.push(byte);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::LineEndings;

    #[test]
    fn only_the_return_before_a_line_feed_goes_wherever_the_stream_is_cut() {
        let stream = b"sat\r\n\"a\rb\r\r\n\"\n";
        for cut in 0..stream.len() {
            let mut endings = LineEndings::default();
            let mut text = Vec::new();
            endings.convert(&stream[..cut], &mut text);
            endings.convert(&stream[cut..], &mut text);
            assert_eq!(text, b"sat\n\"a\rb\r\n\"\n");
        }
    }
}
