//! Expressions and control flow.

use std::mem;

use emlc_core::{ConId, Const, ExnId, Exp, ExpKind, Rule, SelectionId};
use emlc_ir::{Block, Exit, Op, Operand, Ty};
use emlc_syntax::{Label, abort};

use crate::functions::Position;
use crate::lowerer::Lowerer;
use crate::matching::needs_no_test;
use crate::types::MonoKind;
use crate::value::{Target, Val, Words};
use crate::variables::Key;

/// Where the value of an expression goes.
#[derive(Clone, Copy)]
pub enum Dest {
    Return,
    /// To the parameters of this block.
    Join(Block),
}

impl<'p> Lowerer<'p> {
    /// Evaluates `exp` and carries on after it.
    pub fn value(&mut self, exp: &'p Exp) -> Val {
        let exp = self.prefix(exp);
        match &exp.kind {
            _ if self.gives_up_at(exp.ty) => self.diverged(exp),
            ExpKind::Const(constant) => {
                let word = self.constant(constant);
                self.boxed(word)
            }
            ExpKind::Var(var, args) => self.variable(*var, args),
            ExpKind::Overloaded(overload) => {
                let var = self.tables.overloads[*overload].expect("checking resolves overloads");
                self.variable(var, &[])
            }
            ExpKind::Con(con) if self.tables.cons[*con].argument.is_none() => {
                let ty = self.mono(exp.ty);
                self.construct(*con, ty, None)
            }
            ExpKind::Con(con) => self.known(Target::Constructor(*con), exp),
            ExpKind::Exn(exn) => self.exception_constructor(*exn, exp.ty),
            ExpKind::New(class, args) => {
                let instance = self.made_instance(*class, args, self.frame.subst);
                let description = self.describe_object(*class, args);
                Val::function(Target::Class(instance), self.mono(exp.ty), description)
            }
            ExpKind::Function(function, args) => {
                let generic = self.generic(*function, args);
                let words = self.describe_arguments(&self.tables.functions[*function].params, args);
                Val::function(Target::Extensible(generic), self.mono(exp.ty), words)
            }
            ExpKind::Super => self.lookup(Key::Super),
            ExpKind::Primitive(primitive) => {
                let description = self.describe_elements(*primitive, exp);
                Val::function(Target::Primitive(*primitive), self.mono(exp.ty), description)
            }
            ExpKind::Import(symbol) => self.known(Target::Import(symbol.clone()), exp),
            ExpKind::Record(fields) => self.record(fields, exp),
            ExpKind::List(elements) => self.list(elements, exp.ty),
            ExpKind::Select(record, label, selection) => {
                self.select(record, label, *selection, exp)
            }
            ExpKind::With(base, fields) => self.with(base, fields),
            ExpKind::Apply(function, argument) => {
                let position = Position { exp: Some(exp), ..Position::inner(exp.span) };
                self.application(function, argument, position).expect("it is no tail call")
            }
            ExpKind::Fn(_) => self.anonymous_function(exp),
            ExpKind::While(condition, body) => self.while_loop(condition, body),
            ExpKind::Raise(exception) => {
                self.raise(exception, exp);
                self.diverged(exp)
            }
            ExpKind::Case(..) | ExpKind::TypeCase(..) | ExpKind::If(..) | ExpKind::Handle(..) => {
                let join = self.join_block(exp);
                self.deliver_expression(exp, Dest::Join(join));
                Val::Words(self.code.start(join))
            }
            ExpKind::Sequence(_) | ExpKind::Let(..) | ExpKind::Error => {
                unreachable!("the prefix is evaluated, and the program has no errors")
            }
        }
    }

    /// Evaluates `exp` and leaves for `dest` with its value.
    pub fn deliver_expression(&mut self, exp: &'p Exp, dest: Dest) {
        let exp = self.prefix(exp);
        match (&exp.kind, dest) {
            _ if self.monos.limits.is_abandoned() => self.code.exit(Exit::Unreachable),
            (ExpKind::If(condition, yes, no), _) => {
                let blocks = [self.code.new_block(), self.code.new_block()];
                self.branch(condition, blocks[0], blocks[1]);
                for (block, arm) in blocks.into_iter().zip([yes, no]) {
                    self.code.start(block);
                    self.deliver_expression(arm, dest);
                }
            }
            (ExpKind::Case(scrutinee, rules), _) => {
                let value = self.value(scrutinee);
                self.match_rules(&[value], rules, dest, |this| {
                    this.raise_block(ExnId::MATCH, exp.span)
                });
            }
            (ExpKind::TypeCase(subject, rules), _) => self.typecase(exp, subject, rules, dest),
            (ExpKind::Handle(body, rules), _) => self.handle(body, rules, dest),
            (ExpKind::Raise(exception), _) => self.raise(exception, exp),
            (ExpKind::Apply(function, argument), Dest::Return) => {
                let position = Position { span: exp.span, is_tail: true, exp: Some(exp) };
                if let Some(value) = self.application(function, argument, position) {
                    self.deliver(value, dest);
                }
            }
            _ => {
                let value = self.value(exp);
                self.deliver(value, dest);
            }
        }
    }

    /// Carries on where control never comes, with a stand-in for the value of `exp`.
    fn diverged(&mut self, exp: &Exp) -> Val {
        self.code.block = self.code.new_block();
        let ty = self.mono(exp.ty);
        Val::Words(self.monos.words(ty).into_iter().map(Operand::filler).collect())
    }

    pub fn deliver(&mut self, value: Val, dest: Dest) {
        let words = self.words(value).into_vec();
        self.code.exit(match dest {
            Dest::Return => Exit::Return(words),
            Dest::Join(block) => Exit::Jump(block, words),
        });
    }

    /// Evaluates the declarations and statements that `exp` starts with, and gives the rest.
    fn prefix(&mut self, mut exp: &'p Exp) -> &'p Exp {
        abort::check_stack();
        self.expression_count += 1;
        self.monos.limits.allow_expressions(self.expression_count);
        loop {
            exp = match &exp.kind {
                ExpKind::Let(decs, body) => {
                    decs.iter().for_each(|dec| self.declaration(dec));
                    body
                }
                ExpKind::Sequence(steps) => {
                    let (last, earlier) = steps.split_last().expect("a sequence is not empty");
                    earlier.iter().for_each(|step| drop(self.value(step)));
                    last
                }
                ExpKind::Case(scrutinee, rules)
                    if needs_no_test(self.tables, &rules[0].pats[0]) =>
                {
                    let value = self.value(scrutinee);
                    self.bind_pattern(&rules[0].pats[0], value);
                    &rules[0].body
                }
                _ => return exp,
            };
        }
    }

    fn branch(&mut self, condition: &'p Exp, yes: Block, no: Block) {
        let condition = self.prefix(condition);
        match &condition.kind {
            ExpKind::Con(con) => self.code.jump(if *con == ConId::TRUE { yes } else { no }, &[]),
            ExpKind::If(first, then, otherwise) => {
                let blocks = [self.code.new_block(), self.code.new_block()];
                self.branch(first, blocks[0], blocks[1]);
                for (block, arm) in blocks.into_iter().zip([then, otherwise]) {
                    self.code.start(block);
                    self.branch(arm, yes, no);
                }
            }
            _ => {
                let value = self.value(condition);
                let truth = self.unboxed(value, Ty::Int);
                self.code.branch(truth, yes, no);
            }
        }
    }

    fn join_block(&mut self, exp: &Exp) -> Block {
        let ty = self.mono(exp.ty);
        self.code.function.add_block(&self.monos.words(ty))
    }

    pub fn constant(&mut self, constant: &Const) -> Operand {
        match constant {
            Const::Int(number) => Operand::Int(*number),
            Const::Real(bits) => Operand::Real(*bits),
            Const::String(bytes) => self.output.string(bytes),
        }
    }

    fn known(&mut self, target: Target, exp: &Exp) -> Val {
        Val::function(target, self.mono(exp.ty), Words::new())
    }

    fn application(
        &mut self,
        function: &'p Exp,
        argument: &'p Exp,
        position: Position<'p>,
    ) -> Option<Val> {
        let callee = self.value(function);
        let argument = self.value(argument);
        self.reach(position.span);
        let ty = match &callee {
            Val::Function(known) => known.ty,
            _ => self.mono(function.ty),
        };
        if self.monos.limits.is_abandoned() {
            return position.exp.map(|exp| self.diverged(exp));
        }
        self.apply(callee, ty, argument, position)
    }

    fn record(&mut self, fields: &'p [(Label, Exp)], exp: &Exp) -> Val {
        if fields.is_empty() {
            return self.unit();
        }
        let mut values: Vec<_> =
            fields.iter().map(|(label, field)| (label, self.value(field))).collect();
        values.sort_by_key(|field| field.0);
        let mut ty = self.mono(exp.ty);
        if self.monos.is_opaque(ty) {
            let fields = vec![ty; fields.len()].into();
            ty = self.monos.intern(MonoKind::Record { fields, is_tuple: false });
        }
        Val::Record(ty, values.into_iter().map(|field| field.1).collect())
    }

    fn select(&mut self, record: &'p Exp, label: &Label, selection: SelectionId, exp: &Exp) -> Val {
        let value = self.value(record);
        if self.monos.limits.is_abandoned() {
            return self.diverged(exp);
        } else if let Some(field) = self.tables.selections[selection] {
            let object = self.word(value);
            return self.select_class_field(object, record.ty, field, exp.ty);
        }
        let ty = self.mono(record.ty);
        let index = self.monos.field_index(record.ty, label, self.frame.subst);
        self.field(&value, ty, index)
    }

    fn while_loop(&mut self, condition: &'p Exp, body: &'p Exp) -> Val {
        let [head, again, done] = [(); 3].map(|()| self.code.new_block());
        let runs_once = mem::replace(&mut self.frame.runs_once, false);
        self.code.jump(head, &[]);
        self.code.start(head);
        self.branch(condition, again, done);
        self.code.start(again);
        self.value(body);
        self.code.jump(head, &[]);
        self.frame.runs_once = runs_once;
        self.code.start(done);
        self.unit()
    }

    fn raise(&mut self, exception: &'p Exp, exp: &Exp) {
        let value = self.value(exception);
        let exception = self.word(value);
        self.code.effect(Op::MarkRaise(self.output.site(exp.span)));
        self.code.raise(exception);
    }

    fn handle(&mut self, body: &'p Exp, rules: &'p [Rule], dest: Dest) {
        let handler = self.code.function.add_block(&[Ty::Ref]);
        let outer = self.code.handler.replace(handler);
        let value = self.value(body);
        self.code.handler = outer;
        self.deliver(value, dest);

        let exception = self.code.start(handler)[0];
        // An exception that no rule matches goes on with the site that first raised it.
        self.match_rules(&[Val::word(exception)], rules, dest, |this| {
            this.code.aside(|code| code.raise(exception))
        });
    }
}
