//! `emlc setup`: installs what building for another target needs, and only what is missing.

use std::fs;
use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::process::Command;

use emlc::Target;
use emlc::error::{Fallible, Writing, unplaced};
use emlc::toolchain::{command, cross, find};
use emlc_syntax::Code;
use emlc_syntax::load::reason;

pub fn setup(target: &Target) -> Fallible<()> {
    if !target.is_host() {
        install_c_tools(target)?;
    }
    if target.embedded_runtime().is_none() {
        if !cross::rustc_supports(target) && !has_debian_rust(target)? && !add_with_rustup(target) {
            install_debian_rust(target)?;
        }
        say("building the runtime");
        cross::runtime(target)?;
    }
    say(&format!("ready for `emlc build --target {}`", target.triple));
    Ok(())
}

fn say(text: &str) {
    writeln!(std::io::stderr(), "emlc: {text}").ok();
}

fn install_c_tools(target: &Target) -> Fallible<()> {
    let (linker, emulator) = (target.cross_linker(), target.emulator());
    let has_library = target.cross_root().join("lib/crt1.o").exists();
    let has_programs = find(&linker).is_some() && find(&emulator).is_some();
    if find("apt-get").is_none() {
        let message = format!("install `{linker}` and `{emulator}`, then run this command again");
        return if has_programs { Ok(()) } else { Err(unplaced(Code::Toolchain, message)) };
    }
    if has_programs && has_library {
        return Ok(());
    }
    let compiler = format!("gcc-{}-linux-gnu", target.name.replace('_', "-"));
    install(&[&compiler, &format!("libc6-dev-{}-cross", target.debian_name), "qemu-user"])
}

fn has_debian_rust(target: &Target) -> Fallible<bool> {
    // An upgrade of Debian's compiler leaves the unpacked library behind, so ask the compiler.
    let mut probe = command(cross::DEBIAN_RUSTC);
    probe.args([
        "--target",
        target.triple,
        "--crate-type=lib",
        "--emit=metadata=-",
        "-",
        "--sysroot",
    ]);
    probe.arg(cross::debian_library(target)?.join("usr")).current_dir(std::env::temp_dir());
    Ok(probe.output().is_ok_and(|output| output.status.success()))
}

fn add_with_rustup(target: &Target) -> bool {
    run(command(cross::rust_tool("rustup")).args(["target", "add", target.triple])).is_ok()
}

/// The target's library is unpacked, not installed: installing it would upgrade the host's own
/// libraries to match.
fn install_debian_rust(target: &Target) -> Fallible<()> {
    if find("apt-get").is_none() {
        let message = format!("install Rust's standard library for {} first", target.triple);
        return Err(unplaced(Code::Toolchain, message));
    }
    say("rustup cannot add the target, so using Debian's Rust compiler");
    run(as_root("dpkg").args(["--add-architecture", target.debian_name]))?;
    install(&["rustc-web"])?;

    let download = tempfile::tempdir().writing(&std::env::temp_dir())?;
    let package = format!("libstd-rust-web-dev:{}", target.debian_name);
    run(command("apt-get").args(["download", "-qq", &package]).current_dir(&download))?;
    let library = cross::debian_library(target)?;
    if library.exists() {
        fs::remove_dir_all(&library).writing(&library)?;
    }
    fs::create_dir_all(&library).writing(&library)?;
    for archive in download.path().read_dir().writing(download.path())?.flatten() {
        run(command("dpkg").arg("-x").arg(archive.path()).arg(&library))?;
    }
    Ok(())
}

fn install(packages: &[&str]) -> Fallible<()> {
    run(as_root("apt-get").args(["update", "-qq"]))?;
    let flags = ["install", "-qq", "-y", "--no-remove", "--no-install-recommends"];
    run(as_root("apt-get").args(flags).args(packages))
}

fn as_root(program: &str) -> Command {
    let is_root = fs::metadata("/proc/self").is_ok_and(|process| process.uid() == 0);
    let mut command = command(if is_root { program } else { "sudo" });
    command.args((!is_root).then_some(program)).env("DEBIAN_FRONTEND", "noninteractive");
    command
}

/// Shows a command, and runs it on the user's terminal.
fn run(command: &mut Command) -> Fallible<()> {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let line = words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
    say(&format!("running `{line}`"));
    let why = match command.status() {
        Ok(status) if status.success() => return Ok(()),
        Ok(status) => status.to_string(),
        Err(error) => reason(&error),
    };
    Err(unplaced(Code::Toolchain, format!("`{line}` failed: {why}")))
}
