//! Writing the types of one specification, by the names that they have at its place.

use emlc_core::show::Printer;
use emlc_core::{Ty, TyConId, TyParamId, Variance};

use super::expansion::{Expansion, parts};
use super::names::Entity;
use super::scope::Writer;

/// The texts of types that share their variables.
pub struct Texts {
    /// `'a `, `('a, 'b) ` or nothing.
    pub params: String,
    pub types: Vec<String>,
    /// The `where` clause of the parameters, after a space, or nothing.
    pub constraints: String,
}

impl Writer<'_, '_> {
    pub fn texts(&mut self, params: &[TyParamId], variances: &[Variance], types: &[Ty]) -> Texts {
        self.spell_types(params, variances, types, None, None)
    }

    /// Puts a `#` on the part that `owner`, a list of child indices, leads to. The definition of
    /// the match type `defined`, in parentheses, comes after `types`.
    pub fn spell_types(
        &mut self,
        params: &[TyParamId],
        variances: &[Variance],
        types: &[Ty],
        owner: Option<&[usize]>,
        defined: Option<TyConId>,
    ) -> Texts {
        let mut mentioned = Vec::new();
        self.mentions_of_bounds(params, &mut mentioned);
        types.iter().for_each(|&ty| self.mentions(ty, &mut mentioned));
        defined.iter().for_each(|&tycon| self.mentions_of_definition(tycon, &mut mentioned));
        let names: Vec<_> = mentioned.into_iter().map(|it| (it, self.name(it))).collect();

        let tables = &mut self.modules.world.tables;
        let sides: Vec<Ty> =
            tables.inequalities(params).iter().flat_map(|it| [it.sub, it.sup]).collect();
        let params = tables.param_types(params);
        let mut expansion = Expansion::new(tables, &[&params[..], &sides, types].concat());
        let [sides, mut types] = [&sides[..], types]
            .map(|all| all.iter().map(|&ty| expansion.expand(tables, ty)).collect::<Vec<_>>());
        types.extend(defined.map(|tycon| expansion.inline(tables, tycon, &params)));

        let inlined: Vec<Ty> = expansion.inlined.iter().flat_map(|it| parts(&it.1)).collect();
        let mut printer = Printer::new(tables, &[&params[..], &sides, &types, &inlined].concat());
        printer.longest = usize::MAX;
        for (entity, name) in names {
            match entity {
                Entity::Tycon(tycon) => printer.tycon_names.insert(tycon, name),
                Entity::Class(class) => printer.class_names.insert(class, name),
                _ => None,
            };
        }
        let params = parameter_list(&mut printer, &params, variances);
        expansion.teach(&mut printer);
        let constraints = where_clause(&mut printer, &sides);
        let print = |&ty: &Ty| {
            let (mut text, marked) = printer.print_marking(ty, owner.unwrap_or_default());
            text.insert_str(marked.start, if owner.is_some() { "#" } else { "" });
            text
        };
        Texts { params, types: types.iter().map(print).collect(), constraints }
    }
}

fn parameter_list(printer: &mut Printer, params: &[Ty], variances: &[Variance]) -> String {
    let mark = |index| match variances.get(index) {
        Some(Variance::Covariant) => "+",
        Some(Variance::Contravariant) => "-",
        _ => "",
    };
    let marked = |(at, &param): (usize, &Ty)| format!("{}{}", mark(at), printer.print(param));
    match &params.iter().enumerate().map(marked).collect::<Vec<_>>()[..] {
        [] => String::new(),
        [only] => format!("{only} "),
        all => format!("({}) ", all.join(", ")),
    }
}

/// `sides` holds each subtype, then its supertype.
fn where_clause(printer: &mut Printer, sides: &[Ty]) -> String {
    let texts: Vec<String> = sides.iter().map(|&side| printer.print(side)).collect();
    let mut pairs = texts.chunks(2).peekable();
    let mut bounds = Vec::new();
    while let Some([sub, sup]) = pairs.next() {
        let converse = pairs.next_if(|next| (&next[0], &next[1]) == (sup, sub));
        bounds.push(format!("{sub} {} {sup}", if converse.is_some() { "=:=" } else { "<:" }));
    }
    if bounds.is_empty() { String::new() } else { format!(" where {}", bounds.join(", ")) }
}
