//! How a compiled program describes itself to the runtime.

/// The symbol `eml_program` is an array with an address and a length in bytes for each of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The generated code. Offsets into the code count from here.
    Code,
    /// The function that runs the program.
    Entry,
    /// No address. Its length is the most that code allocates after it finds the nursery not full.
    Overrun,
    /// `CallEntry`s that give an index into `Frames`, where there is how many words below the
    /// frame pointer the first slot lies, a count, and that many words of a bitmap of the slots
    /// that hold live references.
    Roots,
    /// `CallEntry`s that give an index into `Frames`, where there is the offset of the call's
    /// handler and then how many bytes below the frame pointer its stack pointer lies.
    Handlers,
    /// `CallEntry`s that give the call's site: one more than an index into `Sites`.
    CallSites,
    /// `u32`s.
    Frames,
    /// Three `u32`s each: the line, and the start and end of the file's name in `FileNames`.
    Sites,
    FileNames,
    /// `u32`s that describe wide records.
    Layouts,
    /// The global variables that hold references.
    Globals,
    /// The mutable static records, end to end.
    MutableStatics,
}

impl Part {
    pub const COUNT: usize = Part::MutableStatics as usize + 1;
}
