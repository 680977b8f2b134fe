//! The EML compiler as a library: from source files to diagnostics, interfaces and executables.
//!
//! [`frontend`] reads and checks a program, [`backend`] makes an object file of it, and a
//! [`toolchain::Linker`] an executable. Nothing here prints: errors are [`Diagnostic`]s, and
//! progress goes to an [`Observer`]. A fault in the compiler is a diagnostic too, though the
//! process's panic hook sees it first.
//!
//! The input decides how deep the compiler recurses, so call it inside [`on_big_stack`].

mod analysis;
pub mod backend;
mod disk;
pub mod error;
pub mod frontend;
mod observer;
mod target;
mod threads;
pub mod toolchain;

/// What the build script puts in the library.
mod embedded {
    include!(concat!(env!("OUT_DIR"), "/embedded.rs"));
}

pub use emlc_syntax::load::{Files, MemoryFiles};
pub use emlc_syntax::{Diagnostic, Sources};

pub use crate::analysis::Analysis;
pub use crate::disk::Disk;
pub use crate::embedded::{ERROR_PAGES, HOST_TRIPLE};
pub use crate::observer::{Observer, Stage};
pub use crate::target::Target;
pub use crate::threads::{memory_limit, on_big_stack};
