//! Disjoint sets of numbers.

#[derive(Clone, Debug)]
pub struct Partition {
    parents: Vec<u32>,
}

impl Partition {
    pub fn new(count: usize) -> Partition {
        Partition { parents: (0..count as u32).collect() }
    }

    /// Adds a set with one new member.
    pub fn add(&mut self) -> usize {
        self.parents.push(self.parents.len() as u32);
        self.parents.len() - 1
    }

    /// The member that stands for this one's set.
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.parents[member] as usize != member {
            self.parents[member] = self.parents[self.parents[member] as usize];
            member = self.parents[member] as usize;
        }
        member
    }

    /// What stood for the first set stands for the union.
    pub fn unite(&mut self, first: usize, second: usize) {
        let (first, second) = (self.find(first), self.find(second));
        self.parents[second] = first as u32;
    }

    /// `find` of every member.
    pub fn into_roots(mut self) -> Vec<usize> {
        (0..self.parents.len()).map(|member| self.find(member)).collect()
    }
}
