//! Panels of lines on logarithmic axes.

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::Outcome;

/// Distinct also to readers who confuse red and green.
const COLOURS: [RGBColor; 3] = [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(90, 90, 90)];

pub type Points = Vec<(f64, f64)>;

pub struct Series {
    name: String,
    points: Points,
}

impl Series {
    pub fn new(name: &str, points: Points) -> Self {
        Self { name: name.into(), points }
    }
}

pub struct Panel {
    pub title: String,
    pub series: Vec<Series>,
}

/// Writes `docs/NAME.svg`, three panels to a row, and prints its figures.
pub fn draw(name: &str, labels: [&str; 2], ticks: &[f64], panels: &[Panel]) -> Outcome {
    let path = format!("{}/../../docs/{name}.svg", env!("CARGO_MANIFEST_DIR"));
    let (rows, columns) = (panels.len().div_ceil(3), panels.len().min(3));
    let page =
        SVGBackend::new(&path, (320 * columns as u32, 270 * rows as u32)).into_drawing_area();
    page.fill(&WHITE)?;
    for (area, panel) in page.split_evenly((rows, columns)).iter().zip(panels) {
        draw_panel(area, labels, ticks, panel)?;
        for series in &panel.series {
            println!("{name}; {}; {}: {:.1?}", panel.title, series.name, series.points);
        }
    }
    Ok(page.present()?)
}

fn draw_panel(
    area: &DrawingArea<SVGBackend<'_>, Shift>,
    [x, y]: [&str; 2],
    ticks: &[f64],
    panel: &Panel,
) -> Outcome {
    let values = || panel.series.iter().flat_map(|series| &series.points).map(|point| point.1);
    let (low, high) = (values().fold(f64::INFINITY, f64::min) / 1.5, values().fold(0.0, f64::max));
    // The top of the panel is left to the legend.
    let high = high * (high / low).powf(0.22 * panel.series.len() as f64);
    let digits: &[f64] = if high < 10.0 * low { &[1.0, 1.5, 2.0, 3.0, 5.0] } else { &[1.0, 3.0] };
    let steps = (0..6).flat_map(|power| digits.iter().map(move |digit| digit * 10f64.powi(power)));
    let steps = steps.filter(|step| step.fract() == 0.0);
    let mut chart = ChartBuilder::on(area)
        .caption(&panel.title, ("sans-serif", 18))
        .margin(10)
        .x_label_area_size(36)
        .y_label_area_size(54)
        .build_cartesian_2d(
            (ticks[0] / 1.3..ticks[ticks.len() - 1] * 1.6)
                .log_scale()
                .with_key_points(ticks.to_vec()),
            (low..high)
                .log_scale()
                .with_key_points(steps.filter(|step| (low..high).contains(step)).collect()),
        )?;
    let number = |value: &f64| match value {
        1e6.. => format!("{:.0}M", value / 1e6),
        1e3.. => format!("{:.0}k", value / 1e3),
        _ => format!("{value:.0}"),
    };
    let mut mesh = chart.configure_mesh();
    mesh.x_desc(x).y_desc(y).x_label_formatter(&number).y_label_formatter(&number);
    mesh.label_style(("sans-serif", 15)).bold_line_style(BLACK.mix(0.1)).draw()?;
    for (series, colour) in panel.series.iter().zip(COLOURS) {
        let style = colour.filled().stroke_width(2);
        chart
            .draw_series(LineSeries::new(series.points.iter().copied(), style).point_size(2))?
            .label(&series.name)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 16, y)], style));
    }
    let mut legend = chart.configure_series_labels();
    Ok(legend
        .position(SeriesLabelPosition::UpperLeft)
        .margin(4)
        .label_font(("sans-serif", 15))
        .draw()?)
}
