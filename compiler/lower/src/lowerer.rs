//! The state of one run of lowering, and its queue of functions to compile.

use std::collections::VecDeque;
use std::mem;

use emlc_core::{Program, Tables, Ty as CoreTy};
use emlc_ir::{FuncId, Function, Ty};
use emlc_syntax::{Sources, Span};
use rustc_hash::FxHashMap;

use crate::Options;
use crate::builder::Builder;
use crate::classes::{Classes, Instantiations};
use crate::data::RaiseBlocks;
use crate::descriptions::Descriptions;
use crate::dispatch::Dispatch;
use crate::functions::Functions;
use crate::limits::Abandoned;
use crate::output::Output;
use crate::program::TopLevel;
use crate::types::{Growth, Mono, Monos};
use crate::value::Words;
use crate::variables::Frame;

/// Writes the body of a function, given its parameters.
type Body<'p> = Box<dyn FnOnce(&mut Lowerer<'p>, Words) + 'p>;

pub struct Lowerer<'p> {
    pub program: &'p Program,
    pub tables: &'p Tables,
    pub monos: Monos<'p>,
    pub growth: Growth,
    pub output: Output<'p>,
    pub top: TopLevel,
    pub functions: Functions<'p>,
    pub classes: Classes<'p>,
    pub dispatch: Dispatch<'p>,
    pub descriptions: Descriptions,
    pub equalities: FxHashMap<Mono, FuncId>,
    queue: VecDeque<(FuncId, Body<'p>)>,
    /// The last place in the user's files that has been lowered, to blame for a limit or a fault.
    pub latest: Span,
    pub expression_count: usize,

    // These three belong to the function being written.
    pub code: Builder,
    pub frame: Frame,
    pub raise_blocks: RaiseBlocks,
}

impl<'p> Lowerer<'p> {
    pub fn new(
        program: &'p Program,
        sources: &'p Sources,
        monos: Monos<'p>,
        instantiations: Instantiations,
    ) -> Self {
        let output = Output::new(sources);
        Lowerer {
            program,
            tables: &program.tables,
            growth: Growth::default(),
            monos,
            code: Builder::new(output.module.entry, Function::default()),
            output,
            top: TopLevel::new(program),
            functions: Functions::default(),
            classes: Classes::new(program, instantiations),
            dispatch: Dispatch::new(program),
            descriptions: Descriptions::default(),
            equalities: FxHashMap::default(),
            queue: VecDeque::new(),
            latest: Span::BUILTIN,
            expression_count: 0,
            frame: Frame::default(),
            raise_blocks: RaiseBlocks::default(),
        }
    }

    /// A type of the code being lowered, at its present instantiation.
    pub fn mono(&mut self, ty: CoreTy) -> Mono {
        self.monos.convert(ty, self.frame.subst)
    }

    /// Whether the attempt is abandoned, if only because of this type. Such a type may not be laid
    /// out as the code around it expects, so nothing may be done with its values.
    pub fn gives_up_at(&mut self, ty: CoreTy) -> bool {
        if self.monos.has_exact_types() {
            self.mono(ty);
        }
        self.monos.limits.is_abandoned()
    }

    pub fn reach(&mut self, span: Span) {
        if self.output.sources.get(span.file).is_some_and(|file| !file.is_library) {
            self.latest = span;
            if self.code.function.site.is_none() {
                self.code.function.site = self.output.line(span);
            }
        }
    }

    pub fn declare(&mut self, name: String, params: &[Ty], results: &[Ty]) -> FuncId {
        self.monos.limits.allow_functions(self.output.module.functions.len());
        self.output.module.functions.push(Function::new(name, params, results.to_vec()))
    }

    /// Writes in a declared function now, from its entry, and then returns to the one at hand.
    pub fn write<R>(&mut self, id: FuncId, body: impl FnOnce(&mut Self, Words) -> R) -> R {
        let function = mem::take(&mut self.output.module.functions[id]);
        let code = mem::replace(&mut self.code, Builder::new(id, function));
        let outer = (mem::take(&mut self.frame), mem::take(&mut self.raise_blocks));
        let params = self.code.start(self.code.function.entry);
        let result = body(self, params);
        (self.frame, self.raise_blocks) = outer;
        self.output.module.functions[id] = mem::replace(&mut self.code, code).function;
        result
    }

    pub fn write_later(&mut self, id: FuncId, body: impl FnOnce(&mut Self, Words) + 'p) {
        self.queue.push_back((id, Box::new(body)));
    }

    /// Writes every function that is waiting, and all that those need.
    pub fn drain_queue(&mut self) -> Result<(), Abandoned> {
        loop {
            self.monos.limits.verdict()?;
            let Some((id, body)) = self.queue.pop_front() else { return Ok(()) };
            self.write(id, body);
        }
    }

    /// Fills in what had to wait until every constructed class was known. Gives the report.
    pub fn link(&mut self, options: Options) -> Result<String, Abandoned> {
        let tags = self.number_classes();
        let dispatch_report = self.link_calls(&tags, options.report_dispatch);
        self.drain_queue()?;
        self.link_class_tests(&tags);
        self.link_structural_reads(&tags);
        self.monos.limits.verdict().map(|()| dispatch_report)
    }
}
