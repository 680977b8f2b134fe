//! What a caller can ask of the checker.

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Look for missing and redundant rules in the standard library too.
    pub warn_in_library: bool,
    /// Record what each name stands for, for `Checker::meaning_at`.
    pub index_names: bool,
    /// From `library_catalogue`, if a project may hold only a part of the library.
    pub catalogue: Option<&'static str>,
}
