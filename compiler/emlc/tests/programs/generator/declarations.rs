//! Values, datatypes and exceptions.

use super::Generator;
use super::functions::Callable;
use super::literals::annotated;
use super::scope::Entry;
use super::types::Type;

pub struct Datatype {
    /// The first does not recurse.
    pub constructors: Vec<(String, Option<Type>)>,
    pub admits_equality: bool,
}

impl Generator {
    pub fn local_declaration(&mut self, size: usize) -> String {
        match self.rng.u8(..10) {
            0..=2 if self.has("local functions") => self.functions(size + 2),
            3 if self.has("local exceptions") => self.exception(),
            _ => {
                let (value, ty) = self.any_value(size);
                let pattern = if self.classes.is_empty() && self.one_in(20) {
                    self.pattern(&ty, 2, false)
                } else {
                    self.irrefutable(&ty)
                };
                format!("val {} : {ty} = {value}", self.write(&pattern, &ty))
            }
        }
    }

    /// A declaration of a structure, after which the program goes on whatever is raised.
    pub fn declaration(&mut self) -> String {
        let size = self.rng.usize(4..20);
        match self.rng.u8(..10) {
            0 | 1 if self.has("datatypes") => self.datatype(),
            2 => self.exception(),
            3 | 4 => {
                let ((value, ty), name) = (self.any_value(size / 2), self.fresh("v"));
                let fallback = self.before(0, |this| this.literal(&ty, 0));
                self.scope.push(Entry::Value(name.clone(), ty.clone()));
                format!("val {name} : {ty} = {value} handle _ => {fallback}")
            }
            _ => {
                let first = self.scope.len();
                self.functions(size) + &self.trials(first)
            }
        }
    }

    /// Calls each function from entry number `first` of the scope on, and reports on the results.
    pub fn trials(&mut self, first: usize) -> String {
        let mut text = String::new();
        for index in first..self.scope.len() {
            let Entry::Function(function) = self.scope[index].clone() else { continue };
            let rounds = (super::MAX_COST / (function.cost + 100)).clamp(2, 20);
            let function = self.instantiated(&function, None);
            let call = self
                .repeated(rounds, |this| this.outside_call(&function, function.groups.len(), 8));
            text += &self.trial(rounds, &call, &function.result);
        }
        text
    }

    /// Calls a function many times, on objects of classes that are chosen as it runs.
    pub fn dispatch_trial(&mut self, function: &Callable) -> String {
        let function = self.instantiated(function, None);
        let (mut pools, mut arguments) = (Vec::new(), Vec::new());
        for ty in &function.params {
            let Type::Class(class, argument) = ty else {
                arguments.push(annotated(self.expression(ty, 2), ty));
                continue;
            };
            if pools.iter().all(|(known, _)| known != ty) {
                let classes = self.instances(*class, argument.as_deref());
                let objects =
                    classes.iter().map(|&id| self.construct(id, argument.as_deref(), 1, ""));
                pools.push((ty.clone(), objects.collect::<Vec<_>>().join(", ")));
            }
            let pool = pools.iter().position(|(known, _)| known == ty).unwrap();
            arguments.push(format!("any pool{pool}"));
        }
        let pool = |(index, (ty, objects))| format!("val pool{index} : {ty} list = [{objects}]\n");
        let pools: String = pools.into_iter().enumerate().map(pool).collect();
        let call = function.applied(arguments, function.groups.len(), "pick 3");
        format!(
            "val () = let {pools}{} in () end handle _ => ()",
            self.trial(60, &call, &function.result)
        )
    }

    pub fn trial(&mut self, rounds: u64, value: &str, ty: &Type) -> String {
        format!(
            "\nval () = try ({rounds}, fn () => case {value} of it : {ty} => {})",
            self.digest("it", ty)
        )
    }

    fn exception(&mut self) -> String {
        let (name, argument) = (self.fresh("E"), (!self.one_in(4)).then(|| self.some_type()));
        self.scope.push(Entry::Exception(name.clone(), argument.clone()));
        format!("exception {name}{}", of(argument.as_ref()))
    }

    /// A type for a generic declaration, or else any.
    pub fn member_type(&mut self, is_generic: bool) -> Type {
        match self.rng.u8(..4) {
            0 if is_generic => Type::parameter(),
            1 if is_generic => Type::Of("list", Box::new(Type::parameter())),
            _ => self.new_type(1),
        }
    }

    /// A datatype, and the function that digests it.
    fn datatype(&mut self) -> String {
        let (id, is_generic) = (self.datatypes.len(), self.one_in(3));
        let ty = Type::Data(id, is_generic.then(|| Box::new(Type::parameter())));
        let (mut constructors, is_recursive) = (Vec::new(), self.one_in(2));
        for index in 0..self.rng.usize(1..6) {
            let parts = self.several(0, 3, |this| match this.rng.u8(..6) {
                0 | 1 if is_recursive && index > 0 => ty.clone(),
                2 if is_recursive && index > 0 => Type::Of("list", Box::new(ty.clone())),
                _ => this.member_type(is_generic),
            });
            constructors.push((self.fresh("K"), (!parts.is_empty()).then(|| Type::tuple(&parts))));
        }
        let admits = |part: &Type| {
            self.admits_equality(&part.replace(&ty, &Type::int()).at(Some(&Type::int())))
        };
        let admits_equality = constructors.iter().filter_map(|it| it.1.as_ref()).all(admits);
        self.datatypes.push(Datatype { constructors: constructors.clone(), admits_equality });

        let forms: Vec<_> =
            constructors.iter().map(|(name, it)| name.clone() + &of(it.as_ref())).collect();
        let rule = |(index, (name, argument)): (usize, &(String, Option<Type>))| match argument {
            Some(inner) => format!("{name} it => mix (0w{index}, {})", self.digest("it", inner)),
            None => format!("{name} => 0w{index}"),
        };
        let rules: Vec<_> = constructors.iter().enumerate().map(rule).collect();
        self.scope.push(Entry::Type(ty.clone()));
        let (forms, rules) = (forms.join(" | "), rules.join("\n | "));
        let inner = if is_generic { ", inner : 'p -> word" } else { "" };
        format!(
            "datatype {ty} = {forms}\n\
             fun digestData{id} (it : {ty}{inner}) = if not (isAllowed ()) then 0w0 else case it of {rules}"
        )
    }
}

fn of(argument: Option<&Type>) -> String {
    argument.map_or(String::new(), |ty| format!(" of {ty}"))
}
