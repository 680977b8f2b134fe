//! The stack of environments that are in scope. A copy of it is free.

use std::rc::Rc;

use emlc_syntax::{Name, Span};

use super::derive::{Derivable, Deriver};
use super::entries::{TypeName, Value};
use super::env::{Basis, Entry, Env, Functor, Module, Signature, Slot, Structure};
use crate::errors::rules::HidingCause;

#[derive(Clone, Default)]
pub struct Scopes {
    /// What is built in. It lies under every scope.
    pub base: Module,
    top: Frame,
    /// While a closure is made: the depth of its first frame, and what has been found below that.
    capture: Option<(usize, Env)>,
    /// Shadowed bindings that named classes or extensible functions.
    pub shadowed: Vec<Module>,
    /// Such bindings, once it is known what put them out of scope, until their unit ends.
    pub lost: Vec<Lost>,
}

#[derive(Clone, Default)]
struct Frame {
    env: Env,
    depth: usize,
    /// Whether the frames below it are out of sight.
    is_floor: bool,
    below: Option<Rc<Frame>>,
}

#[derive(Clone)]
pub struct Lost {
    pub env: Module,
    pub cause: HidingCause,
    pub span: Span,
}

impl Scopes {
    pub fn new(base: Env) -> Scopes {
        Scopes { base: Module::new(base), ..Scopes::default() }
    }

    pub fn push(&mut self) {
        let frame = Frame { depth: self.top.depth + 1, ..Frame::default() };
        self.top.below = Some(Rc::new(std::mem::replace(&mut self.top, frame)));
    }

    pub fn pop(&mut self) -> Env {
        let below = Rc::unwrap_or_clone(self.top.below.take().expect("every pop follows a push"));
        std::mem::replace(&mut self.top, below).env
    }

    /// As `push`, but only `env` and what is built in can be seen.
    pub fn enter(&mut self, env: &Env) {
        self.push();
        (self.top.env, self.top.is_floor) = (env.clone(), true);
    }

    pub fn top(&mut self) -> &mut Env {
        &mut self.top.env
    }

    pub fn start_capture(&mut self) {
        self.capture = Some((self.top.depth + 1, Env::default()));
    }

    /// The outer bindings that were looked up since `start_capture`.
    pub fn finish_capture(&mut self) -> Module {
        let env = self.capture.take().map(|capture| capture.1).unwrap_or_default();
        Module::new(Env { is_broken: self.is_broken(), ..env })
    }

    /// Every binding that is in sight, but for those that are built in.
    pub fn snapshot(&self) -> Module {
        let visible: Vec<_> = self.visible_frames().collect();
        let mut all = Env::default();
        visible.iter().rev().for_each(|frame| absorb(&mut all, &frame.env, &mut Vec::new()));
        Module::new(all)
    }

    pub fn find<T: Derivable>(&mut self, deriver: &mut Deriver, name: &Name) -> Option<T> {
        let found =
            self.visible_frames().find_map(|it| Some((it.depth, T::map(&it.env).get(name)?)));
        let Some((depth, slot)) = found else { return self.base.known(name).cloned() };
        let entry = deriver.fill(slot, name)?;
        if let Some((start, captured)) = &mut self.capture
            && depth < *start
            && !captured.has::<T>(name)
        {
            captured.insert(name.clone(), entry.clone());
        }
        Some(entry)
    }

    fn visible_frames(&self) -> impl Iterator<Item = &Frame> {
        std::iter::successors(Some(&self.top), |it| it.below.as_deref().filter(|_| !it.is_floor))
    }

    /// The environments in sight, from the innermost out.
    pub fn visible(&self) -> impl Iterator<Item = &Env> {
        self.visible_frames().map(|frame| &frame.env).chain([&*self.base])
    }

    /// Every frame, even those that are out of sight for now.
    pub fn frames(&self) -> impl Iterator<Item = &Env> {
        std::iter::successors(Some(&self.top), |it| it.below.as_deref()).map(|frame| &frame.env)
    }

    pub fn is_broken(&self) -> bool {
        self.visible().any(|env| env.is_broken)
    }

    pub fn bind<T: Entry>(&mut self, name: Name, entry: T) {
        if let Some(old) = self.top.env.insert(name.clone(), entry) {
            note_shadowed(&name, &old, &mut self.shadowed);
        }
    }

    /// Binds every name of `env`, which is not derived.
    pub fn open(&mut self, env: &Env) {
        absorb(&mut self.top.env, env, &mut self.shadowed);
    }

    /// Ends `local hidden in shown end`, whose two frames are on top.
    pub fn end_local(&mut self, span: Span) {
        let (shown, hidden) = (self.pop(), self.pop());
        self.open(&shown);
        self.lose(hidden, HidingCause::Local, span);
    }

    pub fn lose(&mut self, env: Env, cause: HidingCause, span: Span) {
        if env.objects.any {
            self.lost.push(Lost { env: Module::new(env), cause, span });
        }
    }

    /// Blames the declaration at `span` for what has just been shadowed.
    pub fn blame_shadowing(&mut self, span: Span) {
        let cause = HidingCause::Shadowing;
        self.lost.extend(self.shadowed.drain(..).map(|env| Lost { env, cause, span }));
    }
}

fn absorb(env: &mut Env, newer: &Env, shadowed: &mut Vec<Module>) {
    absorb_each::<Value>(env, newer, shadowed);
    absorb_each::<TypeName>(env, newer, shadowed);
    absorb_each::<Structure>(env, newer, shadowed);
    absorb_each::<Signature>(env, newer, shadowed);
    absorb_each::<Functor>(env, newer, shadowed);
    absorb_each::<Basis>(env, newer, shadowed);
    env.objects.add(newer.objects);
    env.is_broken |= newer.is_broken;
    env.has_library |= newer.has_library;
}

fn absorb_each<T: Entry>(env: &mut Env, newer: &Env, shadowed: &mut Vec<Module>) {
    let is_same = |a: &Slot<T>, b: &Slot<T>| match (a, b) {
        (Slot::Known(a), Slot::Known(b)) => a.is_same_binding(b),
        (Slot::In(a), Slot::In(b)) => a == b,
        _ => false,
    };
    T::map_mut(env).absorb(T::map(newer), is_same, |name, old| note_shadowed(name, old, shadowed));
}

fn note_shadowed<T: Entry>(name: &Name, old: &Slot<T>, shadowed: &mut Vec<Module>) {
    if let Some(old) = old.known().filter(|old| old.objects().any) {
        let mut lost = Env::default();
        lost.insert(name.clone(), old.clone());
        shadowed.push(Module::new(lost));
    }
}
