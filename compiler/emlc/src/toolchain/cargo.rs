//! How the runtime is built. The build script uses this for the host, and `cross` for the
//! other target.

use std::path::{Path, PathBuf};
use std::process::Command;

/// The command that builds the runtime under `root`, and the archive that it makes.
pub fn runtime_build(
    cargo: &Path,
    root: &Path,
    triple: &str,
    scratch: &Path,
) -> (Command, PathBuf) {
    let mut command = Command::new(cargo);
    command.current_dir(root.join("runtime"));
    command.args(["build", "--quiet", "--release", "--locked", "--target", triple, "--target-dir"]);
    command.arg(scratch);
    // Settings meant for the compiler's own build must not change the runtime.
    for (name, _) in std::env::vars_os() {
        let text = name.to_string_lossy();
        let is_setting = ["CARGO_PROFILE_", "CARGO_INCREMENTAL", "RUSTC_WORKSPACE_WRAPPER"]
            .iter()
            .any(|prefix| text.starts_with(prefix));
        if is_setting || text.ends_with("RUSTFLAGS") {
            command.env_remove(&name);
        }
    }
    (command, scratch.join(triple).join("release/libeml_runtime.a"))
}

/// Where everything for a target other than the host is kept.
pub fn cross_directory(triple: &str) -> Option<PathBuf> {
    Some(std::env::home_dir()?.join(".local/share/emlc").join(triple))
}

/// The file, in that directory, of the runtime whose sources have this fingerprint.
pub fn archive_name(fingerprint: &str) -> String {
    format!("runtime-{fingerprint}.a")
}
