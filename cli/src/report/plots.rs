//! The cactus plot and the scatter plots, as SVG. The size of each is bounded, whatever the number of inputs.

use std::collections::BTreeMap;
use std::io;
use std::time::Duration;

use plotters::coord::combinators::WithKeyPoints;
use plotters::coord::types::RangedCoordi32;
use plotters::prelude::*;

const CACTUS_SIZE: (u32, u32) = (960, 420);
const SCATTER_SIZE: (u32, u32) = (380, 360);
const FONT: (&str, u32) = ("sans-serif", 15);
const GRID: RGBColor = RGBColor(228, 228, 228);
const DIAGONAL: RGBColor = RGBColor(150, 150, 150);

/// A cactus line has about this many points at most, which is one for every second pixel.
const MOST_LINE_POINTS: usize = 400;

/// Along each axis of a scatter plot. The inputs in one cell are one dot.
const CELLS: i32 = 72;

/// An axis has no room for more of a solver's name.
const LONGEST_LABEL: usize = 36;

/// The colours of Okabe and Ito, which most people can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(160, 150, 20),
];

/// Each round through the colours is darker than the last.
pub(super) fn colour_of(solver: usize) -> RGBColor {
    let RGBColor(red, green, blue) = COLOURS[solver % COLOURS.len()];
    let darkened = |part: u8| (usize::from(part) * 2 / (2 + solver / COLOURS.len())) as u8;
    RGBColor(darkened(red), darkened(green), darkened(blue))
}

/// A logarithmic axis of whole decades. A position is in thousandths of a decade above one second.
#[derive(Clone, Copy)]
pub(super) struct TimeAxis {
    lowest: i32,
    highest: i32,
}

const DECADE: i32 = 1000;

/// Times beyond these powers of ten are drawn at them.
const LEAST_EXPONENT: f64 = -5.0;
const GREATEST_EXPONENT: f64 = 6.0;

fn position(time: Duration) -> i32 {
    (time.as_secs_f64().log10().clamp(LEAST_EXPONENT, GREATEST_EXPONENT) * f64::from(DECADE)) as i32
}

impl TimeAxis {
    pub(super) fn covering(times: impl Iterator<Item = Duration> + Clone) -> Self {
        let decade_below = |time: Option<Duration>| time.map_or(0, position).div_euclid(DECADE) * DECADE;
        Self { lowest: decade_below(times.clone().min()), highest: decade_below(times.max()) + DECADE }
    }

    fn decades(self) -> Vec<i32> {
        (self.lowest..=self.highest).step_by(DECADE as usize).collect()
    }

    /// Where an input that was not solved is drawn.
    fn unsolved(self) -> i32 {
        self.highest + (self.highest - self.lowest) / 4
    }

    /// The end of an axis that has the unsolved inputs too.
    fn end(self) -> i32 {
        self.unsolved() + (self.highest - self.lowest) / 16
    }

    fn with_unsolved(self) -> WithKeyPoints<RangedCoordi32> {
        let mut marks = self.decades();
        // The labels of more would touch.
        if marks.len() > 5 {
            marks = marks.iter().copied().step_by(marks.len().div_ceil(5)).collect();
        }
        marks.push(self.unsolved());
        (self.lowest..self.end()).with_key_points(marks)
    }

    /// The position of `time`, rounded to a cell.
    fn cell(self, time: Option<Duration>) -> i32 {
        let Some(time) = time else { return self.unsolved() };
        let width = (self.end() - self.lowest) / CELLS;
        self.lowest + (position(time) - self.lowest + width / 2) / width * width
    }

    fn label(self, position: i32) -> String {
        match position / DECADE {
            _ if position > self.highest => "unsolved".into(),
            exponent @ 0.. => format!("{} s", 10_f64.powi(exponent)),
            exponent @ -3.. => format!("{} ms", 10_f64.powi(exponent + 3)),
            exponent => format!("{} µs", 10_f64.powi(exponent + 6)),
        }
    }
}

/// The times of the inputs that one solver has solved, the shortest first.
pub(super) struct Curve<'a> {
    pub(super) times: &'a [Duration],
    pub(super) colour: RGBColor,
}

pub(super) fn cactus(curves: &[Curve<'_>], inputs: usize, axis: TimeAxis) -> io::Result<String> {
    let mut svg = String::new();
    draw_cactus(SVGBackend::with_string(&mut svg, CACTUS_SIZE), curves, inputs, axis).map_err(io::Error::other)?;
    Ok(svg)
}

type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;

fn draw_cactus(backend: SVGBackend<'_>, curves: &[Curve<'_>], inputs: usize, axis: TimeAxis) -> Drawn {
    let area = backend.into_drawing_area();
    let mut chart = ChartBuilder::on(&area)
        .margin(10)
        .margin_right(30)
        .x_label_area_size(44)
        .y_label_area_size(70)
        .build_cartesian_2d(0..inputs.max(1), (axis.lowest..axis.highest).with_key_points(axis.decades()))?;
    chart
        .configure_mesh()
        .bold_line_style(GRID)
        .light_line_style(TRANSPARENT)
        .label_style(FONT)
        .x_desc("inputs solved")
        .y_desc("time for each")
        .y_label_formatter(&|position| axis.label(*position))
        .draw()?;
    for curve in curves {
        let solved = curve.times.len();
        let counts = (1..solved).step_by(solved / MOST_LINE_POINTS + 1).chain((solved > 0).then_some(solved));
        let points: Vec<(usize, i32)> = counts.map(|count| (count, position(curve.times[count - 1]))).collect();
        chart.draw_series(points.last().map(|end| Circle::new(*end, 4, curve.colour.filled())))?;
        chart.draw_series(LineSeries::new(points, curve.colour.stroke_width(2)))?;
    }
    area.present()
}

/// The first of `names`, and of each of `times`, is on the horizontal axis.
pub(super) fn scatter(names: [&str; 2], times: &[[Option<Duration>; 2]], axis: TimeAxis) -> io::Result<String> {
    let mut cells: BTreeMap<(i32, i32), u32> = BTreeMap::new();
    for [across, up] in times {
        *cells.entry((axis.cell(*across), axis.cell(*up))).or_default() += 1;
    }
    let mut svg = String::new();
    draw_scatter(SVGBackend::with_string(&mut svg, SCATTER_SIZE), names, &cells, axis).map_err(io::Error::other)?;
    Ok(svg)
}

fn draw_scatter(backend: SVGBackend<'_>, names: [&str; 2], cells: &BTreeMap<(i32, i32), u32>, axis: TimeAxis) -> Drawn {
    let area = backend.into_drawing_area();
    let mut chart = ChartBuilder::on(&area)
        .margin(6)
        .margin_right(16)
        .x_label_area_size(44)
        .y_label_area_size(80)
        .build_cartesian_2d(axis.with_unsolved(), axis.with_unsolved())?;
    chart
        .configure_mesh()
        .bold_line_style(GRID)
        .light_line_style(TRANSPARENT)
        .label_style(FONT)
        .x_desc(abridged(names[0]))
        .y_desc(abridged(names[1]))
        .x_label_formatter(&|position| axis.label(*position))
        .y_label_formatter(&|position| axis.label(*position))
        .draw()?;
    chart.draw_series(LineSeries::new([axis.lowest, axis.highest].map(|end| (end, end)), DIAGONAL))?;
    let dot = |(&place, &inputs): (&(i32, i32), &u32)| {
        let opacity = f64::from(4 + inputs.ilog2().min(6)) / 10.0;
        Circle::new(place, 2, COLOURS[0].mix(opacity).filled())
    };
    chart.draw_series(cells.iter().map(dot))?;
    area.present()
}

fn abridged(name: &str) -> String {
    match name.char_indices().nth(LONGEST_LABEL) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.into(),
    }
}
