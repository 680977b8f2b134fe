//! The system calls that the standard library imports.

/// Writes out whatever output is still buffered. The process is about to end.
pub fn flush_all() {}
