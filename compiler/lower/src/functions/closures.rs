//! Closures, for known functions that escape.
//!
//! A closure is a record of its code and its words. The code takes the closure and one argument.

use emlc_ir::{FuncId, Operand, Shape, ShapeId, Ty};

use super::Position;
use super::scopes::Content;
use crate::expression::Dest;
use crate::lowerer::Lowerer;
use crate::value::{Code, Holes, Known, Target, Template, Val};

impl<'p> Lowerer<'p> {
    pub fn closure(&mut self, function: &Val) -> Operand {
        let Val::Function(known) = function else { unreachable!("only a function has a closure") };
        let mut holes = Holes::default();
        let template = holes.general(function);
        let (code, shape) = match self.functions.closures.get(&template) {
            Some(&found) => found,
            None => self.new_closure_code(known, template, &holes.words),
        };
        holes.words.insert(0, Operand::Code(code));
        self.allocate(shape, holes.words)
    }

    fn new_closure_code(
        &mut self,
        known: &Known,
        template: Template,
        words: &[Operand],
    ) -> (FuncId, ShapeId) {
        let fields = std::iter::once(Ty::Int).chain(self.code.types_of(words)).collect();
        let shape = self.output.module.shapes.push(Shape { tag: 0, fields, mutable: false });
        let ty = known.ty;
        let (from, to) = self.monos.arrow(ty);
        let mut params = self.monos.argument_words(from);
        params.insert(0, Ty::Ref);
        let results = self.monos.words(to);
        let id = self.declare(self.closure_name(&known.target), &params, &results);
        self.functions.closures.insert(template.clone(), (id, shape));

        let (own_body, count) = (self.body_for_closure(known), words.len());
        self.write_later(id, move |this, params| {
            let words = this.read_fields(params[0], shape, 1..1 + count);
            let argument = this.receive(&params[1..], from);
            if let Some(code) = own_body {
                let depth = this.functions.scopes[code.scope].origin.depth;
                return this.write_lambda(code, words, vec![argument], depth);
            }
            let function = template.fill(&words);
            if let Some(result) = this.apply(function, ty, argument, Position::TAIL) {
                this.deliver(result, Dest::Return);
            }
        });
        (id, shape)
    }

    /// An anonymous function is seldom also called directly, so its closure's code is its body.
    fn body_for_closure(&self, known: &Known) -> Option<Code> {
        let Target::Lambda(code) = known.target else { return None };
        let is_anonymous =
            matches!(self.functions.scopes[code.scope].content, Content::Anonymous(_));
        (is_anonymous && self.arity(&known.target) == 1).then_some(code)
    }

    fn closure_name(&self, target: &Target) -> String {
        let tables = self.tables;
        let name = match target {
            Target::Lambda(code) => &self.code_name(*code),
            Target::Primitive(primitive) => primitive.name(),
            Target::Import(symbol) => symbol,
            Target::Constructor(con) => &tables.cons[*con].name,
            Target::Exception(exn) => &tables.exns[*exn].name,
            Target::Class(instance) => &tables.classes[self.classes.class(*instance)].name,
            Target::Extensible(generic) | Target::Super(generic, _) => {
                &tables.functions[self.dispatch.function(*generic)].name
            }
        };
        format!("{name}.closure")
    }
}
