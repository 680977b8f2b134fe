//! Ordering specifications so that each comes after those that it mentions.

/// The strongly connected components of a graph, each after those that it has edges to. Nodes
/// otherwise keep their order.
pub fn groups(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut search = Search {
        edges,
        states: vec![State::New; edges.len()],
        stack: Vec::new(),
        groups: Vec::new(),
    };
    (0..edges.len()).for_each(|node| _ = search.visit(node));
    search.groups
}

#[derive(Clone, Copy)]
enum State {
    New,
    /// At this depth.
    Stacked(usize),
    Done,
}

struct Search<'e> {
    edges: &'e [Vec<usize>],
    states: Vec<State>,
    stack: Vec<usize>,
    groups: Vec<Vec<usize>>,
}

impl Search<'_> {
    /// Gives the least depth of the stack that `node` reaches.
    fn visit(&mut self, node: usize) -> usize {
        let depth = match self.states[node] {
            State::Stacked(depth) => return depth,
            State::Done => return usize::MAX,
            State::New => self.stack.len(),
        };
        self.states[node] = State::Stacked(depth);
        self.stack.push(node);
        let lowest =
            self.edges[node].iter().fold(depth, |lowest, &next| lowest.min(self.visit(next)));
        if lowest == depth {
            let mut group = self.stack.split_off(depth);
            group.iter().for_each(|&member| self.states[member] = State::Done);
            group.sort_unstable();
            self.groups.push(group);
        }
        lowest
    }
}
