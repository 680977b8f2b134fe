//! The samples that show a fault. Each is saved and reported as soon as it is found.

use std::path::Path;
use std::{fs, io};

use super::program::Sample;
use crate::Verdict;

#[derive(Default)]
pub struct Findings {
    /// The names of the samples that disagree.
    new: Vec<String>,
}

pub fn save(sample: &Sample, folder: &Path, heading: &str) -> io::Result<String> {
    fs::create_dir_all(folder)?;
    let path = folder.join(sample.name() + ".eml");
    let heading = heading.replace("*)", "* )").replace("(*", "( *");
    fs::write(&path, format!("(* {heading} *)\n{}", sample.text()))?;
    Ok(path.display().to_string())
}

impl Findings {
    pub fn add(&mut self, sample: &Sample, why: &str) -> io::Result<()> {
        let why = why.replace('\n', " ");
        let path = save(sample, &Path::new(env!("CARGO_TARGET_TMPDIR")).join("mixtures"), &why)?;
        println!("{path}: {why}");
        self.new.push(sample.name());
        Ok(())
    }

    pub fn verdict(&self) -> Verdict {
        match self.new.len() {
            0 => Ok(()),
            count => Err(format!("{count} disagreements: {}", self.new.join(", ")).into()),
        }
    }
}
