//! How build time and executable size grow with the number of classes, each with a two-argument case.

use std::fs;

use anyhow::{Result, ensure};

use crate::lab::Lab;
use crate::report::{Section, Table, Target, megabytes, milliseconds};

#[derive(Clone, Copy)]
enum Layout {
    OneUnit,
    UnitEach,
}

pub fn run(lab: &Lab) -> Result<Section> {
    let counts = if lab.quick() { [3, 30] } else { [300, 3000] };
    let (mut rows, mut growths, mut sizes) = (Vec::new(), Vec::new(), Vec::new());
    for (layout, name) in
        [(Layout::OneUnit, "classes-in-one-unit"), (Layout::UnitEach, "classes-in-own-units")]
    {
        if !lab.selects(&format!("build/{name}")) {
            continue;
        }
        let workshop = lab.workshop(&format!("build/{name}"))?;
        let build = |count| workshop.emlc(&format!("classes{count}.eml"), &program(layout, count));
        let builds = [build(counts[0])?, build(counts[1])?];
        let figures = lab.race(&builds.each_ref().map(|build| &build.command))?;
        growths.push(figures[1].seconds / figures[0].seconds);
        for ((count, build), figure) in counts.into_iter().zip(builds).zip(figures) {
            let (output, expected) = (build.product().run()?, expected_sum(count));
            ensure!(
                output == expected.to_string(),
                "{name} with {count} printed {output:?}, not {expected}"
            );
            let size = fs::metadata(build.executable)?.len();
            sizes.push(size as f64 / 1e6);
            let costs =
                [milliseconds(figure.seconds), megabytes(figure.peak_bytes), megabytes(size)];
            rows.push([name.to_owned(), count.to_string()].into_iter().chain(costs).collect());
        }
    }
    let worst = |figures: Vec<f64>| figures.into_iter().reduce(f64::max);
    let targets = [
        Target::new(
            format!("Build time of {} classes over {}, worst", counts[1], counts[0]),
            worst(growths),
            15.0,
        ),
        Target::new(format!("Executable with {} classes, MB", counts[1]), worst(sizes), 4.0),
    ];
    Ok(Section {
        title: "Many classes",
        table: Table::new(
            &["Benchmark", "Classes", "Build, ms", "Peak MB", "Executable, MB"],
            rows,
        ),
        targets: targets.into_iter().flatten().collect(),
        bars: None,
    })
}

/// Class `k` has a case for meeting class `k / 2`. The program adds up the meetings of all pairs.
fn program(layout: Layout, count: usize) -> String {
    let class = |k: usize, from: usize| match layout {
        Layout::UnitEach if k != from => format!("S{k}.C{k}"),
        _ => format!("C{k}"),
    };
    let declare = |k: usize| {
        let other = class(k / 2, k);
        let declarations = format!(
            "class C{k}(v : int) extends Thing of {{v}}\nextend fun meet (C{k} {{v}}, {other} {{v = w}}) = v + w + {k}\n"
        );
        match layout {
            Layout::OneUnit => declarations,
            Layout::UnitEach => format!("structure S{k} = struct\n{declarations}end\n"),
        }
    };
    let declarations: String = (0..count).map(declare).collect();
    let instances: Vec<String> = (0..count).map(|k| format!("{} {k}", class(k, count))).collect();
    format!(
        "abstract class Thing\nfun meet : #Thing * Thing -> int\nextend fun meet _ = 1\n{declarations}\
         val things = [{}]\n\
         val () = print (Int.toString (foldl (fn (a, n) => foldl (fn (b, n) => n + meet (a, b)) n things) 0 things))\n",
        instances.join(",\n")
    )
}

fn expected_sum(count: usize) -> usize {
    (0..count).map(|k| (count - 1) + (k + k / 2 + k)).sum()
}
