//! The HTML page. It has no script and loads nothing, and all that comes from a shard is escaped.

use std::cmp::Ordering;
use std::io;
use std::time::Duration;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use plotters::style::{BLACK, RGBColor};

use super::merged::Merged;
use super::plots::{self, Curve, TimeAxis, colour_of};
use super::timings::Score;
use crate::results::{Record, SolverNumber, Tally};

/// More failures than this are folded into groups, so that a browser need not lay them all out.
const GROUP_SIZE: usize = 500;

pub(super) fn page(merged: &Merged) -> io::Result<Markup> {
    let tallies = &merged.summary.tallies;
    let scores = merged.timings.scores(tallies.len());
    let best = merged.timings.best_of_all();
    let axis = TimeAxis::covering(scores.iter().flat_map(|score| score.times.iter().copied()));
    let faults: Vec<&Record> = merged.failures.iter().filter(|record| record.has_fault()).collect();
    let unusable: Vec<&Record> = merged.failures.iter().filter(|record| record.is_unusable()).collect();
    let certification = merged.summary.certification();
    Ok(html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { "satis report" }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { (merged.summary.totals()) }
                @for message in merged.problems.iter().chain(&merged.remarks) {
                    p.problem { (message) }
                }
                (checks_table(tallies))
                @if !certification.is_empty() {
                    h2 { "Certificates" }
                    pre { (certification.join("\n")) }
                }
                @if merged.timings.input_count() > 0 {
                    (solved_section(merged, &scores, &best, axis)?)
                    (pairs_section(merged, axis)?)
                }
                (list("Faults", &faults, fault))
                (list("Unusable inputs", &unusable, unusable_input))
            }
        }
    })
}

fn checks_table(tallies: &[Tally]) -> Markup {
    let reasons: Vec<String> = tallies.iter().flat_map(Tally::reasons).collect();
    html! {
        table {
            (heading_row(&["Checks by", "sat", "unsat", "unknown", "unsupported", "errors", "time"]))
            @for tally in tallies {
                tr {
                    td { (tally.label()) }
                    @for count in [tally.sat, tally.unsat, tally.unknown, tally.unsupported.total, tally.errors.total] {
                        td { (count) }
                    }
                    td { (seconds(tally.time)) }
                }
            }
        }
        @if !reasons.is_empty() {
            details { summary { "What is unsupported, and the errors" } pre { (reasons.join("\n")) } }
        }
    }
}

fn solved_section(merged: &Merged, scores: &[Score], best: &Score, axis: TimeAxis) -> io::Result<Markup> {
    let inputs = merged.timings.input_count();
    // The best of all is drawn first, so that it hides no solver.
    let mut curves = vec![Curve { times: &best.times, colour: BLACK }];
    for (solver, score) in scores.iter().enumerate() {
        curves.push(Curve { times: &score.times, colour: colour_of(solver) });
    }
    Ok(html! {
        h2 { "Inputs solved" }
        p {
            "The best of all would solve " (best.times.len()) " of the " (inputs) " inputs that have a check. "
            "An input is solved if each check has a verdict that is neither refuted nor disputed."
        }
        table {
            (heading_row(&["Solver", "solved", "by it alone", "fastest on", "time for those solved"]))
            @for (solver, (tally, score)) in merged.summary.tallies.iter().zip(scores).enumerate() {
                tr {
                    td { (swatch(colour_of(solver))) (tally.label()) }
                    td { (score.times.len()) } td { (score.alone) } td { (score.fastest) }
                    td { (seconds(score.total_time())) }
                }
            }
            tr.best {
                td { (swatch(BLACK)) "best of all" }
                td { (best.times.len()) } td {} td {}
                td { (seconds(best.total_time())) }
            }
        }
        figure.cactus { (PreEscaped(plots::cactus(&curves, inputs, axis)?)) }
    })
}

fn pairs_section(merged: &Merged, axis: TimeAxis) -> io::Result<Markup> {
    let figures = merged.timings.pairs().map(|pair| pair_figure(merged, pair, axis)).collect::<io::Result<Vec<_>>>()?;
    Ok(html! {
        @if !figures.is_empty() {
            h2 { "Pairs of solvers" }
            p { "Below the diagonal, the solver of the vertical axis is the faster. A darker dot is more inputs." }
            div.pairs { @for figure in figures { (figure) } }
        }
    })
}

fn pair_figure(merged: &Merged, pair: [SolverNumber; 2], axis: TimeAxis) -> io::Result<Markup> {
    let [across, up] = pair.map(|solver| merged.summary.tallies[solver].label());
    let times = merged.timings.of_pair(pair);
    let count = |wanted: Ordering| {
        let order = |times: &[Option<Duration>; 2]| {
            let [across, up] = times.map(|time| time.unwrap_or(Duration::MAX));
            across.cmp(&up)
        };
        times.iter().filter(|times| order(times) == wanted).count()
    };
    Ok(html! {
        figure {
            (PreEscaped(plots::scatter([&across, &up], &times, axis)?))
            figcaption { (across) " is ahead on " (count(Ordering::Less)) ", " (up) " on " (count(Ordering::Greater)) }
        }
    })
}

fn list(heading: &str, records: &[&Record], item: fn(&Record) -> Markup) -> Markup {
    html! {
        @if !records.is_empty() {
            h2 { (heading) }
        }
        @if records.len() <= GROUP_SIZE {
            @for record in records { (item(record)) }
        } @else {
            @for (group, first) in records.chunks(GROUP_SIZE).zip((1..).step_by(GROUP_SIZE)) {
                details {
                    summary { (first) " to " (first + group.len() - 1) }
                    @for record in group { (item(record)) }
                }
            }
        }
    }
}

fn fault(record: &Record) -> Markup {
    html! {
        details {
            summary { (record.input) ": " (record.outcome) }
            pre { (record.fault_details().join("\n")) }
            @if let Some(script) = &record.script {
                pre.script { (script) }
            }
        }
    }
}

fn unusable_input(record: &Record) -> Markup {
    html! {
        details { summary { (record.input) } pre { (record.error.as_deref().unwrap_or_default()) } }
    }
}

fn heading_row(headings: &[&str]) -> Markup {
    html! { tr { @for heading in headings { th { (heading) } } } }
}

fn swatch(RGBColor(red, green, blue): RGBColor) -> Markup {
    html! { span.swatch style=(format!("background: rgb({red}, {green}, {blue})")) {} }
}

fn seconds(time: Duration) -> String {
    format!("{:.2} s", time.as_secs_f64())
}
