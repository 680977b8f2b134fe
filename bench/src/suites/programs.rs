//! The SML programs in `programs/`, beside Poly/ML and, where a program has an OCaml version, `ocamlopt`.

use std::fs;

use anyhow::Result;

use crate::comparison::{Comparison, Entrants};
use crate::lab::{Lab, Workshop, sources};
use crate::process::Job;
use crate::report::{Section, Target};
use crate::repository;
use crate::tools::Peer;

const POLY: usize = 0;
const OCAML: usize = 1;

pub fn run(lab: &Lab) -> Result<Section> {
    let mut comparison = Comparison { peers: &["Poly/ML", "OCaml"], rows: Vec::new() };
    let mut names = names()?;
    names.retain(|name| lab.selects(&format!("programs/{name}")));
    for name in &names {
        let workshop = lab.workshop(&format!("programs/{name}"))?;
        comparison.rows.push(entrants(&workshop, name)?.race(lab, name, &[lab.scale()])?);
    }
    let targets = [
        Target::new("Run time over Poly/ML, geometric mean", comparison.mean("", POLY), 0.3),
        Target::new("Run time over Poly/ML, worst program", comparison.worst("", POLY), 1.0),
        Target::new("Run time over OCaml, geometric mean", comparison.mean("", OCAML), 0.9),
    ];
    Ok(Section {
        title: "Programs",
        table: comparison.table(),
        targets: targets.into_iter().flatten().collect(),
        bars: Some(comparison.bars(names.into_iter().map(|name| (name.clone(), name)))),
    })
}

fn names() -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(repository("bench/programs"))? {
        names.extend(entry?.file_name().to_string_lossy().strip_suffix(".sml").map(str::to_owned));
    }
    names.sort();
    Ok(names)
}

fn standard_ml(name: &str, start: &str) -> Result<String> {
    sources(&["support/prelude.sml", &format!("programs/{name}.sml"), "support/main.sml", start])
}

pub fn build(workshop: &Workshop, name: &str) -> Result<Job> {
    workshop.emlc("emlc.sml", &standard_ml(name, "support/start.sml")?)?.finish()
}

fn entrants(workshop: &Workshop, name: &str) -> Result<Entrants> {
    let poly =
        workshop.built_by(Peer::Poly, "poly", &standard_ml(name, "support/start-poly.sml")?)?;
    let twin = format!("programs/{name}.ml");
    let ocaml = match repository("bench").join(&twin).exists() {
        true => {
            let (prelude, program) = (sources(&["support/prelude.ml"])?, sources(&[&twin])?);
            workshop.built_by(
                Peer::Ocaml,
                "ocaml",
                &format!("module Prelude = struct\n{prelude}end\n{program}"),
            )?
        }
        false => None,
    };
    Ok(Entrants { emlc: build(workshop, name)?, peers: vec![poly, ocaml] })
}
