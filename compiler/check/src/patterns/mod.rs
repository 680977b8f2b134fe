//! The pattern algebra.
