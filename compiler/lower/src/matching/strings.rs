//! Matches a string against constants: by its length, and then by the bytes that tell them apart.

use std::collections::BTreeMap;

use emlc_ir::{Binary, Block, Operand, Ty};

use crate::lowerer::Lowerer;
use crate::types::Mono;
use crate::value::Val;

/// The most bytes that are compared in line.
const MAX_INLINE_BYTES: usize = 4;

type Arms<'a> = Vec<(&'a [u8], Block)>;

impl Lowerer<'_> {
    /// The constants are distinct.
    pub(super) fn switch_on_string(&mut self, string: Operand, arms: Arms, default: Block) {
        let length = self.length(&[string], Mono::STRING);
        for (block, arms) in self.switch_on_key(length, arms, default, |text| text.len() as i64) {
            self.code.start(block);
            self.switch_on_bytes(string, arms, 0, default);
        }
    }

    fn switch_on_key<'a>(
        &mut self,
        on: Operand,
        arms: Arms<'a>,
        default: Block,
        key: impl Fn(&[u8]) -> i64,
    ) -> Vec<(Block, Arms<'a>)> {
        let mut groups: BTreeMap<i64, (Block, Arms)> = BTreeMap::new();
        for arm in arms {
            groups.entry(key(arm.0)).or_insert_with(|| (self.code.new_block(), vec![])).1.push(arm);
        }
        let cases = groups.iter().map(|(&key, group)| (key, group.0)).collect();
        self.code.switch(on, cases, Some(default));
        groups.into_values().collect()
    }

    /// The constants are as long as the string, and agree with one another before `from`.
    fn switch_on_bytes(&mut self, string: Operand, arms: Arms, from: usize, default: Block) {
        let (first, target) = arms[0];
        let differ = |&at: &usize| arms.iter().any(|arm| arm.0[at] != first[at]);
        let Some(at) = (from..first.len()).find(differ) else {
            self.require_string(string, first, default);
            return self.code.jump(target, &[]);
        };
        let byte = self.byte(string, at);
        for (block, arms) in self.switch_on_key(byte, arms, default, |text| text[at].into()) {
            self.code.start(block);
            self.switch_on_bytes(string, arms, at + 1, default);
        }
    }

    fn require_string(&mut self, string: Operand, text: &[u8], otherwise: Block) {
        if text.len() > MAX_INLINE_BYTES {
            let constant = Val::word(self.output.string(text));
            let is_equal = self.equal(Val::word(string), constant, Mono::STRING);
            return self.code.require(is_equal, otherwise);
        }
        for (at, &expected) in text.iter().enumerate() {
            let byte = self.byte(string, at);
            let is_equal = self.code.with_constant(Binary::Eq, byte, expected.into());
            self.code.require(is_equal, otherwise);
        }
    }

    fn byte(&mut self, string: Operand, at: usize) -> Operand {
        let byte = self.element(&[string], Mono::STRING, Operand::Int(at as i64));
        self.unboxed(byte, Ty::Int)
    }
}
