use super::{Body, Grid, join};

impl Grid {
    /// A chain of virtual calls: each argument's method knows the classes before it, and calls the next argument's.
    pub fn cpp_virtual(self) -> String {
        let prefixes: Vec<_> =
            (0..self.arity).flat_map(|length| self.combinations(length)).collect();
        let defaults = join(&prefixes, "\n", |prefix| {
            format!(
                "  virtual long {}({}) const {{ return 0; }}",
                method(prefix),
                self.parameters(prefix.len())
            )
        });
        let classes = join(0..self.classes, "\n", |k| {
            let methods: String =
                prefixes.iter().filter_map(|prefix| self.overrider(prefix, k)).collect();
            format!("struct C{k} final : Thing {{\n  using Thing::Thing;\n{methods}}};")
        });
        let creations =
            join(0..self.classes, "\n", |k| format!("  case {k}: return make<C{k}>(v);"));
        format!(
            "struct Thing {{\n  long v;\n  Thing(long v) : v(v) {{}}\n{defaults}\n}};\n{classes}\n\
             static const Thing *create(long kind, long v) {{\n  switch (kind) {{\n{creations}\n  }}\n  std::abort();\n}}\n{}",
            self.call(&format!("return {};", self.next_call(&[])))
        )
    }

    /// Nested switches, in the caller's loop.
    pub fn cpp_switch(self) -> String {
        format!(
            "struct Thing {{\n  long tag, v;\n  Thing(long tag, long v) : tag(tag), v(v) {{}}\n}};\n\
             static const Thing *create(long kind, long v) {{ return make<Thing>(kind, v); }}\n{}",
            self.call(&self.switch(&[]).unwrap_or_default())
        )
    }

    fn call(self, body: &str) -> String {
        let operands = join(self.arguments().iter().zip(self.rows()), ", ", |(name, row)| {
            format!("*{name} = {row}[i]")
        });
        format!(
            "constexpr long classes = {};\nusing Row = std::vector<const Thing *>;\n\
             static long call(const Row &xs, [[maybe_unused]] const Row &ys, [[maybe_unused]] const Row &zs, long i) {{\n\
             const Thing {operands};\n{body}\n}}\n",
            self.classes
        )
    }

    fn result(self, combination: &[usize]) -> Option<String> {
        let Body { constant, operator } = self.body(combination)?;
        Some(format!(
            "{constant} {operator} ({})",
            join(self.arguments(), " + ", |name| format!("{name}->v"))
        ))
    }

    fn switch(self, known: &[usize]) -> Option<String> {
        let Some(argument) = self.arguments().get(known.len()) else {
            return Some(format!("return {};", self.result(known)?));
        };
        let arms = self
            .extensions(known)
            .enumerate()
            .filter_map(|(k, longer)| Some((k, self.switch(&longer)?)));
        let arms = join(arms, "\n", |(k, arm)| format!("case {k}: {arm}"));
        Some(format!("switch ({argument}->tag) {{\n{arms}\ndefault: return 0;\n}}"))
    }

    fn others(self, receiver: usize) -> Vec<&'static str> {
        let mut names = self.arguments().to_vec();
        names.remove(receiver);
        names
    }

    fn parameters(self, receiver: usize) -> String {
        join(self.others(receiver), ", ", |name| format!("[[maybe_unused]] const Thing *{name}"))
    }

    fn next_call(self, known: &[usize]) -> String {
        format!(
            "{}->{}({})",
            self.arguments()[known.len()],
            method(known),
            self.others(known.len()).join(", ")
        )
    }

    fn overrider(self, prefix: &[usize], class: usize) -> Option<String> {
        let known = [prefix, &[class]].concat();
        let result =
            if known.len() == self.arity { self.result(&known)? } else { self.next_call(&known) };
        let (name, parameters, receiver) =
            (method(prefix), self.parameters(prefix.len()), self.arguments()[prefix.len()]);
        Some(format!(
            "  long {name}({parameters}) const override {{ auto {receiver} = this; return {result}; }}\n"
        ))
    }
}

fn method(known: &[usize]) -> String {
    format!("meet{}", join(known, "", |class| format!("_{class}")))
}
