//! Match types that have no name, which are written where they stand.
//!
//! Doing so can bring two variables of one name together, so a bound variable whose name is in use
//! gets another.

use emlc_core::show::Printer;
use emlc_core::{
    Equality, MatchRule, MatchType, Tables, Ty, TyConDef, TyConId, TyConInfo, TyKind, TyParamId,
};
use emlc_syntax::{Name, Span};
use rustc_hash::FxHashSet;

use super::names::is_nameless;

/// The types that a definition is made of.
pub fn parts(definition: &MatchType) -> impl Iterator<Item = Ty> {
    let rules = definition.rules.iter().flat_map(|rule| [rule.pattern, rule.body]);
    std::iter::once(definition.scrutinee).chain(rules)
}

/// Types made ready for a printer.
#[derive(Default)]
pub struct Expansion {
    /// A stand-in for each match type that is written in place. Inner ones come first.
    pub inlined: Vec<(TyConId, MatchType)>,
    /// The names of the variables in scope.
    in_use: FxHashSet<Name>,
}

impl Expansion {
    pub fn new(tables: &Tables, types: &[Ty]) -> Expansion {
        let (mut free, mut bound) = (FxHashSet::default(), FxHashSet::default());
        for &ty in types {
            tables.types.walk(ty, |_, kind| match kind {
                TyKind::Param(param) => _ = free.insert(*param),
                TyKind::Exists(binders, _) => bound.extend(binders.iter().copied()),
                _ => {}
            });
        }
        let in_use = free.difference(&bound).map(|&it| tables.ty_params[it].name.clone()).collect();
        Expansion { inlined: Vec::new(), in_use }
    }

    pub fn expand(&mut self, tables: &mut Tables, ty: Ty) -> Ty {
        let children = tables.types.children(ty);
        match tables.types.kind(ty).clone() {
            TyKind::Con(tycon, args) if is_nameless(tables, tycon) && tables.is_computed(ty) => {
                self.inline(tables, tycon, &args)
            }
            TyKind::Exists(binders, _) => {
                let (binders, children) = self.under(tables, &binders, &children);
                tables.types.add(TyKind::Exists(binders.into(), children.into()))
            }
            _ => {
                let children: Vec<Ty> =
                    children.iter().map(|&it| self.expand(tables, it)).collect();
                tables.types.with_children(ty, &children)
            }
        }
    }

    /// Expands `types`, in which `binders` are bound, and gives the binders that they then have.
    fn under(
        &mut self,
        tables: &mut Tables,
        binders: &[TyParamId],
        types: &[Ty],
    ) -> (Vec<TyParamId>, Vec<Ty>) {
        let outer = self.in_use.clone();
        let rename = |&binder: &TyParamId| {
            let (name, equality) =
                (tables.ty_params[binder].name.clone(), tables.ty_params[binder].equality);
            let is_free = name == "_" || self.in_use.insert(name.clone());
            tables.new_param(if is_free { name } else { Name::default() }, equality)
        };
        let renamed: Vec<TyParamId> = binders.iter().map(rename).collect();
        let args = tables.param_types(&renamed);
        let expand = |&ty: &Ty| {
            let ty = tables.types.substitute(ty, binders, &args);
            self.expand(tables, ty)
        };
        let types = types.iter().map(expand).collect();
        self.in_use = outer;
        (renamed, types)
    }

    /// A stand-in for the definition of `tycon` at `args`.
    pub fn inline(&mut self, tables: &mut Tables, tycon: TyConId, args: &[Ty]) -> Ty {
        let TyConInfo { def: TyConDef::Match(definition), params, .. } = &tables.tycons[tycon]
        else {
            return tables.types.con(tycon, args);
        };
        let (definition, params) = (definition.clone(), params.clone());
        let scrutinee = tables.types.substitute(definition.scrutinee, &params, args);
        let scrutinee = self.expand(tables, scrutinee);
        let rules = definition.rules.iter().map(|rule| {
            let sides =
                [rule.pattern, rule.body].map(|it| tables.types.substitute(it, &params, args));
            let (binders, sides) = self.under(tables, &rule.binders, &sides);
            MatchRule { binders, pattern: sides[0], body: sides[1], span: rule.span }
        });
        let definition = MatchType { scrutinee, rules: rules.collect() };
        let stand_in = tables.tycons.push(TyConInfo::new(
            Name::default(),
            Vec::new(),
            Equality::Never,
            TyConDef::Abstract { hides: None },
            Span::BUILTIN,
        ));
        self.inlined.push((stand_in, definition));
        tables.types.con(stand_in, &[])
    }

    /// Makes `printer` write each stand-in as its definition.
    pub fn teach(&self, printer: &mut Printer) {
        for (stand_in, MatchType { scrutinee, rules }) in &self.inlined {
            let scrutinee = printer.print(*scrutinee);
            let rule = |it: &MatchRule| {
                format!("{} => {}", printer.print(it.pattern), printer.print(it.body))
            };
            let rules: Vec<String> = rules.iter().map(rule).collect();
            let text = format!("(case {scrutinee} of {})", rules.join(" | "));
            printer.tycon_names.insert(*stand_in, text);
        }
    }
}
