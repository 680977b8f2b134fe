//! Reducing match types and the operations on singletons.

use emlc_core::{
    ClassId, MatchRule, MatchType, Operation, Singleton, Ty, TyConDef, TyKind, TyParamId, Types,
    is_tuple,
};

use crate::solver::Solver;
use crate::state::{Halt, Obstacle, Reductions};

/// How many reductions may lead to one another, and how many one question may take in all.
const LONGEST_CHAIN: usize = 1000;
const FUEL: u32 = 200_000;

impl Solver<'_> {
    /// `ty`, reduced until its head is no match type or operation.
    pub fn reduce(&mut self, mut ty: Ty) -> Result<Ty, Halt> {
        let start = self.state.reductions.chain.len();
        if start == 0 {
            if let Some((key, chain)) = &self.state.reductions.endless
                && self.cache_key(ty).as_ref() == Some(key)
            {
                return Err(Halt::Diverges(chain.clone()));
            }
            self.state.reductions.spent = 0;
            self.state.reductions.stuck.clear();
        }
        let result = loop {
            if !self.tables.is_computed(ty) {
                break Ok(ty);
            }
            let Reductions { chain, spent, stuck, .. } = &mut self.state.reductions;
            if let Some(&obstacle) = stuck.get(&ty) {
                break Err(Halt::Stuck(ty, obstacle));
            }
            chain.push(ty);
            *spent += 1;
            if chain.len() > LONGEST_CHAIN || *spent > FUEL {
                break Err(Halt::Diverges(chain.clone()));
            }
            match self.step(ty) {
                Ok(next) => ty = next,
                Err(halt) => break Err(halt),
            }
        };
        self.state.reductions.chain.truncate(start);
        if let Err(Halt::Diverges(chain)) = &result
            && start == 0
            && chain.len() > LONGEST_CHAIN
        {
            self.state.reductions.endless =
                self.cache_key(chain[0]).map(|key| (key, chain.clone()));
        }
        result
    }

    /// `ty` with everything in it reduced that can be.
    pub fn normalise(&mut self, ty: Ty) -> Result<Ty, Halt> {
        let tables = &*self.tables;
        let Reductions { chain, stuck, .. } = &self.state.reductions;
        let is_known = !chain.is_empty() && stuck.contains_key(&ty);
        if is_known || !tables.types.any(ty, |part, _| tables.is_computed(part)) {
            return Ok(ty);
        }
        let ty = match self.reduce(ty) {
            Err(Halt::Stuck(stuck, obstacle)) => {
                self.state.reductions.stuck.insert(stuck, obstacle);
                return Ok(stuck);
            }
            reduced => reduced?,
        };
        self.state.reductions.chain.push(ty);
        let normal = self.normalise_children(ty);
        self.state.reductions.chain.pop();
        normal
    }

    pub fn normalise_arguments(&mut self, ty: Ty) -> Ty {
        self.normalise_children(ty).unwrap_or(ty)
    }

    fn normalise_children(&mut self, ty: Ty) -> Result<Ty, Halt> {
        let children =
            self.tables.types.children(ty).into_iter().map(|child| self.normalise(child));
        let children: Vec<Ty> = children.collect::<Result<_, _>>()?;
        Ok(self.tables.types.with_children(ty, &children))
    }

    fn step(&mut self, ty: Ty) -> Result<Ty, Halt> {
        let mut open = None;
        self.tables.types.any(ty, |part, kind| {
            open = matches!(kind, TyKind::Unknown(_) | TyKind::Error).then_some(part);
            open.is_some()
        });
        if let Some(open) = open {
            return self
                .tables
                .types
                .unknown(open)
                .map_or(Ok(Types::ERROR), |it| Err(Halt::Waiting(it)));
        }
        let ty = self.normalise_children(ty)?;
        let TyKind::Con(tycon, args) = self.tables.types.kind(ty).clone() else { return Ok(ty) };
        let info = &self.tables.tycons[tycon];
        let (params, definition) = match &info.def {
            TyConDef::Match(definition) => (info.params.clone(), definition.clone()),
            &TyConDef::Computed(operation) => {
                return self.compute(operation, &args).ok_or(Halt::Stuck(ty, Obstacle::Operands));
            }
            _ => return Ok(ty),
        };
        let key = self.cache_key(ty);
        if let Some(&known) = key.as_ref().and_then(|key| self.state.reductions.cache.get(key)) {
            return Ok(known);
        }
        let definition = self.instance(&definition, &params, &args);
        let scrutinee = self.normalise(definition.scrutinee)?;
        let (index, bound) = self
            .select_rule(scrutinee, &definition.rules)?
            .map_err(|obstacle| Halt::Stuck(ty, obstacle))?;
        let rule = &definition.rules[index];
        // An instance vouches for the bounds of its own class, at unmarked parameters.
        let is_relied_on = self.tables.tycons[tycon].bound.is_some()
            || self.tables.class_of(rule.pattern).is_some_and(|it| !self.is_invariant(it));
        let is_binding = rule.binders.iter().any(|&it| self.tables.mentions(rule.body, it));
        let at_root = is_relied_on && is_binding && !self.state.sees_all;
        if !self.meets_class_bounds(rule.pattern, (&rule.binders, &bound), at_root) {
            let (pattern, span) = (rule.pattern, rule.span);
            return Err(Halt::Stuck(ty, Obstacle::Undecided { scrutinee, pattern, span }));
        }
        let body = self.tables.types.substitute(rule.body, &rule.binders, &bound);
        let Some(key) = key else { return Ok(body) };
        let normal = self.normalise(body)?;
        self.state.reductions.cache.insert(key, normal);
        Ok(normal)
    }

    /// Whether binders stand for types within the bounds that the classes in `pattern` give them. A
    /// rule counts on those, and a type that has no instance can break them.
    pub(crate) fn meets_class_bounds(
        &mut self,
        pattern: Ty,
        (binders, bound): (&[TyParamId], &[Ty]),
        at_root: bool,
    ) -> bool {
        let mut parts = Vec::new();
        self.tables.types.walk(pattern, |part, _| parts.push(part));
        let classes = parts.into_iter().skip(usize::from(!at_root));
        let bounds: Vec<[Ty; 2]> = classes.flat_map(|it| self.tables.class_bounds(it)).collect();
        bounds.into_iter().all(|sides| {
            let is_assumed =
                binders.iter().any(|&it| sides.iter().any(|&side| self.tables.mentions(side, it)));
            let [sub, sup] = sides.map(|it| self.tables.types.substitute(it, binders, bound));
            !is_assumed || self.subtype(sub, sup).is_ok()
        })
    }

    /// Bounds and equations depend on the place, so only a type without variables has a key.
    fn cache_key(&self, ty: Ty) -> Option<Vec<u32>> {
        let mut key = Vec::new();
        let is_unkeyed = self.tables.types.any(ty, |_, kind| {
            key.extend(match kind {
                TyKind::Con(tycon, _) => [0, tycon.as_u32()],
                TyKind::Class(class, _) => [1, class.as_u32()],
                TyKind::Record(fields) if is_tuple(fields) => [2, fields.len() as u32],
                _ => return true,
            });
            // A walk of a larger type skips what it has seen.
            key.len() > 120
        });
        (!is_unkeyed).then_some(key)
    }

    /// A match type at `args`. Its binders are new, so that none is confused with one in `args`.
    pub fn instance(
        &mut self,
        definition: &MatchType,
        params: &[TyParamId],
        args: &[Ty],
    ) -> MatchType {
        let scrutinee = self.tables.types.substitute(definition.scrutinee, params, args);
        let scrutinee = self.reveal(scrutinee);
        let rules = definition.rules.iter().map(|rule| {
            let is_clashing = rule
                .binders
                .iter()
                .any(|&it| args.iter().any(|&arg| self.tables.mentions(arg, it)));
            let fresh = |&old: &TyParamId| {
                let old = &self.tables.ty_params[old];
                self.tables.new_param(old.name.clone(), old.equality)
            };
            let binders = if is_clashing {
                rule.binders.iter().map(fresh).collect()
            } else {
                rule.binders.clone()
            };
            let (from, to) = (
                [params, &rule.binders].concat(),
                [args, &self.tables.param_types(&binders)].concat(),
            );
            let [pattern, body] = [rule.pattern, rule.body].map(|ty| {
                let ty = self.with_binders_apart(ty, args);
                self.tables.types.substitute(ty, &from, &to)
            });
            MatchRule {
                binders,
                pattern: self.reveal(pattern),
                body: self.reveal(body),
                span: rule.span,
            }
        });
        MatchType { scrutinee, rules: rules.collect() }
    }

    /// `ty` with new binders for those of its existentials that `args` mention, as they do when a
    /// match type recurs under one.
    fn with_binders_apart(&mut self, ty: Ty, args: &[Ty]) -> Ty {
        let mut old = Vec::new();
        self.tables.types.walk(ty, |_, kind| {
            if let TyKind::Exists(binders, _) = kind {
                old.extend(
                    binders
                        .iter()
                        .filter(|&&it| args.iter().any(|&arg| self.tables.mentions(arg, it))),
                );
            }
        });
        if old.is_empty() {
            return ty;
        }
        let fresh =
            |&it: &TyParamId| self.tables.new_param("".into(), self.tables.ty_params[it].equality);
        let new: Vec<TyParamId> = old.iter().map(fresh).collect();
        let renamed =
            |param: &TyParamId| old.iter().position(|it| it == param).map_or(*param, |at| new[at]);
        let own = self.tables.param_types(&new);
        let ty = self.tables.types.substitute(ty, &old, &own);
        self.tables.types.rewrite(ty, &mut |types, ty| match types.kind(ty).clone() {
            TyKind::Exists(binders, parts) => {
                types.add(TyKind::Exists(binders.iter().map(renamed).collect(), parts))
            }
            _ => ty,
        })
    }

    /// The rule that a type in normal form takes, and what that rule's binders stand for.
    pub fn select_rule(
        &mut self,
        scrutinee: Ty,
        rules: &[MatchRule],
    ) -> Result<Result<(usize, Vec<Ty>), Obstacle>, Halt> {
        if self.is_uninhabited(scrutinee) {
            return Ok(Err(Obstacle::Uninhabited(scrutinee)));
        }
        for (index, rule) in rules.iter().enumerate() {
            let pattern = self.normalise(rule.pattern)?;
            let is_binding =
                rule.binders.iter().any(|&binder| self.tables.mentions(rule.body, binder));
            if let Some(bound) = self.bind(scrutinee, pattern, &rule.binders, is_binding) {
                return Ok(Ok((index, bound)));
            } else if !self.may_skip(scrutinee, pattern, &rule.binders) {
                return Ok(Err(Obstacle::Undecided { scrutinee, pattern, span: rule.span }));
            }
        }
        Ok(Err(Obstacle::NoRule(scrutinee)))
    }

    /// What `binders` stand for, if that puts `ty` below `pattern`. If they are `exact`, they are
    /// never read from a bound, as a later instantiation could give others.
    pub fn bind(
        &mut self,
        ty: Ty,
        pattern: Ty,
        binders: &[TyParamId],
        exact: bool,
    ) -> Option<Vec<Ty>> {
        let mut found = vec![None; binders.len()];
        self.extract(ty, pattern, (binders, exact), &mut found);
        for (found, &binder) in found.iter_mut().zip(binders) {
            // It stood under an abstract type that turns out to ignore it.
            if self.state.sees_all && !self.tables.mentions(pattern, binder) {
                *found = Some(Types::UNIT);
            }
        }
        let bound: Vec<Ty> = found.into_iter().collect::<Option<_>>()?;
        let wants_equality = |param: TyParamId| self.tables.ty_params[param].equality;
        if binders.iter().zip(&bound).any(|(&binder, &ty)| {
            wants_equality(binder) && !self.tables.admits_equality(ty, &wants_equality)
        }) {
            return None;
        }
        let pattern = self.tables.types.substitute(pattern, binders, &bound);
        self.subtype(ty, pattern).is_ok().then_some(bound)
    }

    fn extract(
        &mut self,
        ty: Ty,
        pattern: Ty,
        (binders, exact): (&[TyParamId], bool),
        found: &mut [Option<Ty>],
    ) {
        let seen = match self.tables.types.kind(pattern).clone() {
            TyKind::Param(param) => {
                let index = binders.iter().position(|&binder| binder == param);
                return index.into_iter().for_each(|index| _ = found[index].get_or_insert(ty));
            }
            TyKind::Intersection(parts) => {
                return parts.iter().for_each(|&it| self.extract(ty, it, (binders, exact), found));
            }
            TyKind::Class(class, _) => self.read_ancestor(ty, class, exact),
            TyKind::Field(label, _)
                if !exact || self.atoms(ty).iter().all(|&it| self.tables.types.is_class(it)) =>
            {
                let field = self.field(ty, &self.tables.fields[label].name.clone());
                field.map(|field| self.tables.types.add(TyKind::Field(label, field.ty)))
            }
            _ => (self.tables.same_head(ty, pattern) && self.tables.is_injective(ty)).then_some(ty),
        };
        let Some(seen) = seen else { return };
        for (part, wanted) in self.tables.types.child_pairs(seen, pattern) {
            self.extract(part, wanted, (binders, exact), found);
        }
    }

    /// The least instantiation of `class` above `ty`. If it is to be `exact`, a variable among the
    /// parts of `ty` must not be able to give a lesser one.
    fn read_ancestor(&mut self, ty: Ty, class: ClassId, exact: bool) -> Option<Ty> {
        let mut atoms = self.atoms(ty);
        if exact
            && !self.is_invariant(class)
            && atoms.iter().any(|&it| !self.tables.types.is_class(it))
        {
            return None;
        }
        atoms.retain(|atom| !exact || self.tables.class_of(*atom).is_some());
        let all: Vec<Ty> =
            atoms.into_iter().filter_map(|atom| self.tables.as_ancestor(atom, class)).collect();
        all.iter()
            .copied()
            .find(|&least| !exact || all.iter().all(|&it| self.subtype(least, it).is_ok()))
    }

    fn compute(&mut self, operation: Operation, args: &[Ty]) -> Option<Ty> {
        let value = |&ty: &Ty| match self.tables.def(ty) {
            Some(TyConDef::Singleton(value)) => Some(*value),
            _ => None,
        };
        let result = match (operation, value(&args[0])?, value(&args[1])?) {
            (Operation::Eq, a, b) => Singleton::Bool(a == b),
            (Operation::Less, Singleton::Int(a), Singleton::Int(b)) => Singleton::Bool(a < b),
            (_, Singleton::Int(a), Singleton::Int(b)) => {
                // As `div` does, it rounds down.
                let quotient =
                    || a.checked_div(b).map(|it| it - i64::from(a % b != 0 && (a < 0) != (b < 0)));
                Singleton::Int(match operation {
                    Operation::Add => a.checked_add(b)?,
                    Operation::Sub => a.checked_sub(b)?,
                    Operation::Mul => a.checked_mul(b)?,
                    Operation::Div => quotient()?,
                    // The quotient may overflow, but the remainder does not.
                    _ if b == -1 => 0,
                    _ => a.wrapping_sub(quotient()?.wrapping_mul(b)),
                })
            }
            _ => return None,
        };
        Some(self.tables.singleton(result))
    }

    pub fn definition(&mut self, ty: Ty) -> Option<MatchType> {
        let TyKind::Con(tycon, args) = self.tables.types.kind(ty).clone() else { return None };
        let TyConDef::Match(definition) = &self.tables.tycons[tycon].def else { return None };
        Some(self.instance(&definition.clone(), &self.tables.tycons[tycon].params.clone(), &args))
    }
}
