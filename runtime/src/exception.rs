//! Finding an exception's handler, and the line to blame for it.

use emlc_abi::Part;

use crate::global::Global;
use crate::program::Calls;
use crate::stack::{self, Frame};
use crate::{fatal, program};

/// The site of the latest raise. The library's own raises store zero, and unwinding then fills
/// in the nearest call that has a site.
#[unsafe(export_name = "eml_raise_site")]
static RAISE_SITE: Global<u32> = Global::new(0);

/// Where `eml_throw` resumes the program.
#[repr(C)]
pub struct Landing {
    code: usize,
    frame_pointer: usize,
    stack_pointer: usize,
}

/// # Safety
/// `frame` is that of `eml_throw`, which generated code has called.
pub unsafe extern "C" fn unwind(mut frame: *mut Frame, landing: *mut Landing) {
    let handlers = Calls::of(Part::Handlers);
    let mut blamed = RAISE_SITE.get() != 0;
    // SAFETY: generated code keeps the chain of frames, and the program's entry handles everything.
    unsafe {
        let handler = loop {
            let address = stack::take_return_address(&*frame);
            frame = (*frame).caller;
            if !blamed {
                blamed = blame(address);
            }
            if let Some(handler) = handlers.get(address) {
                break handler;
            }
        };
        let ((code, size), frame_pointer) = (program::handler(handler), frame as usize);
        landing.write(Landing { code, frame_pointer, stack_pointer: frame_pointer - size });
    }
}

/// Takes the call's site, if it has one.
#[inline(always)]
fn blame(return_address: usize) -> bool {
    Calls::of(Part::CallSites).get(return_address).map(|site| RAISE_SITE.set(site)).is_some()
}

#[unsafe(no_mangle)]
extern "C" fn eml_report_raise_site() {
    if let Some((file, line)) = program::site(RAISE_SITE.get()) {
        fatal::report(format_args!("  raised at {file}:{line}"));
    }
}
