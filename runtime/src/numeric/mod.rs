//! The arithmetic and conversions that the standard library imports.
