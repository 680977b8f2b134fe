//! Calls of extensible functions, beside C++ virtual calls, a C++ `switch` on tags, and CLOS.

use anyhow::Result;

use crate::comparison::{Comparison, Entrants, Row};
use crate::grid::Grid;
use crate::lab::{Lab, Workshop, sources};
use crate::report::{Section, Target};
use crate::tools::Peer;

const VIRTUAL: usize = 0;
const SWITCH: usize = 1;

/// Each number of arguments, in words, with its target over virtual calls.
const ARITIES: [(usize, &str, f64); 3] =
    [(1, "1 argument", 1.2), (2, "2 arguments", 1.0), (3, "3 arguments", 1.0)];

/// Each order of objects, with the length of a run of one class and the number of rounds.
const ORDERS: [(&str, &str, &str); 2] = [("runs", "256", "600"), ("random", "1", "100")];

pub fn run(lab: &Lab) -> Result<Section> {
    let mut comparison =
        Comparison { peers: &["C++ virtual", "C++ switch", "CLOS"], rows: Vec::new() };
    let mut targets = Vec::new();
    let mut groups = Vec::new();
    for (arity, words, limit) in ARITIES {
        for &classes in if lab.quick() { &[4][..] } else { &[4, 8, 16] } {
            comparison.rows.extend(grid(lab, Grid { arity, classes })?);
        }
        let prefix = format!("{arity}x");
        for (peer, limit) in [(VIRTUAL, limit), (SWITCH, 1.25)] {
            let measure =
                format!("Dispatch on {words} over {}, geometric mean", comparison.peers[peer]);
            targets.extend(Target::new(measure, comparison.mean(&prefix, peer), limit));
        }
        groups.push((words.to_owned(), prefix));
    }
    comparison.rows.extend(collisions(lab)?);
    groups.push(("collisions".to_owned(), "collisions".to_owned()));
    Ok(Section {
        title: "Dispatch",
        table: comparison.table(),
        targets,
        bars: Some(comparison.bars(groups)),
    })
}

/// One program in each language, without its prelude.
struct Versions {
    eml: String,
    cpp_virtual: String,
    cpp_switch: String,
    clos: String,
}

impl Versions {
    fn build(&self, workshop: &Workshop) -> Result<Entrants> {
        let cpp = sources(&["support/prelude.hpp"])?;
        let eml =
            sources(&["support/prelude.sml"])? + &self.eml + &sources(&["support/start.sml"])?;
        let emlc = workshop.emlc("emlc.eml", &eml)?.finish()?;
        let peers = vec![
            workshop.built_by(Peer::Cpp, "virtual", &(cpp.clone() + &self.cpp_virtual))?,
            workshop.built_by(Peer::Cpp, "switch", &(cpp + &self.cpp_switch))?,
            workshop.built_by(
                Peer::Clos,
                "clos",
                &(sources(&["support/prelude.lisp"])? + &self.clos),
            )?,
        ];
        Ok(Entrants { emlc, peers })
    }
}

fn grid(lab: &Lab, grid: Grid) -> Result<Vec<Row>> {
    let name = format!("{}x{}", grid.arity, grid.classes);
    let orders: Vec<_> = ORDERS
        .iter()
        .filter(|(order, ..)| lab.selects(&format!("dispatch/{name}-{order}")))
        .collect();
    if orders.is_empty() {
        return Ok(Vec::new());
    }
    let driver = |extension| sources(&[&format!("dispatch/grid/driver.{extension}")]);
    let versions = Versions {
        eml: grid.eml() + &driver("eml")?,
        cpp_virtual: grid.cpp_virtual() + &driver("hpp")?,
        cpp_switch: grid.cpp_switch() + &driver("hpp")?,
        clos: grid.clos() + &driver("lisp")?,
    };
    let workshop = lab.workshop(&format!("dispatch/{name}"))?;
    let entrants = versions.build(&workshop)?;
    let race = |&(order, run_length, rounds)| {
        entrants.race(
            lab,
            &format!("{name}-{order}"),
            &[run_length, if lab.quick() { "1" } else { rounds }],
        )
    };
    orders.into_iter().map(race).collect()
}

fn collisions(lab: &Lab) -> Result<Option<Row>> {
    const NAME: &str = "dispatch/collisions";
    if !lab.selects(NAME) {
        return Ok(None);
    }
    let part = |file| sources(&[&format!("{NAME}/{file}")]);
    let cpp = |classes| {
        ["geometry.hpp", classes, "scene.hpp"].into_iter().map(part).collect::<Result<String>>()
    };
    let versions = Versions {
        eml: part("collisions.eml")? + &sources(&["support/main.sml"])?,
        cpp_virtual: cpp("virtual.hpp")?,
        cpp_switch: cpp("switch.hpp")?,
        clos: part("collisions.lisp")?,
    };
    let workshop = lab.workshop(NAME)?;
    versions.build(&workshop)?.race(lab, "collisions", &[lab.scale()]).map(Some)
}
