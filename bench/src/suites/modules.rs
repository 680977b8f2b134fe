//! What large structures, signatures, functors and projects cost to check and to build.

use anyhow::{Result, ensure};

use crate::lab::{Lab, Workshop};
use crate::process::Figure;
use crate::report::{Section, Table, Target, megabytes, milliseconds};
use crate::tower::Tower;

struct Sizes {
    tower: Tower,
    peer_tower: Tower,
    opens: usize,
    projects: usize,
}

const FULL: Sizes = Sizes {
    tower: Tower { parts: 40, layers: 8, passes: 30 },
    peer_tower: Tower { parts: 10, layers: 3, passes: 5 },
    opens: 5_000,
    projects: 3_000,
};

const QUICK: Sizes = Sizes {
    tower: Tower { parts: 5, layers: 2, passes: 3 },
    peer_tower: Tower { parts: 3, layers: 1, passes: 2 },
    opens: 50,
    projects: 30,
};

struct Measured {
    size: String,
    figure: Figure,
    over_peer: Option<f64>,
    target: Option<Target>,
}

impl Measured {
    fn new(size: impl ToString, figure: Figure) -> Self {
        Self { size: size.to_string(), figure, over_peer: None, target: None }
    }

    fn within_megabytes(self, work: &str, limit: f64) -> Self {
        let peak = self.figure.peak_bytes as f64 / 1e6;
        Self { target: Target::new(format!("Peak MB {work}"), Some(peak), limit), ..self }
    }
}

type Benchmark = fn(&Lab, &Workshop, &Sizes) -> Result<Measured>;

const BENCHMARKS: [(&str, Benchmark); 4] = [
    ("check-tower", check_tower),
    ("build-tower", build_tower),
    ("check-opens", check_opens),
    ("check-projects", check_projects),
];

pub fn run(lab: &Lab) -> Result<Section> {
    let sizes = if lab.quick() { &QUICK } else { &FULL };
    let (mut rows, mut targets) = (Vec::new(), Vec::new());
    for (name, benchmark) in BENCHMARKS {
        let path = format!("modules/{name}");
        if !lab.selects(&path) {
            continue;
        }
        let Measured { size, figure, over_peer, target } =
            benchmark(lab, &lab.workshop(&path)?, sizes)?;
        let ratio = over_peer.map_or("-".to_owned(), |ratio| format!("{ratio:.2}"));
        let (time, peak) = (milliseconds(figure.seconds), megabytes(figure.peak_bytes));
        rows.push(vec![name.to_owned(), size, time, peak, ratio]);
        targets.extend(target);
    }
    let over = format!("over Poly/ML on {}", sizes.peer_tower);
    Ok(Section {
        title: "Checking and building",
        table: Table::new(&["Benchmark", "Size", "emlc, ms", "Peak MB", &over], rows),
        targets,
        bars: None,
    })
}

fn check_tower(lab: &Lab, workshop: &Workshop, sizes: &Sizes) -> Result<Measured> {
    let Sizes { tower, peer_tower, .. } = sizes;
    workshop.write("emlc.sml", &tower.source())?;
    workshop.write("poly.sml", &peer_tower.source())?;
    let (emlc, poly) = (workshop.check("emlc.sml"), workshop.poly_script("poly.sml"));
    let jobs: Vec<_> = [&emlc].into_iter().chain(&poly).collect();
    let expected = [String::new(), peer_tower.output()];
    let figures = lab.take_turns(&jobs, |index, output| {
        ensure!(output == expected[index], "{} printed {output:?}", jobs[index].name());
        Ok(())
    })?;
    let over_peer = figures.get(1).map(|poly| figures[0].seconds / poly.seconds);
    let measure = format!("Checking the tower {tower} over Poly/ML on {peer_tower}");
    let target = Target::new(measure, over_peer, 1.0);
    Ok(Measured { over_peer, target, ..Measured::new(tower, figures[0]) })
}

fn build_tower(lab: &Lab, workshop: &Workshop, sizes: &Sizes) -> Result<Measured> {
    let tower = sizes.tower;
    let build = workshop.emlc("tower.sml", &tower.source())?;
    let figure = lab.race(&[&build.command])?[0];
    let output = build.product().run()?;
    ensure!(output == tower.output(), "the tower {tower} printed {output:?}");
    let work = format!("building the tower {tower}");
    Ok(Measured::new(tower, figure).within_megabytes(&work, 1000.0))
}

fn check_opens(lab: &Lab, workshop: &Workshop, sizes: &Sizes) -> Result<Measured> {
    let mut text = "structure S1 = struct val v1 = 1 end\n".to_owned();
    for (last, n) in (1..sizes.opens).zip(2..) {
        text += &format!("structure S{n} = struct open S{last} val v{n} = v{last} + 1 end\n");
    }
    workshop.write("opens.sml", &text)?;
    let figure = lab.race(&[&workshop.check("opens.sml")])?[0];
    let work = format!("checking {} structures that open the one before", sizes.opens);
    Ok(Measured::new(sizes.opens, figure).within_megabytes(&work, 300.0))
}

fn check_projects(lab: &Lab, workshop: &Workshop, sizes: &Sizes) -> Result<Measured> {
    workshop.write("p1.mlb", "$(SML_LIB)/basis/basis.mlb p1.sml\n")?;
    workshop.write("p1.sml", "structure S1 = struct val v = 1 end\n")?;
    for (last, n) in (1..sizes.projects).zip(2..) {
        workshop.write(&format!("p{n}.mlb"), &format!("p{last}.mlb p{n}.sml\n"))?;
        let structure = format!("structure S{n} = struct val v = S{last}.v + 1 end\n");
        workshop.write(&format!("p{n}.sml"), &structure)?;
    }
    let figure = lab.race(&[&workshop.check(&format!("p{}.mlb", sizes.projects))])?[0];
    Ok(Measured::new(sizes.projects, figure))
}
