//! The EML compiler's command.
