//! The bounds of a running optimisation, on a line of the terminal.

use std::ops::ControlFlow;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use satisfiability::Progress;

/// The line is drawn again this often, so that its time runs on during a long check.
const TICK: Duration = Duration::from_millis(100);

/// It appears at the first report if stderr is a terminal, and is wiped when it is dropped.
#[derive(Default)]
pub(crate) struct StatusLine(Option<ProgressBar>);

impl StatusLine {
    pub(crate) fn show(&mut self, progress: Progress<'_>) -> ControlFlow<()> {
        let line = self.0.get_or_insert_with(new_line);
        if !line.is_hidden() {
            line.set_message(format!("objective {}: {}", progress.objective + 1, progress.bounds));
        }
        ControlFlow::Continue(())
    }
}

fn new_line() -> ProgressBar {
    let line = ProgressBar::new_spinner();
    if !line.is_hidden() {
        line.set_style(ProgressStyle::with_template("{elapsed} {wide_msg}").expect("the template is well formed"));
        line.enable_steady_tick(TICK);
    }
    line
}

impl Drop for StatusLine {
    fn drop(&mut self) {
        if let Some(line) = &self.0 {
            line.finish_and_clear();
        }
    }
}
