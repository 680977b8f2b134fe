use super::{Body, Grid, join};

impl Grid {
    /// The classes are structures, whose instances have the same two words as in the other languages.
    pub fn clos(self) -> String {
        let count = self.classes;
        let classes = join(0..count, "\n", |k| format!("(defstruct (c{k} (:include thing)))"));
        let names = self.arguments().join(" ");
        let sum = join(self.arguments(), " ", |name| format!("(thing-v {name})"));
        let methods = join(self.cases(), "\n", |(classes, Body { constant, operator })| {
            let parameters = join(classes.iter().zip(self.arguments()), " ", |(k, name)| {
                format!("({name} c{k})")
            });
            format!("(defmethod meet ({parameters}) ({operator} {constant} (+ {sum})))")
        });
        let creations = join(0..count, " ", |k| format!("({k} (make-c{k} :v v))"));
        let operands = join(self.rows(), " ", |row| format!("(svref {row} i)"));
        format!(
            "(defstruct thing (v 0 :type small))\n{classes}\n\
             (defgeneric meet ({names}) (:method ({names}) 0))\n{methods}\n\
             (defconstant +classes+ {count})\n\
             (defun create (kind v) (ecase kind {creations}))\n\
             (declaim (inline call))\n\
             (defun call (xs ys zs i) (declare (ignorable ys zs)) (meet {operands}))\n"
        )
    }
}
