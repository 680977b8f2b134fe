//! The stack of environments that are in scope.

use std::rc::Rc;

use emlc_syntax::Name;

use crate::env::{Entry, Env, Map};

pub struct Scopes<'a> {
    /// What is built in. It lies under every scope.
    base: Env<'a>,
    frames: Vec<Rc<Env<'a>>>,
    /// Frames below this one are out of sight.
    floor: usize,
    /// While a closure is made: its first frame, and what has been found below that.
    capture: Option<(usize, Env<'a>)>,
    /// Shadowed bindings that named classes or extensible functions.
    pub shadowed: Vec<Env<'a>>,
}

/// What `Scopes::leave` needs to bring back the scope that was left.
pub struct Floor(usize);

impl<'a> Scopes<'a> {
    pub fn new(base: Env<'a>) -> Scopes<'a> {
        Scopes { base, frames: Vec::new(), floor: 0, capture: None, shadowed: Vec::new() }
    }

    pub fn push(&mut self) {
        self.frames.push(Rc::default());
    }

    pub fn pop(&mut self) -> Rc<Env<'a>> {
        self.frames.pop().expect("every pop follows a push")
    }

    /// Starts a scope in which only `env` and what is built in can be seen.
    pub fn enter(&mut self, env: Rc<Env<'a>>) -> Floor {
        let outer = Floor(self.floor);
        self.floor = self.frames.len();
        self.frames.push(env);
        outer
    }

    pub fn leave(&mut self, outer: Floor) -> Rc<Env<'a>> {
        self.floor = outer.0;
        self.pop()
    }

    pub fn start_capture(&mut self) {
        self.capture = Some((self.frames.len(), Env::default()));
    }

    /// The outer bindings that were looked up since `start_capture`.
    pub fn finish_capture(&mut self) -> Rc<Env<'a>> {
        let mut env = self.capture.take().map(|capture| capture.1).unwrap_or_default();
        env.is_broken = self.is_broken();
        Rc::new(env)
    }

    /// Every binding that is in sight, but for those that are built in.
    pub fn snapshot(&mut self) -> Rc<Env<'a>> {
        let visible: Vec<_> = self.frames[self.floor..].to_vec();
        let shadowed = self.shadowed.len();
        self.push();
        visible.iter().for_each(|frame| self.open(frame));
        self.shadowed.truncate(shadowed);
        self.pop()
    }

    pub fn base(&self) -> &Env<'a> {
        &self.base
    }

    pub fn top(&mut self) -> &mut Env<'a> {
        Rc::make_mut(self.frames.last_mut().expect("declarations stand in some scope"))
    }

    pub fn find<T: Entry<'a>>(&mut self, name: &Name) -> Option<T> {
        let mut visible = self.frames.iter().enumerate().skip(self.floor).rev();
        let Some((depth, entry)) = visible.find_map(|(at, env)| Some((at, env.get::<T>(name)?)))
        else {
            return self.base.get(name).cloned();
        };
        if let Some((start, captured)) = &mut self.capture
            && depth < *start
        {
            captured.insert(name.clone(), entry.clone());
        }
        Some(entry.clone())
    }

    /// The environments in sight, from the innermost out.
    pub fn visible(&self) -> impl Iterator<Item = &Env<'a>> {
        self.frames[self.floor..].iter().rev().map(|env| &**env).chain([&self.base])
    }

    /// Every frame, even those that are out of sight for now.
    pub fn frames(&self) -> impl Iterator<Item = &Env<'a>> {
        self.frames.iter().map(|env| &**env)
    }

    pub fn is_broken(&self) -> bool {
        self.visible().any(|env| env.is_broken)
    }

    pub fn bind<T: Entry<'a>>(&mut self, name: Name, entry: T) {
        if let Some(old) = self.top().insert(name.clone(), entry)
            && old.objects().any
        {
            let mut lost = Env::default();
            lost.insert(name, old);
            self.shadowed.push(lost);
        }
    }

    /// Binds every name of `env`, as `open` does.
    pub fn open(&mut self, env: &Env<'a>) {
        self.bind_each(&env.values);
        self.bind_each(&env.types);
        self.bind_each(&env.structures);
        self.bind_each(&env.signatures);
        self.bind_each(&env.functors);
        self.bind_each(&env.bases);
        self.top().is_broken |= env.is_broken;
    }

    fn bind_each<T: Entry<'a>>(&mut self, map: &Map<T>) {
        T::map_mut(self.top()).reserve(map.len());
        map.iter().for_each(|(name, entry)| self.bind(name.clone(), entry.clone()));
    }
}
