//! The time to build and link the smallest program, beside `ocamlopt`.

use anyhow::{Result, ensure};

use crate::comparison::{Comparison, Entrants};
use crate::lab::{Lab, sources};
use crate::report::{Section, Target};
use crate::tools::Peer;

pub fn run(lab: &Lab) -> Result<Section> {
    let mut comparison = Comparison { peers: &["OCaml"], rows: Vec::new() };
    if lab.selects("build/hello") {
        let workshop = lab.workshop("build/hello")?;
        let emlc = workshop.emlc("emlc.sml", &sources(&["builds/hello.sml"])?)?;
        let ocaml = workshop.peer(Peer::Ocaml, "ocaml", &sources(&["builds/hello.ml"])?)?;
        let entrants = Entrants {
            emlc: emlc.command.clone(),
            peers: vec![ocaml.as_ref().map(|it| it.command.clone())],
        };
        comparison.rows.push(entrants.race(lab, "hello", &[])?);
        for product in [emlc].iter().chain(&ocaml).map(|build| build.product()) {
            ensure!(
                product.run()? == "Hello, world!\n",
                "{} did not greet the world",
                product.name()
            );
        }
    }
    let target = Target::new("Building hello world over OCaml", comparison.mean("", 0), 1.5);
    Ok(Section {
        title: "Build time",
        table: comparison.table(),
        targets: target.into_iter().collect(),
        bars: None,
    })
}
