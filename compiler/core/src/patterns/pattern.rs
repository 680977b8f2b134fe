//! A pattern, as a tree of tests.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use emlc_syntax::Label;

use crate::ids::{ClassId, ConId, ExnId, FieldId, Ty};
use crate::typed::Const;
use crate::types::Types;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    Any,
    Node(Rc<Node>),
}

#[derive(Debug)]
pub struct Node {
    pub test: Test,
    /// Sorted, and none of them is `Any`.
    pub parts: Vec<(Part, Pattern)>,
    /// The static type of the position. It takes no part in equality.
    pub ty: Ty,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    /// So many curried arguments, labelled as a tuple's components: the root of a rule or a case.
    Arguments(usize),
    Record,
    Ref,
    Const(Const),
    Con(ConId),
    Exn(ExnId),
    Class(ClassId),
}

/// A step from a value to a value inside it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    Label(Label),
    /// Of a constructor, an exception or `ref`.
    Argument,
    Field(FieldId),
}

impl PartialEq for Node {
    fn eq(&self, other: &Node) -> bool {
        self.test == other.test && self.parts == other.parts
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.test.hash(state);
        self.parts.hash(state);
    }
}

impl Pattern {
    pub fn new(test: Test, ty: Ty, mut parts: Vec<(Part, Pattern)>) -> Pattern {
        parts.retain(|part| part.1.node().is_some());
        parts.sort_by(|a, b| a.0.cmp(&b.0));
        Pattern::Node(Rc::new(Node { test, parts, ty }))
    }

    pub fn arguments(arguments: Vec<Pattern>) -> Pattern {
        let test = Test::Arguments(arguments.len());
        let labels = (0..).map(|index| Part::Label(Label::of_index(index)));
        Pattern::new(test, Types::UNIT, labels.zip(arguments).collect())
    }

    pub fn node(&self) -> Option<&Node> {
        match self {
            Pattern::Any => None,
            Pattern::Node(node) => Some(node),
        }
    }

    /// The class or interface that it tests at its root.
    pub fn class(&self) -> Option<ClassId> {
        match self.node()?.test {
            Test::Class(class) => Some(class),
            _ => None,
        }
    }

    pub fn part(&self, part: &Part) -> &Pattern {
        self.node().map_or(&Pattern::Any, |node| node.part(part))
    }

    /// Calls `visit` on each node, parents first.
    pub fn walk<'p>(&'p self, visit: &mut impl FnMut(&'p Node)) {
        if let Some(node) = self.node() {
            visit(node);
            node.parts.iter().for_each(|part| part.1.walk(visit));
        }
    }

    /// The classes and interfaces that it tests, at any depth.
    pub fn classes(&self) -> Vec<ClassId> {
        let mut classes = Vec::new();
        self.walk(&mut |node| {
            if let Test::Class(class) = node.test {
                classes.push(class);
            }
        });
        classes
    }
}

impl Node {
    pub fn part(&self, part: &Part) -> &Pattern {
        match self.parts.binary_search_by(|entry| entry.0.cmp(part)) {
            Ok(index) => &self.parts[index].1,
            Err(_) => &Pattern::Any,
        }
    }
}
