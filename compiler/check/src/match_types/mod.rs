//! Match types and `typecase`.

mod definitions;
mod typecase;
