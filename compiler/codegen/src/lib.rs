//! SSA to an object file, through Cranelift.
