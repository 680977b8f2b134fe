//! A declaration, as the rules are given it.

use emlc_core::Dec;
use emlc_syntax::Span;

#[derive(Clone, Copy)]
pub struct Placed<'d> {
    pub dec: &'d Dec,
    /// The functor application that made it.
    pub application: Option<Span>,
}
