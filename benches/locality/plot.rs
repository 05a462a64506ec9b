//! Cost against the size of the base, as SVG.

use crate::Costs;

const COLOURS: [&str; 5] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#555555"];
const LEFT: f64 = 60.0;
const RIGHT: f64 = 540.0;
const TOP: f64 = 44.0;
const BOTTOM: f64 = 290.0;

fn text(x: f64, y: f64, anchor: &str, words: &str) -> String {
    format!(r#"<text x="{x:.0}" y="{y:.0}" text-anchor="{anchor}">{words}</text>"#)
}

fn line(points: impl IntoIterator<Item = (f64, f64)>, colour: &str, width: u8) -> String {
    let points: Vec<_> = points.into_iter().map(|(x, y)| format!("{x:.0},{y:.1}")).collect();
    format!(
        r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="{width}"/>"#,
        points.join(" ")
    )
}

/// Each size is ten times the last, so even steps make a logarithmic scale.
pub fn draw(names: &[&str], sizes: &[usize], costs: &[Costs]) -> String {
    let step = (costs.iter().flatten().copied().fold(1.0, f64::max) / 4.0).ceil();
    let x = |at: usize| LEFT + (RIGHT - LEFT) * at as f64 / (sizes.len() - 1) as f64;
    let y = |cost: f64| BOTTOM - (BOTTOM - TOP) * cost / (4.0 * step);
    let mut parts = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 660 344" width="660" font-family="sans-serif" font-size="13">"#.into(),
        r#"<rect width="660" height="344" fill="white"/>"#.into(),
        text(LEFT, 24.0, "start", "CPU time for one operation"),
        text(LEFT.midpoint(RIGHT), BOTTOM + 42.0, "middle", "Unrelated facts in the base"),
    ];
    for cost in (0..=4).map(|tick| f64::from(tick) * step) {
        parts.push(line([(LEFT, y(cost)), (RIGHT, y(cost))], "#dddddd", 1));
        parts.push(text(LEFT - 8.0, y(cost) + 4.0, "end", &format!("{cost} µs")));
    }
    for (at, size) in sizes.iter().enumerate() {
        let power = size.ilog10();
        let label = format!("{}{}", 10_u32.pow(power % 3), ",000".repeat(power as usize / 3));
        parts.push(text(x(at), BOTTOM + 20.0, "middle", &label));
    }
    for (operation, (name, colour)) in names.iter().zip(COLOURS).enumerate() {
        let key = TOP + 22.0 * operation as f64;
        parts.push(line(
            costs.iter().enumerate().map(|(at, costs)| (x(at), y(costs[operation]))),
            colour,
            2,
        ));
        parts.push(line([(RIGHT + 20.0, key), (RIGHT + 40.0, key)], colour, 2));
        parts.push(text(RIGHT + 46.0, key + 4.0, "start", name));
    }
    parts.join("\n") + "\n</svg>\n"
}
