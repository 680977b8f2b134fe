//! How build time grows with the size of generated code.

use anyhow::{Result, ensure};

use crate::lab::Lab;
use crate::report::{Section, Table, Target, megabytes, milliseconds};

/// `one` is 1, which the optimiser cannot know, and `same` is a call that it cannot remove.
const START: &str = "val one = 1 + length (CommandLine.arguments ())
                     fun same n = if one > 1 then same (n - 1) + 1 else n\n";
/// Each is built at its full size, and at this fraction of it.
const FRACTION: usize = 5;

/// A name, a size, and declarations of that size, whose `result` is the size.
type Shape = (&'static str, usize, fn(usize) -> String);

const SHAPES: [Shape; 5] = [
    ("list", 50_000, |size| {
        format!("val result = length [{}] - 1", lines(size, |n| format!("same {n},")) + "0")
    }),
    ("sum", 50_000, |size| format!("val result = {} 0", "one +\n".repeat(size))),
    ("case", 5_000, |size| {
        let rules = lines(size, |n| format!("{} => same {} |", 3 * n, size + n));
        format!("val result = case one - 1 of {rules} _ => 0")
    }),
    ("lines", 200_000, |size| {
        let modules = lines(size / 10, |n| {
            MODULE.replace("$A", &n.to_string()).replace("$B", &(n + 1).to_string())
        });
        format!(
            "structure S0 = struct fun total x = 0 end\n{modules}val result = S{}.total one",
            size / 10
        )
    }),
    ("live-values", 10_000, |size| {
        let values = lines(size, |n| format!("val x{n} = same 1"));
        format!("val result = let {values} in {} 0 end", lines(size, |n| format!("x{n} +")))
    }),
];

/// Ten lines, all of which run.
const MODULE: &str = "structure S$B = struct
  datatype chain = End | Link of int * chain
  fun build 0 = End
    | build n = Link (n, build (n - 1))
  fun sum End = 0
    | sum (Link (n, rest)) = n + sum rest
  fun total x =
    if x < 0 then raise Fail \"S$B\"
    else S$A.total x + sum (build (x + 3))
end";

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

pub fn run(lab: &Lab) -> Result<Section> {
    let (mut rows, mut growths) = (Vec::new(), Vec::new());
    for (name, size, declarations) in SHAPES {
        if !lab.selects(&format!("growth/{name}")) {
            continue;
        }
        let workshop = lab.workshop(&format!("growth/{name}"))?;
        let size = if lab.quick() { 100 } else { size };
        let sizes = [size / FRACTION, size];
        let text =
            |size| format!("{START}{}\nval () = print (Int.toString result)", declarations(size));
        let build = |size| workshop.emlc(&format!("size{size}.sml"), &text(size));
        let builds = [build(sizes[0])?, build(size)?];
        let figures = lab.race(&builds.each_ref().map(|build| &build.command))?;
        for (size, build) in sizes.into_iter().zip(builds) {
            let output = build.product().run()?;
            ensure!(output == size.to_string(), "{name} of {size} printed {output:?}");
        }
        let (full, growth) = (figures[1], figures[1].seconds / figures[0].seconds);
        let costs =
            [milliseconds(full.seconds), megabytes(full.peak_bytes), format!("{growth:.2}")];
        rows.push([name.to_owned(), size.to_string()].into_iter().chain(costs).collect());
        growths.push(growth);
    }
    let measure = format!("Build time of generated code over 1/{FRACTION} of it, worst");
    let target = Target::new(measure, growths.into_iter().reduce(f64::max), 1.5 * FRACTION as f64);
    let over = format!("over 1/{FRACTION} of the size");
    Ok(Section {
        title: "Generated code",
        table: Table::new(&["Benchmark", "Size", "Build, ms", "Peak MB", &over], rows),
        targets: target.into_iter().collect(),
        bars: None,
    })
}
