//! Which of a signature's types are the same.

use emlc_core::TyConId;
use rustc_hash::FxHashMap;

/// The types that a signature's constraints make the same, until that is applied to its names.
pub struct Sharing {
    pub flexible: TyConId,
    pub merged: FxHashMap<TyConId, TyConId>,
}

impl Sharing {
    pub fn new(flexible: TyConId) -> Sharing {
        Sharing { flexible, merged: FxHashMap::default() }
    }

    pub fn representative(&mut self, tycon: TyConId) -> TyConId {
        let chain: Vec<TyConId> =
            std::iter::successors(Some(tycon), |it| self.merged.get(it).copied()).collect();
        let (&last, others) = chain.split_last().expect("it starts with `tycon`");
        self.merged.extend(others.iter().map(|&it| (it, last)));
        last
    }
}
