//! The names that the whole standard library has, for suggestions when only a part is loaded.
//!
//! Each line is a letter for the namespace, a name, and perhaps the structure that holds it.

use emlc_syntax::Name;

use super::derive::Deriver;
use super::env::{Env, Module, Structure};
use crate::errors::names::Namespace;

const LETTERS: [(Namespace, &str); 5] = [
    (Namespace::Value, "v"),
    (Namespace::Type, "t"),
    (Namespace::Structure, "s"),
    (Namespace::Signature, "g"),
    (Namespace::Functor, "f"),
];

pub struct Listed<'t> {
    pub namespace: Namespace,
    pub name: &'t str,
    pub holder: Option<&'t str>,
}

pub fn write_catalogue(deriver: &mut Deriver, library: &Module) -> String {
    let mut text = lines(library, "");
    for (holder, structure) in deriver.all::<Structure>(library) {
        text += &lines(&structure.module, &format!(" {holder}"));
    }
    text
}

fn lines(env: &Env, suffix: &str) -> String {
    let names: [Vec<&Name>; 5] = [
        env.values.names().collect(),
        env.types.names().collect(),
        env.structures.names().collect(),
        env.signatures.names().collect(),
        env.functors.names().collect(),
    ];
    let all = LETTERS
        .iter()
        .zip(names)
        .flat_map(|(kind, names)| names.into_iter().map(|it| (kind.1, it)));
    all.flat_map(|(letter, name)| [letter, " ", name, suffix, "\n"]).collect()
}

pub fn read_catalogue(text: &str) -> impl Iterator<Item = Listed<'_>> {
    text.lines().filter_map(|line| {
        let mut words = line.split(' ');
        let letter = words.next()?;
        let namespace = LETTERS.iter().find(|it| it.1 == letter)?.0;
        Some(Listed { namespace, name: words.next()?, holder: words.next() })
    })
}
