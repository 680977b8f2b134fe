//! Structure-level declarations, and the entry function that runs them.

use std::collections::BTreeMap;

use cranelift_entity::EntityRef;
use emlc_core::{Dec, Program, VarId};
use emlc_ir::{Call, Callee, Exit, FuncId, Global, GlobalId, Op, Ty};
use emlc_syntax::Span;
use rustc_hash::FxHashMap;

use crate::functions::Position;
use crate::limits::Abandoned;
use crate::lowerer::Lowerer;
use crate::value::{Holes, Template, Val};
use crate::variables::{Key, declared_keys};

/// About how many blocks and values of the program's declarations go in one function. The
/// optimiser and the register allocator are slow on very large ones.
const CHUNK_SIZE: usize = 1500;

pub struct TopLevel {
    /// The index of the declaration that binds each structure-level name.
    pub homes: FxHashMap<Key, usize>,
    /// The words of each lie in the globals from this one on.
    bindings: FxHashMap<Key, (Template, GlobalId)>,
    /// The functions that evaluate declarations, by the index of the first.
    initialisers: BTreeMap<usize, FuncId>,
}

impl TopLevel {
    pub fn new(program: &Program) -> TopLevel {
        let mut homes = FxHashMap::default();
        for (index, dec) in program.decs.iter().enumerate() {
            declared_keys(dec, &mut |key| _ = homes.insert(key, index));
        }
        TopLevel { homes, bindings: FxHashMap::default(), initialisers: BTreeMap::new() }
    }
}

impl<'p> Lowerer<'p> {
    pub fn lower_program(&mut self) -> Result<(), Abandoned> {
        let main = self.declare("main".into(), &[], &[]);
        self.output.module.entry = main;
        let mut next = self.program.library_len;
        while next < self.program.decs.len() {
            next = self.write_initialiser(next, self.program.decs.len());
            self.monos.limits.verdict()?;
        }
        let run = self.declare("main.run".into(), &[], &[]);
        self.write(main, |this, _| this.write_main(run));
        self.drain_queue()?;
        // Only now is it known which of the library's declarations are needed.
        self.write(run, |this, _| {
            for initialiser in std::mem::take(&mut this.top.initialisers).into_values() {
                this.call_initialiser(initialiser);
            }
            this.code.exit(Exit::Return(Vec::new()));
        });
        self.monos.limits.verdict()
    }

    fn write_main(&mut self, run: FuncId) {
        let on_uncaught = self.code.function.add_block(&[Ty::Ref]);
        self.code.handler = Some(on_uncaught);
        self.call_initialiser(run);
        let unit = self.unit();
        self.call_library(self.program.finish, unit);

        let exception = self.code.start(on_uncaught);
        self.code.handler = Some(self.code.function.add_block(&[Ty::Ref]));
        self.call_library(self.program.uncaught, Val::Words(exception));
    }

    fn call_initialiser(&mut self, id: FuncId) {
        self.code.call(Call { callee: Callee::Direct(id), args: Vec::new(), site: None }, &[]);
    }

    fn call_library(&mut self, var: VarId, argument: Val) {
        let function = self.variable(var, &[]);
        let ty = self.mono(self.tables.vars[var].ty);
        self.apply(function, ty, argument, Position::inner(Span::BUILTIN));
    }

    /// Lowers declarations from `first` until the function is full, and gives the next index.
    fn write_initialiser(&mut self, first: usize, end: usize) -> usize {
        let id = self.declare("main.declarations".into(), &[], &[]);
        self.write(id, |this, _| {
            this.frame.runs_once = true;
            let mut next = first;
            while next < end && this.code_size() < CHUNK_SIZE {
                this.top_declaration(&this.program.decs[next]);
                next += 1;
            }
            this.code.exit(Exit::Return(Vec::new()));
            if !this.code.is_blank() {
                this.top.initialisers.insert(first, id);
            }
            next
        })
    }

    fn code_size(&self) -> usize {
        self.code.function.blocks.len() + self.code.function.values.len()
    }

    /// Later declarations in the same function use the values themselves. So a global that only
    /// they need is never read, and keeps nothing alive once the optimiser has removed it.
    fn top_declaration(&mut self, dec: &'p Dec) {
        self.declaration(dec);
        declared_keys(dec, &mut |key| {
            let value = self.lookup(key);
            let binding = self.store_globally(key, value);
            self.top.bindings.insert(key, binding);
        });
    }

    fn store_globally(&mut self, key: Key, value: Val) -> (Template, GlobalId) {
        let name = match key {
            Key::Var(var) => self.tables.vars[var].name.as_str(),
            _ => "exception",
        };
        let mut holes = Holes::default();
        let template = holes.exact(&value);
        let first = self.output.module.globals.next_key();
        for word in holes.words {
            let ty = self.code.function.type_of(word);
            let global = self.output.module.globals.push(Global { name: name.into(), ty });
            self.code.effect(Op::SetGlobal(global, word));
        }
        (template, first)
    }

    /// A declaration of the library is lowered when a name that it binds is first needed.
    pub fn global(&mut self, key: Key) -> Val {
        if !self.top.bindings.contains_key(&key) {
            let home = self.top.homes[&key];
            self.write_initialiser(home, home + 1);
        }
        let (template, first) = &self.top.bindings[&key];
        template.fill_with(|word| {
            let global = GlobalId::new(first.index() + word);
            self.code.op(self.output.module.globals[global].ty, Op::GetGlobal(global))
        })
    }
}
