//! The words that hold a value. They are the same in registers, in objects and in arrays.

use std::rc::Rc;

use emlc_ir::{Element, Ty};
use smallvec::{SmallVec, smallvec};

use super::{Mode, Mono, MonoKind, Monos};

/// The most words that a record may have and still need no object of its own.
const MAX_FLAT_RECORD: usize = 4;
/// The most words of a tuple that a call passes one by one.
const MAX_SPREAD_WORDS: usize = 16;

pub type WordTypes = SmallVec<[Ty; 4]>;

#[derive(Default)]
pub struct Layout {
    pub words: WordTypes,
    /// A word that always holds an object, so that an immediate there can mean something else.
    pub niche: Option<usize>,
    /// How an array stores the only word, if not in 64 bits.
    pub narrow: Option<Element>,
    /// For a record, the words of all its fields, whether it is flat or they lie in an object.
    pub contents: Vec<Ty>,
    /// Where each field of a record starts in `contents`, and then where they end.
    pub offsets: Vec<usize>,
    pub is_flat_record: bool,
}

impl Layout {
    pub(super) fn scalar(element: Element) -> Layout {
        Layout { words: smallvec![element.ty()], narrow: Some(element), ..Layout::default() }
    }

    pub(super) fn objects(count: usize) -> Layout {
        Layout { words: smallvec![Ty::Ref; count], niche: Some(0), ..Layout::default() }
    }
}

/// One of the sequences that make up an array or a vector. References and other words have a
/// sequence each, so that no element needs an object of its own.
pub struct Column {
    pub element: Element,
    /// Which words of each element lie side by side here.
    pub words: SmallVec<[usize; 4]>,
}

impl Column {
    pub fn stride(&self) -> i64 {
        self.words.len().max(1) as i64
    }
}

impl Monos<'_> {
    pub fn layout(&mut self, mono: Mono) -> Rc<Layout> {
        if let Some(layout) = &self.layouts[mono] {
            return layout.clone();
        }
        let layout = Rc::new(match self.kind(mono).clone() {
            MonoKind::Scalar(_) | MonoKind::Data(..) if self.mode == Mode::Described => {
                Layout::objects(1)
            }
            MonoKind::Scalar(element) => Layout::scalar(element),
            MonoKind::Record { fields, .. } => self.record_layout(&fields),
            MonoKind::Data(tycon, _) => self.datatype_layout(mono, tycon),
            MonoKind::Array(_) | MonoKind::Vector(_) => Layout::objects(self.columns(mono).len()),
            MonoKind::Arrow(..) | MonoKind::Cell(_) | MonoKind::Object => Layout::objects(1),
            MonoKind::Exact(..) => unreachable!("no value has the type of a type argument"),
        });
        self.layouts[mono] = Some(layout.clone());
        layout
    }

    pub fn words(&mut self, mono: Mono) -> WordTypes {
        self.layout(mono).words.clone()
    }

    fn record_layout(&mut self, fields: &[Mono]) -> Layout {
        let mut flat = Layout { offsets: vec![0], is_flat_record: true, ..Layout::default() };
        for &field in fields {
            let part = self.layout(field);
            flat.niche = flat.niche.or(part.niche.map(|word| flat.contents.len() + word));
            flat.narrow = flat.narrow.or(part.narrow);
            flat.contents.extend(&part.words);
            flat.offsets.push(flat.contents.len());
        }
        if self.mode != Mode::Specialised || flat.contents.len() > MAX_FLAT_RECORD {
            return Layout { contents: flat.contents, offsets: flat.offsets, ..Layout::objects(1) };
        }
        flat.words = flat.contents[..].into();
        flat.narrow = flat.narrow.filter(|_| flat.words.len() == 1);
        flat
    }

    /// The sequences of an array or vector type.
    pub fn columns(&mut self, sequence: Mono) -> SmallVec<[Column; 2]> {
        if self.mode == Mode::Described {
            let element = self.number_element(self.content(sequence)).unwrap_or(Element::Ref);
            return smallvec![Column { element, words: smallvec![0] }];
        }
        let layout = self.layout(self.content(sequence));
        let (references, others): (SmallVec<_>, SmallVec<_>) =
            (0..layout.words.len()).partition(|&word| layout.words[word] == Ty::Ref);
        let element = match layout.narrow {
            Some(element) => element,
            None if others.is_empty() => Element::U8,
            None if others.iter().all(|&word| layout.words[word] == Ty::Real) => Element::F64,
            None => Element::I64,
        };
        let mut columns = SmallVec::new();
        if !others.is_empty() || references.is_empty() {
            columns.push(Column { element, words: others });
        }
        if !references.is_empty() {
            columns.push(Column { element: Element::Ref, words: references });
        }
        columns
    }

    /// Whether a call that knows only this argument type passes the fields and not the record.
    pub fn is_spread(&mut self, mono: Mono) -> bool {
        self.mode == Mode::Specialised
            && matches!(self.kind(mono), MonoKind::Record { is_tuple: true, .. })
            && self.can_spread(mono)
    }

    pub fn can_spread(&mut self, record: Mono) -> bool {
        self.layout(record).contents.len() <= MAX_SPREAD_WORDS
    }

    /// The words in which such a call passes an argument.
    pub fn argument_words(&mut self, mono: Mono) -> WordTypes {
        if self.is_spread(mono) { self.layout(mono).contents[..].into() } else { self.words(mono) }
    }
}
