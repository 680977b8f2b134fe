//! Code that folds any value into a word, so that a wrong one shows in the output.

use super::Generator;
use super::types::Type;

impl Generator {
    /// `value` is a variable or a part of one.
    pub fn digest(&mut self, value: &str, ty: &Type) -> String {
        self.cost += self.repeats * 5;
        match ty {
            Type::Scalar(scalar) => format!("({} {value})", scalar.digest),
            Type::Exception => format!("(digestException {value})"),
            Type::Tuple(_) | Type::Record(_) | Type::Of("ref", _) => {
                self.digest_all(&self.parts_of(value, ty))
            }
            Type::Of("option", element) => {
                format!("(case {value} of NONE => 0w9 | SOME it => {})", self.digest("it", element))
            }
            Type::Of(container, element) => {
                let structure = container[..1].to_uppercase() + &container[1..];
                let digest = self.repeated(5, |this| this.digest("it", element));
                format!(
                    "({structure}.foldl (fn (it : {element}, sum) => mix (sum, {digest})) 0w8 {value})"
                )
            }
            Type::Function(sides) if sides[0].any(&|part| *part == Type::parameter()) => {
                "0w10".into()
            }
            Type::Function(sides) => {
                let (argument, digest) = (self.literal(&sides[0], 0), self.digest("it", &sides[1]));
                format!(
                    "(if isAllowed () then case {value} {argument} of it : {} => {digest} else 0w11)",
                    sides[1]
                )
            }
            Type::Data(id, argument) => {
                format!("(digestData{id} ({value}{}))", self.inner_digest(argument.as_deref()))
            }
            Type::Class(id, argument) => {
                let argument = argument.as_deref().or(self.classes[*id].fixed_argument.as_ref());
                let inner = self.inner_digest(argument.cloned().as_ref());
                format!("(digestC{} ({value}{inner}))", self.root(*id))
            }
            Type::Wildcard(id) => format!("(digestC{} ({value}, fn _ => 0w12))", self.root(*id)),
            Type::Structural(id, _) => {
                let object = (value.to_string(), Type::Class(*id, None));
                self.digest_all(&[self.parts_of(value, ty), vec![object]].concat())
            }
            Type::Opaque(opaque) => match (&opaque.digest, &opaque.bound) {
                (Some(digest), _) => format!("({digest} {value})"),
                (None, Some(bound)) => self.digest(value, bound),
                (None, None) => "0w13".into(),
            },
        }
    }

    pub fn digest_all(&mut self, parts: &[(String, Type)]) -> String {
        let digests = parts.iter().map(|(value, ty)| self.digest(value, ty));
        digests.reduce(|sum, digest| format!("(mix ({sum}, {digest}))")).unwrap_or("0w14".into())
    }

    fn inner_digest(&mut self, argument: Option<&Type>) -> String {
        argument.map_or(String::new(), |ty| format!(", fn it : {ty} => {}", self.digest("it", ty)))
    }
}
