use super::{Body, Grid, join};

impl Grid {
    pub fn eml(self) -> String {
        let count = self.classes;
        let classes = join(0..count, "\n", |k| format!("class C{k}(v : int) extends Thing(v)"));
        let argument_type = vec!["Thing"; self.arity].join(" * ");
        let cases = join(self.cases(), "\n", |(classes, Body { constant, operator })| {
            let pattern = join(classes.iter().zip(self.arguments()), ", ", |(k, name)| {
                format!("C{k} {{v = {name}}}")
            });
            format!(
                "extend fun meet ({pattern}) = {constant} {operator} ({})",
                self.arguments().join(" + ")
            )
        });
        let creations = join(0..count, " | ", |k| format!("{k} => C{k} v"));
        let operands = join(self.rows(), ", ", |row| format!("Vector.sub ({row}, i)"));
        format!(
            "abstract class Thing(v : int) of {{v}}\n{classes}\n\
             fun meet : #{argument_type} -> int\nextend fun meet _ = 0\n{cases}\n\
             val classes = {count}\n\
             fun create (kind, v) : Thing = case kind of {creations} | _ => raise Domain\n\
             fun call (xs, ys, zs, i) = meet ({operands})\n"
        )
    }
}
