//! Equality, specialised to each type.

use emlc_ir::{Binary, Block, Call, Callee, Exit, FuncId, Import, Op, Operand, Ty};

use crate::lowerer::Lowerer;
use crate::types::{Family, Form, Mode, Mono, MonoKind};
use crate::value::{Val, Words};

/// The runtime's comparison of any two objects, by their headers.
const UNIFORM_EQUALITY: &str = "eml_equal";

/// How to compare two values.
enum Comparison {
    Done(Operand),
    Call(Call),
}

impl Lowerer<'_> {
    pub fn equal(&mut self, left: Val, right: Val, ty: Mono) -> Operand {
        match self.comparison(left, right, ty) {
            Comparison::Done(truth) => truth,
            Comparison::Call(call) => self.code.call(call, &[Ty::Int])[0],
        }
    }

    fn comparison(&mut self, left: Val, right: Val, ty: Mono) -> Comparison {
        if self.monos.number_element(ty).is_some_and(|element| element.ty() == Ty::Int) {
            let [left, right] = [left, right].map(|side| self.unboxed(side, Ty::Int));
            return Comparison::Done(self.code.binary(Binary::Eq, left, right));
        }
        let (left, right) = (self.words(left), self.words(right));
        let form = match self.monos.kind(ty) {
            MonoKind::Data(..) => Some(self.monos.datatype(ty).form),
            _ => None,
        };
        let has_identity = matches!(self.monos.kind(ty), MonoKind::Cell(_) | MonoKind::Array(_));
        let either =
            |word: usize, test: &dyn Fn(Operand) -> bool| test(left[word]) || test(right[word]);
        let is_immediate = |word| matches!(word, Operand::Immediate(_));
        let truth = match (&self.code.types_of(&left)[..], form) {
            ([], _) => Operand::Int(1),
            ([Ty::Int], _) => self.code.binary(Binary::Eq, left[0], right[0]),
            ([Ty::Ref], _) if either(0, &is_immediate) => {
                self.code.binary(Binary::Same, left[0], right[0])
            }
            _ if has_identity => self.code.binary(Binary::Same, left[0], right[0]),
            (_, Some(Form::Niche(word))) if either(word, &is_immediate) => {
                self.code.binary(Binary::Same, left[word], right[word])
            }
            _ if self.monos.mode != Mode::Specialised => {
                let (symbol, params) = (UNIFORM_EQUALITY.into(), vec![Ty::Ref; 2]);
                let import = self.output.import(Import { symbol, params, result: Some(Ty::Int) });
                self.code.op(Ty::Int, Op::CallImport(import, vec![left[0], right[0]]))
            }
            _ => {
                let callee = Callee::Direct(self.equality_function(ty));
                let args = left.into_iter().chain(right).collect();
                return Comparison::Call(Call { callee, args, site: None });
            }
        };
        Comparison::Done(truth)
    }

    fn equality_function(&mut self, ty: Mono) -> FuncId {
        if let Some(&id) = self.equalities.get(&ty) {
            return id;
        }
        let name = match self.monos.kind(ty) {
            &MonoKind::Data(tycon, _) => {
                let depth = self.monos.depth(&[ty]);
                self.growth.note(Family::Equality(tycon), depth, &mut self.monos.limits);
                self.tables.tycons[tycon].name.as_str()
            }
            MonoKind::Vector(_) if ty == Mono::STRING => "string",
            MonoKind::Vector(_) => "vector",
            _ => "record",
        };
        let params = self.monos.words(ty).repeat(2);
        let id = self.declare(format!("equal.{name}"), &params, &[Ty::Int]);
        self.equalities.insert(ty, id);
        self.write_later(id, move |this, params| this.write_equality(&params, ty));
        id
    }

    fn write_equality(&mut self, params: &[Operand], ty: Mono) {
        let (left, right) = params.split_at(params.len() / 2);
        let [no, yes] = [0, 1].map(|truth| {
            self.code.aside(|code| code.exit(Exit::Return(vec![Operand::Int(truth)])))
        });
        if self.code.types_of(left) == [Ty::Ref] {
            let is_same = self.code.binary(Binary::Same, left[0], right[0]);
            self.code.leave_if(is_same, yes);
        }
        match self.monos.kind(ty) {
            MonoKind::Data(..) => self.compare_constructors(left, right, ty, [no, yes]),
            MonoKind::Vector(_) => self.compare_elements(left, right, ty, [no, yes]),
            _ => {
                let [left, right] = [left, right].map(|words| Val::Words(words.into()));
                self.return_equal_parts(left, right, ty, no);
            }
        }
    }

    /// Compares a record field by field. The last comparison is a tail call, so that a list takes
    /// no stack.
    fn return_equal_parts(&mut self, left: Val, right: Val, ty: Mono, no: Block) {
        let mut parts = vec![(left, right, ty)];
        if let MonoKind::Record { fields, .. } = self.monos.kind(ty).clone()
            && !fields.is_empty()
        {
            let [left, right] = [&parts[0].0, &parts[0].1].map(|side| self.fields(side, ty));
            let pairs = left.into_iter().zip(right).zip(fields.iter());
            parts = pairs.map(|((left, right), &ty)| (left, right, ty)).collect();
        }
        // Numbers go first: they are the cheapest way to find a difference.
        parts.sort_by_key(|part| self.monos.words(part.2).contains(&Ty::Ref));
        let last = parts.pop().expect("there is a part");
        for (left, right, ty) in parts {
            let is_equal = self.equal(left, right, ty);
            self.code.require(is_equal, no);
        }
        let exit = match self.comparison(last.0, last.1, last.2) {
            Comparison::Done(truth) => Exit::Return(vec![truth]),
            Comparison::Call(call) => Exit::TailCall(call),
        };
        self.code.exit(exit);
    }

    fn compare_constructors(
        &mut self,
        left: &[Operand],
        right: &[Operand],
        ty: Mono,
        [no, yes]: [Block; 2],
    ) {
        let datatype = self.monos.datatype(ty);
        let [left, right] = [left, right].map(|words| Val::Words(Words::from(words)));
        let arms: Vec<_> = (0..datatype.variants.len() as i64)
            .map(|index| (index, self.code.new_block()))
            .collect();
        self.switch_on_constructor(left.clone(), ty, arms.clone(), no);
        for ((index, block), variant) in arms.into_iter().zip(&datatype.variants) {
            self.code.start(block);
            let alike = if variant.argument.is_some() { self.code.new_block() } else { yes };
            self.switch_on_constructor(right.clone(), ty, vec![(index, alike)], no);
            let Some(argument) = variant.argument else { continue };
            self.code.start(alike);
            let [left, right] = [&left, &right]
                .map(|side| self.constructor_argument(side.clone(), ty, index as usize));
            self.return_equal_parts(left, right, argument, no);
        }
    }

    fn compare_elements(
        &mut self,
        left: &[Operand],
        right: &[Operand],
        ty: Mono,
        [no, yes]: [Block; 2],
    ) {
        let [length, other_length] = [left, right].map(|side| self.length(side, ty));
        let is_as_long = self.code.binary(Binary::Eq, length, other_length);
        self.code.require(is_as_long, no);
        let head = self.code.function.add_block(&[Ty::Int]);
        self.code.jump(head, &[Operand::Int(0)]);
        let index = self.code.start(head)[0];
        let has_more = self.code.binary(Binary::Less, index, length);
        self.code.require(has_more, yes);
        let [left, right] = [left, right].map(|side| self.element(side, ty, index));
        let is_equal = self.equal(left, right, self.monos.content(ty));
        self.code.require(is_equal, no);
        let next = self.code.with_constant(Binary::Add, index, 1);
        self.code.jump(head, &[next]);
    }
}
