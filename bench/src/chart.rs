//! The ratios of run times as a bar chart in SVG.

use crate::report::Section;

/// For each label, emlc's time over that of two peers.
pub struct Bars {
    pub peers: [&'static str; 2],
    pub rows: Vec<(String, [Option<f64>; 2])>,
}

const WIDTH: f64 = 720.0;
const LEFT: f64 = 130.0;
const LONGEST_BAR: f64 = 540.0;
const HEADING: f64 = 64.0;
const ROW: f64 = 26.0;
const BAR: f64 = 10.0;
const COLOURS: [&str; 2] = ["#2a6fb0", "#e08a1e"];

pub fn svg(sections: &[Section]) -> String {
    let panels =
        || sections.iter().filter_map(|section| Some((section.title, section.bars.as_ref()?)));
    let ratios = panels().flat_map(|(_, bars)| &bars.rows).flat_map(|(_, pair)| pair).flatten();
    let mut canvas = Canvas {
        elements: Vec::new(),
        unit: LONGEST_BAR / ratios.copied().fold(1.0, f64::max),
        y: 0.0,
    };
    panels().for_each(|(title, bars)| canvas.panel(title, bars));
    let height = canvas.y + 16.0;
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{height}' font-family='sans-serif' \
         font-size='12'>\n<rect width='100%' height='100%' fill='white'/>\n{}\n</svg>\n",
        canvas.elements.join("\n")
    )
}

struct Canvas {
    elements: Vec<String>,
    /// The length of a bar for equal times.
    unit: f64,
    y: f64,
}

impl Canvas {
    fn panel(&mut self, title: &str, bars: &Bars) {
        self.text(
            12.0,
            28.0,
            "font-weight='bold'",
            &format!("{title}: emlc's time over its peers' (shorter is faster)"),
        );
        for (x, (peer, colour)) in
            [LEFT, LEFT + 130.0].into_iter().zip(bars.peers.into_iter().zip(COLOURS))
        {
            self.bar(x, 41.0, BAR, colour);
            self.text(x + BAR + 5.0, 50.0, "", peer);
        }
        self.y += HEADING;
        let (x, top, length) = (LEFT + self.unit, self.y - 6.0, bars.rows.len() as f64 * ROW + 6.0);
        self.elements.push(format!(
            "<path d='M{x:.1} {top}v{length}' stroke='#999' stroke-dasharray='3 3'/>"
        ));
        self.text(x, -12.0, "text-anchor='middle' fill='#666'", "same time");
        for (label, pair) in &bars.rows {
            self.text(LEFT - 8.0, BAR + 4.0, "text-anchor='end'", label);
            for (top, (ratio, colour)) in [0.0, BAR].into_iter().zip(pair.iter().zip(COLOURS)) {
                let Some(ratio) = ratio else { continue };
                self.bar(LEFT, top, ratio * self.unit, colour);
                self.text(
                    LEFT + ratio * self.unit + 4.0,
                    top + BAR - 1.0,
                    "font-size='10'",
                    &format!("{ratio:.2}"),
                );
            }
            self.y += ROW;
        }
    }

    fn bar(&mut self, x: f64, below: f64, width: f64, colour: &str) {
        let y = self.y + below;
        self.elements.push(format!(
            "<rect x='{x}' y='{y}' width='{width:.1}' height='{BAR}' fill='{colour}'/>"
        ));
    }

    fn text(&mut self, x: f64, below: f64, style: &str, text: &str) {
        self.elements
            .push(format!("<text x='{x:.1}' y='{}' {style}>{text}</text>", self.y + below));
    }
}
