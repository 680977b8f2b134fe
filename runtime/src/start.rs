//! The process's entry point.

use core::ffi::{CStr, c_char, c_int};
use core::ptr;

use emlc_abi::Part;

use crate::global::Global;
use crate::settings::Settings;
use crate::{arch, heap, program, stack};

static ARGUMENTS: Global<*mut *const c_char> = Global::new(ptr::null_mut());

/// The command line, starting with the program's name.
pub fn arguments() -> impl Iterator<Item = &'static CStr> {
    let vector = ARGUMENTS.get();
    // SAFETY: `main` stored `argv`, whose strings live for ever and are followed by a null.
    (0..).map_while(move |index| unsafe {
        let argument = *vector.add(index);
        (!argument.is_null()).then(|| CStr::from_ptr(argument))
    })
}

#[cfg_attr(not(test), unsafe(no_mangle))]
extern "C" fn main(_count: c_int, arguments: *mut *const c_char) -> c_int {
    ARGUMENTS.set(arguments);
    crate::os::start();
    let settings = Settings::read();
    let pointer = heap::create(&settings);
    let stack_top = stack::create(settings.max_stack);
    // SAFETY: the heap and the stack are ready, and the program ends the process itself.
    unsafe { arch::eml_enter(program::extent(Part::Entry).start, stack_top, pointer) }
}
