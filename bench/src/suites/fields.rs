//! Reading a field through a structural type, beside reading one that a superclass declares.

use anyhow::Result;

use crate::comparison::{Comparison, Entrants};
use crate::lab::{Lab, sources};
use crate::report::{Section, Target};

pub fn run(lab: &Lab) -> Result<Section> {
    let mut comparison = Comparison { peers: &["a declared field"], rows: Vec::new() };
    if lab.selects("fields/structural") {
        let workshop = lab.workshop("fields/structural")?;
        let build = |file| {
            let classes = format!("fields/{file}");
            let parts = [
                "support/prelude.sml",
                &classes,
                "fields/driver.eml",
                "support/main.sml",
                "support/start.sml",
            ];
            workshop.emlc(file, &sources(&parts)?)?.finish()
        };
        let entrants =
            Entrants { emlc: build("structural.eml")?, peers: vec![Some(build("declared.eml")?)] };
        comparison.rows.push(entrants.race(lab, "structural", &[lab.scale()])?);
    }
    let target =
        Target::new("Structural field read over a declared one", comparison.mean("", 0), 1.5);
    Ok(Section {
        title: "Field reads",
        table: comparison.table(),
        targets: target.into_iter().collect(),
        bars: None,
    })
}
