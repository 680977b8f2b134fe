//! The machines that emlc compiles for.

use std::path::PathBuf;

use emlc_syntax::Code;
use target_lexicon::{Environment, OperatingSystem, Triple};

use crate::embedded::{HOST_TRIPLE, RUNTIMES};
use crate::error::{Fallible, unplaced};

#[derive(Debug)]
pub struct Target {
    pub triple: &'static str,
    /// The architecture, as the triple spells it.
    pub name: &'static str,
    pub debian_name: &'static str,
}

static TARGETS: [Target; 2] = [
    Target { triple: "x86_64-unknown-linux-gnu", name: "x86_64", debian_name: "amd64" },
    Target { triple: "aarch64-unknown-linux-gnu", name: "aarch64", debian_name: "arm64" },
];

impl Target {
    /// Reads a triple or a short form of one, such as `arm64` or `x86_64-linux-gnu`.
    pub fn parse(text: &str) -> Result<&'static Target, String> {
        let text = text.to_ascii_lowercase().replace("x86-64", "x86_64").replace("x64", "x86_64");
        let (architecture, rest) = text.split_once('-').unwrap_or((&text, "linux"));
        let named = |target: &&Target| [target.name, target.debian_name].contains(&architecture);
        let is_linux = |target: &&Target| {
            format!("{}-{rest}", target.name).parse().is_ok_and(|triple: Triple| {
                triple.operating_system == OperatingSystem::Linux
                    && matches!(triple.environment, Environment::Gnu | Environment::Unknown)
            })
        };
        let known = || format!("the targets are {} and {}", TARGETS[0].triple, TARGETS[1].triple);
        TARGETS.iter().find(named).filter(is_linux).ok_or_else(known)
    }

    pub fn host() -> Fallible<&'static Target> {
        Target::parse(HOST_TRIPLE).map_err(|why| unplaced(Code::Toolchain, why))
    }

    pub(crate) fn lexicon(&self) -> Triple {
        self.triple.parse().expect("every target's triple is well formed")
    }

    pub fn is_host(&self) -> bool {
        self.triple == HOST_TRIPLE
    }

    /// The host's is always there; a release has the other's too.
    pub fn embedded_runtime(&self) -> Option<&'static [u8]> {
        RUNTIMES.iter().find(|(triple, _)| *triple == self.triple).map(|(_, archive)| *archive)
    }

    pub fn cross_linker(&self) -> String {
        format!("{}-linux-gnu-gcc", self.name)
    }

    /// Where the target's C library is, on a host of another kind.
    pub fn cross_root(&self) -> PathBuf {
        format!("/usr/{}-linux-gnu", self.name).into()
    }

    pub fn emulator(&self) -> String {
        format!("qemu-{}", self.name)
    }
}

#[cfg(test)]
mod tests {
    use super::Target;

    #[test]
    fn short_forms_name_the_full_triple() {
        let name = |text| Target::parse(text).map(|target| target.name).ok();
        for text in ["x86_64", "x86-64", "amd64", "x64", "x86_64-linux-gnu", "x86_64-pc-linux-gnu"]
        {
            assert_eq!(name(text), Some("x86_64"), "{text}");
        }
        for text in ["aarch64", "arm64", "aarch64-linux", "arm64-linux-gnu", "AArch64"] {
            assert_eq!(name(text), Some("aarch64"), "{text}");
        }
        for text in ["", "riscv64", "aarch64-apple-darwin", "x86_64-unknown-linux-musl"] {
            assert_eq!(name(text), None, "{text}");
        }
    }
}
