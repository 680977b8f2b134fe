//! What the checker hands to lowering.

use crate::ids::VarId;
use crate::tables::Tables;
use crate::typed::Dec;

pub struct Program {
    pub tables: Tables,
    /// Every structure-level declaration, in the order of evaluation.
    pub decs: Vec<Dec>,
    /// How many of `decs` are the standard library's. One of those is evaluated only if the
    /// program needs a name that it binds.
    pub library_len: usize,
    /// The library's `unit -> unit` to call after the last declaration. It ends the process.
    pub finish: VarId,
    /// The library's `exn -> unit` to call on an uncaught exception. It ends the process.
    pub uncaught: VarId,
}
