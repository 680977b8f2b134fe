//! Any text gets a verdict. A program that is accepted has an interface that is accepted too, and
//! lowers to well-formed IR.
#![no_main]

use emlc_core::Program;
use emlc_fuzz::{assert_presentable, has_error, load, mutator};
use emlc_syntax::load::Loaded;
use emlc_syntax::{INTERFACE_HEADER, Sources};

/// Checking the real library would take most of each run.
const LIBRARY: &str = include_str!("../library.sml");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| examine(bytes));

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    mutator::mutate(data, size, max_size, seed)
});

fn examine(bytes: &[u8]) {
    let is_interface = bytes.starts_with(INTERFACE_HEADER.as_bytes());
    let loaded = load(&[(if is_interface { "input.emli" } else { "input.eml" }, bytes)], LIBRARY);
    let (Some(program), Some(project)) = (accepted(&loaded), &loaded.project) else { return };
    if !is_interface {
        assert_lowers(&program, &loaded.sources);
    }
    let (interface, errors) = emlc_check::interface(project, &loaded.sources);
    assert_presentable(&errors, &loaded.sources);
    match interface {
        Some(text) => {
            let again = load(&[("input.emli", text.as_bytes())], LIBRARY);
            assert!(accepted(&again).is_some(), "this interface is rejected:\n{text}");
        }
        None => assert!(has_error(&errors), "no interface, and no error"),
    }
}

fn accepted(loaded: &Loaded) -> Option<Program> {
    let (program, diagnostics) =
        emlc_check::program(loaded.project.as_ref()?, &loaded.sources, Default::default());
    assert_presentable(&diagnostics, &loaded.sources);
    if has_error(&loaded.diagnostics) {
        return None;
    }
    assert_eq!(program.is_none(), has_error(&diagnostics));
    program
}

fn assert_lowers(program: &Program, sources: &Sources) {
    match emlc_lower::lower(program, sources, Default::default()) {
        Ok(lowered) => emlc_ir::verify(&lowered.module).expect("lowering gives well-formed IR"),
        Err(error) => assert_presentable(&[*error], sources),
    }
}
