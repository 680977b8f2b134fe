//! Cranelift's settings.

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use emlc_ir::Fault;
use target_lexicon::Architecture;

use crate::Options;

/// x86-64-v2, which every such processor since 2011 has.
const X86_FEATURES: [&str; 5] = ["has_sse3", "has_ssse3", "has_sse41", "has_sse42", "has_popcnt"];

pub fn isa(options: &Options) -> Result<OwnedTargetIsa, Fault> {
    let mut flags = settings::builder();
    let probe_bits = emlc_abi::STACK_PROBE_BITS.to_string();
    for (name, value) in [
        // Our own optimiser has done that work, and Cranelift's would undo the care that
        // translation takes to keep values out of registers during calls.
        ("opt_level", "none"),
        ("enable_verifier", if options.verify { "true" } else { "false" }),
        ("preserve_frame_pointers", "true"),
        ("enable_pinned_reg", "true"),
        ("enable_multi_ret_implicit_sret", "true"),
        ("unwind_info", "false"),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
        ("probestack_size_log2", &probe_bits),
    ] {
        flags.set(name, value).map_err(Fault::new)?;
    }
    let mut builder = isa::lookup(options.target.clone()).map_err(Fault::new)?;
    if options.target.architecture == Architecture::X86_64 {
        for feature in X86_FEATURES {
            builder.enable(feature).map_err(Fault::new)?;
        }
    }
    builder.finish(settings::Flags::new(flags)).map_err(Fault::new)
}
