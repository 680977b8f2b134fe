//! Chooses how the constructors of each datatype are told apart and where their arguments lie.

use std::rc::Rc;

use emlc_core::{ConId, Tables, Ty as CoreTy, TyConDef, TyConId, TyKind};
use emlc_ir::{Element, IMMEDIATE_LIMIT, Ty};
use smallvec::{SmallVec, smallvec};

use super::layout::Layout;
use super::{Mode, Mono, MonoKind, Monos, Subst, WordTypes};

/// The most words, with the tag, of a datatype that needs no object.
const MAX_TAGGED_WORDS: usize = 3;
/// The same where only one constructor has an argument, so that no word is ever idle in it.
const MAX_OPTIONAL_WORDS: usize = 4;

pub struct Datatype {
    pub form: Form,
    pub words: WordTypes,
    /// One for each constructor.
    pub variants: Vec<Variant>,
    /// How many constructors have an argument.
    pub carriers: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// The words of the only constructor's argument.
    Transparent,
    /// The words of the only argument. The other constructors are immediates in this word.
    Niche(usize),
    /// The constructor's number, then words that the arguments share. Enumerations have none.
    Tagged,
    /// An object that holds the argument, or the fields of an argument that is a record.
    /// Constructors without an argument are immediates.
    Boxed,
}

pub struct Variant {
    pub argument: Option<Mono>,
    /// Where each word of the argument lies, in a `Tagged` datatype.
    pub slots: SmallVec<[usize; 4]>,
}

fn constructors(tables: &Tables, tycon: TyConId) -> &[ConId] {
    match &tables.tycons[tycon].def {
        TyConDef::Data { constructors, .. } => constructors,
        _ => unreachable!("only a datatype has constructors"),
    }
}

/// How arrays store a datatype, if none of its constructors has an argument.
pub(super) fn enumeration_element(tables: &Tables, tycon: TyConId) -> Option<Element> {
    let constructors = constructors(tables, tycon);
    let element = if constructors.len() <= 256 { Element::U8 } else { Element::U32 };
    constructors.iter().all(|&con| tables.cons[con].argument.is_none()).then_some(element)
}

/// Whether `ty` holds `tycon` or a later datatype, other than through a function or an instance.
/// Every cycle of datatypes has such a step, and giving that datatype an object ends the cycle.
fn leads_forward(tables: &Tables, ty: CoreTy, tycon: TyConId) -> bool {
    let mut pending = vec![ty];
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some(ty) = pending.pop() {
        match tables.types.kind(ty) {
            TyKind::Con(other, _)
                if *other >= tycon
                    && matches!(tables.tycons[*other].def, TyConDef::Data { .. }) =>
            {
                return true;
            }
            TyKind::Con(..) | TyKind::Record(_) if seen.insert(ty) => {
                pending.extend(tables.types.children(ty));
            }
            _ => {}
        }
    }
    false
}

impl Monos<'_> {
    fn needs_object(&self, tycon: TyConId) -> bool {
        let tables = self.tables;
        let mut arguments =
            constructors(tables, tycon).iter().filter_map(|&con| tables.cons[con].argument);
        // An object's layout needs no look inside it, which lets an abandoned attempt wind down.
        let boxes_all = self.mode != Mode::Specialised || self.limits.is_abandoned();
        arguments.any(|ty| boxes_all || leads_forward(tables, ty, tycon))
    }

    pub(super) fn datatype_layout(&mut self, mono: Mono, tycon: TyConId) -> Layout {
        if let Some(element) = enumeration_element(self.tables, tycon) {
            return Layout::scalar(element);
        }
        let constructors = constructors(self.tables, tycon);
        let all_carry = constructors.iter().all(|&con| self.tables.cons[con].argument.is_some());
        let boxed = Layout { niche: all_carry.then_some(0), ..Layout::objects(1) };
        if self.datatypes[mono].is_none() && self.needs_object(tycon) {
            return boxed;
        }
        let datatype = self.datatype(mono);
        let plain = Layout { words: datatype.words.clone(), ..Layout::default() };
        match (datatype.form, datatype.variants[0].argument) {
            (Form::Boxed, _) => boxed,
            (Form::Transparent, Some(argument)) => {
                let inner = self.layout(argument);
                Layout { niche: inner.niche, narrow: inner.narrow, ..plain }
            }
            _ => plain,
        }
    }

    pub fn datatype(&mut self, mono: Mono) -> Rc<Datatype> {
        if let Some(datatype) = &self.datatypes[mono] {
            return datatype.clone();
        }
        let MonoKind::Data(tycon, args) = self.kind(mono).clone() else {
            unreachable!("only a datatype has constructors")
        };
        let mut variants = self.variants(tycon, &args);
        let carriers = variants.iter().filter(|variant| variant.argument.is_some()).count();
        let (form, words) = self.choose_form(tycon, &mut variants, carriers);
        let datatype = Rc::new(Datatype { form, words, variants, carriers });
        self.datatypes[mono] = Some(datatype.clone());
        datatype
    }

    fn variants(&mut self, tycon: TyConId, args: &[Mono]) -> Vec<Variant> {
        let tables = self.tables;
        let subst = self.extend(Subst::EMPTY, &tables.tycons[tycon].params, args.into());
        let variant = |&con: &ConId| {
            let argument = tables.cons[con].argument.map(|ty| self.convert(ty, subst));
            Variant { argument, slots: SmallVec::new() }
        };
        constructors(tables, tycon).iter().map(variant).collect()
    }

    fn choose_form(
        &mut self,
        tycon: TyConId,
        variants: &mut [Variant],
        carriers: usize,
    ) -> (Form, WordTypes) {
        let boxed = (Form::Boxed, smallvec![Ty::Ref]);
        if carriers > 0 && self.mode != Mode::Specialised {
            return boxed;
        }
        let needs_object = self.needs_object(tycon);
        if carriers == 1
            && variants.len() <= IMMEDIATE_LIMIT as usize
            && let Some(argument) = variants.iter().find_map(|variant| variant.argument)
        {
            let inner = self.layout(argument);
            let is_object = inner.niche.is_some() && inner.words.len() == 1;
            match inner.niche {
                _ if needs_object && !is_object => return boxed,
                _ if variants.len() == 1 => return (Form::Transparent, inner.words.clone()),
                Some(word) => return (Form::Niche(word), inner.words.clone()),
                None => {}
            }
        }
        if needs_object {
            return boxed;
        }
        let words = self.share_words(variants);
        let limit = if carriers == 1 { MAX_OPTIONAL_WORDS } else { MAX_TAGGED_WORDS };
        if words.len() <= limit { (Form::Tagged, words) } else { boxed }
    }

    /// Gives each word of each argument a slot of its type after the tag.
    fn share_words(&mut self, variants: &mut [Variant]) -> WordTypes {
        let mut words: WordTypes = smallvec![Ty::Int];
        for variant in variants {
            let Some(argument) = variant.argument else { continue };
            for ty in self.words(argument) {
                let is_free = |slot: &usize| words[*slot] == ty && !variant.slots.contains(slot);
                let slot = (1..words.len()).find(is_free).unwrap_or(words.len());
                if slot == words.len() {
                    words.push(ty);
                }
                variant.slots.push(slot);
            }
        }
        words
    }
}
