//! The other compilers: how to find each, and how to build with it.

use std::path::Path;

use crate::process::Job;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Peer {
    Poly,
    Ocaml,
    Cpp,
    Clos,
}

impl Peer {
    pub fn name(self) -> &'static str {
        match self {
            Self::Poly => "Poly/ML",
            Self::Ocaml => "OCaml",
            Self::Cpp => "g++",
            Self::Clos => "SBCL",
        }
    }

    pub fn debian_packages(self) -> &'static str {
        match self {
            Self::Poly => "polyml libpolyml-dev",
            Self::Ocaml => "ocaml-nox",
            Self::Cpp => "g++",
            Self::Clos => "sbcl",
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Poly => "sml",
            Self::Ocaml => "ml",
            Self::Cpp => "cpp",
            Self::Clos => "lisp",
        }
    }

    /// `None` if the peer is not installed.
    pub fn version(self) -> Option<String> {
        let (program, flag) = match self {
            Self::Poly => ("poly", "-v"),
            Self::Ocaml => ("ocamlopt", "-version"),
            Self::Cpp => ("g++", "-dumpfullversion"),
            Self::Clos => ("sbcl", "--version"),
        };
        let output = Job::new(Path::new("."), program).with([flag]).run().ok()?;
        output
            .split_whitespace()
            .find(|word| word.starts_with(|c: char| c.is_ascii_digit()))
            .map(str::to_owned)
    }

    /// The command that builds one source file in `directory`.
    pub fn build(self, directory: &Path, source: &str, executable: &str) -> Job {
        let tool = |program| Job::new(directory, program);
        match self {
            Self::Poly => tool("polyc").with(["-o", executable, source]),
            // Left out: fragile matches, shadowing by `open`, unused parts of the prelude, no interface file.
            Self::Ocaml => tool("ocamlopt").with([
                "-w",
                "+a-4-32-44-70",
                "-warn-error",
                "+a",
                "-o",
                executable,
                source,
            ]),
            Self::Cpp => tool("g++").with([
                "-std=c++17",
                "-O2",
                "-Wall",
                "-Wextra",
                "-Werror",
                "-o",
                executable,
                source,
            ]),
            Self::Clos => {
                let load = format!("(handler-bind ((warning #'error)) (load {source:?}))");
                let save = format!(
                    "(save-lisp-and-die {executable:?} :executable t :toplevel 'bench::main)"
                );
                tool("sbcl").with([
                    "--noinform",
                    "--non-interactive",
                    "--no-userinit",
                    "--eval",
                    &load,
                    "--eval",
                    &save,
                ])
            }
        }
    }
}
