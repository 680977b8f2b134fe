//! The program's stack: its memory, its overflow, and walks over its frames.
//!
//! A collection leaves a *marker* every so many frames, by replacing a return address with
//! `eml_marker`. Until the program returns through a marker, the frames beyond it hold nothing
//! young, so a minor collection stops there.

use core::ffi::{c_int, c_void};
use core::{ptr, slice};

use emlc_abi::{STACK_PROBE_BITS, WORD};

use crate::global::Global;
use crate::mapping::{self, GRANULE, Mapping};
use crate::settings::Size;
use crate::{arch, fatal, program, signals};

const FRAMES_PER_MARKER: usize = 128;
const GUARD_SIZE: usize = 2 << STACK_PROBE_BITS;
const SIGNAL_STACK_SIZE: usize = 128 << 10;
const MIN_SIZE: usize = 64 << 10;

/// What a frame pointer points at.
#[repr(C)]
pub struct Frame {
    /// Null in the outermost frame.
    pub caller: *mut Frame,
    pub return_address: usize,
}

/// Just past the return addresses that markers have replaced, the innermost last.
pub static MARKERS: Global<*mut usize> = Global::new(ptr::null_mut());
static BOUNDS: Global<(usize, usize)> = Global::new((0, 0));

/// Maps a stack of `size` bytes, or less if the system refuses, and gives its top.
pub fn create(size: usize) -> usize {
    let mut size = size.clamp(MIN_SIZE, 1 << 46).next_multiple_of(MIN_SIZE);
    let markers_size = |size: usize| size / (FRAMES_PER_MARKER * size_of::<Frame>()) * WORD;
    let start = loop {
        match Mapping::new(SIGNAL_STACK_SIZE + GUARD_SIZE + size + markers_size(size)) {
            Some(mapping) => break mapping.leak(),
            None if size > GRANULE => size = (size / 2).next_multiple_of(MIN_SIZE),
            None => fatal::out_of_memory(),
        }
    };
    let bottom = start + SIGNAL_STACK_SIZE + GUARD_SIZE;
    let top = bottom + size;
    BOUNDS.set((bottom, top));
    MARKERS.set(top as *mut usize);
    // Most programs stay near the top, where a huge page would only slow their start.
    mapping::prefer_huge_pages(bottom, size.saturating_sub(MIN_SIZE));
    install_guard(start, bottom - GUARD_SIZE);
    top
}

fn install_guard(signal_stack: usize, guard: usize) {
    let stack = libc::stack_t { ss_sp: signal_stack as _, ss_flags: 0, ss_size: SIGNAL_STACK_SIZE };
    // SAFETY: both ranges are in the stack's mapping, and nothing else uses them.
    unsafe {
        libc::mprotect(guard as _, GUARD_SIZE, libc::PROT_NONE);
        libc::sigaltstack(&stack, ptr::null_mut());
    }
    signals::handle_fault(on_fault);
}

/// Any other fault happens again on return, and then has its default effect.
extern "C" fn on_fault(_signal: c_int, info: &libc::siginfo_t, _context: *mut c_void) {
    // SAFETY: a segmentation fault has an address.
    let address = unsafe { info.si_addr() } as usize;
    let (bottom, top) = BOUNDS.get();
    if (bottom - GUARD_SIZE..bottom).contains(&address) {
        let limit = Size(top - bottom);
        fatal::exit(format_args!(
            "stack overflow: recursion needs more than {limit} of stack (EML_MAX_STACK sets the limit)"
        ));
    }
}

/// The bytes of stack in use.
pub fn depth(innermost: *mut Frame) -> usize {
    BOUNDS.get().1 - innermost as usize
}

/// Gives a frame's true return address, and forgets its marker if it has one.
///
/// # Safety
/// Every frame inside this one has been through here.
#[inline(always)]
pub unsafe fn take_return_address(frame: &Frame) -> usize {
    if frame.return_address != arch::marker() {
        return frame.return_address;
    }
    // SAFETY: this is the innermost marker, so its address is the last.
    unsafe {
        MARKERS.set(MARKERS.get().sub(1));
        MARKERS.get().read()
    }
}

/// Visits the slot of each live reference, up to the first marker unless `whole`, and leaves
/// markers behind. `visit` must leave nothing young in the slots.
///
/// # Safety
/// `frame` is that of a stub that generated code has called.
#[inline(always)]
pub unsafe fn visit_roots(mut frame: *mut Frame, whole: bool, mut visit: impl FnMut(*mut usize)) {
    // SAFETY: generated code keeps the chain of frames, and the tables describe each of them.
    // Markers are at least `FRAMES_PER_MARKER` frames apart, which is what there is room for.
    unsafe {
        let mut older_markers = MARKERS.get();
        let mut added = 0;
        let mut until_marker = FRAMES_PER_MARKER;
        let (mut last_address, mut roots) = (0, (0, &[][..]));
        let mut marking = true;
        // A frame is marked only once the walk is a whole interval past it. Otherwise a recursion
        // that collects at each level would put each new marker right beside the last.
        let mut candidate = None;
        while !(*frame).caller.is_null() {
            let mut address = (*frame).return_address;
            if address == arch::marker() {
                if !whole {
                    break;
                }
                marking = false;
                older_markers = older_markers.sub(1);
                address = older_markers.read();
            }
            until_marker = until_marker.wrapping_sub(1);
            if marking && until_marker == 0 {
                until_marker = FRAMES_PER_MARKER;
                if let Some(marked) = candidate.replace(frame) {
                    MARKERS.get().add(added).write((*marked).return_address);
                    (*marked).return_address = arch::marker();
                    added += 1;
                }
            }
            if address != last_address {
                (last_address, roots) = (address, program::roots(address));
            }
            frame = (*frame).caller;
            visit_marked(frame.cast::<usize>().sub(roots.0), roots.1, &mut visit);
        }
        slice::from_raw_parts_mut(MARKERS.get(), added).reverse();
        MARKERS.set(MARKERS.get().add(added));
    }
}

#[inline(always)]
fn visit_marked(mut slots: *mut usize, bitmap: &[u32], visit: &mut impl FnMut(*mut usize)) {
    for mut bits in bitmap.iter().copied() {
        while bits != 0 {
            visit(slots.wrapping_add(bits.trailing_zeros() as usize));
            bits &= bits - 1;
        }
        slots = slots.wrapping_add(u32::BITS as usize);
    }
}
