//! Writes a fully functorised Standard ML program, shaped as large compilers are.

use std::fmt;

/// How many operations each part has.
const OPERATIONS: usize = 30;

#[derive(Clone, Copy)]
pub struct Tower {
    /// Functors whose signatures nest those of earlier parts.
    pub parts: usize,
    /// Functors that each add a step to all that is below them.
    pub layers: usize,
    /// Functors that are each applied to the top layer.
    pub passes: usize,
}

impl Tower {
    pub fn source(self) -> String {
        let parts = joined(0..self.parts, "", part);
        let layers = joined(1..=self.layers, "", |number| self.layer(number));
        [parts, self.ground(), layers, self.pipeline(), self.main()].concat()
    }

    /// What the program prints.
    pub fn output(self) -> String {
        let from_layers: usize = (1..=self.layers).sum();
        let from_passes: usize = (0..self.passes).map(|pass| 1 + pass % OPERATIONS).sum();
        format!("{}\n", from_layers + from_passes)
    }

    /// The lowest layer, which applies every part.
    fn ground(self) -> String {
        let specs = joined(0..self.parts, "\n  ", part_spec);
        let sharing = joined(0..self.parts, "\n  ", |outer| {
            joined(nested_in(outer), " ", |inner| format!("sharing P{inner} = P{outer}.P{inner}"))
        });
        let applications = joined(0..self.parts, "\n  ", |outer| {
            let given = joined(nested_in(outer), " ", |n| format!("structure P{n} = P{n}"));
            format!("structure P{outer} = Part{outer} (struct {given} end)")
        });
        format!(
            "signature LAYER0 = sig
  {specs}
  {sharing}
  val total : int
end
functor Layer0 () : LAYER0 = struct
  val total = 0
  {applications}
end
"
        )
    }

    fn layer(self, number: usize) -> String {
        let (below, part) = (number - 1, number % self.parts);
        format!(
            "signature LAYER{number} = sig include LAYER{below} val step{number} : P{part}.t -> int end
functor Layer{number} (S : LAYER{below}) : LAYER{number} = struct
  open S
  fun step{number} x = P{part}.size x + total
  val total = step{number} (P{part}.make {number})
end
"
        )
    }

    fn pass(self, number: usize) -> String {
        let (top, part, operation) = (self.layers, number % self.parts, number % OPERATIONS);
        format!(
            "functor Pass{number} (S : LAYER{top}) : PASS = struct
  open S
  fun run n = P{part}.size (valOf (P{part}.op{operation} (P{part}.make n, 1) []))
end
"
        )
    }

    /// The passes, and a functor that runs them in order.
    fn pipeline(self) -> String {
        let top = self.layers;
        let passes = joined(0..self.passes, "", |number| self.pass(number));
        let applications =
            joined(0..self.passes, "\n  ", |n| format!("structure Pass{n} = Pass{n} (S)"));
        let runs = joined(0..self.passes, ", ", |n| format!("Pass{n}.run"));
        format!(
            "signature PASS = sig include LAYER{top} val run : int -> int end
{passes}functor Passes (S : LAYER{top}) : PASS = struct
  open S
  {applications}
  fun run n = foldl (fn (f, n) => f n) n [{runs}]
end
"
        )
    }

    fn main(self) -> String {
        let opened = joined((0..=self.layers).rev(), "", |n| format!("Layer{n} ("));
        let closed = ")".repeat(self.layers + 1);
        format!(
            "functor Compiler () : PASS = Passes ({opened}{closed})
structure Compiler = Compiler ()
val () = print (Int.toString (Compiler.run Compiler.total) ^ \"\\n\")
"
        )
    }
}

impl fmt::Display for Tower {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}/{}", self.parts, self.layers, self.passes)
    }
}

fn part(number: usize) -> String {
    let nested = joined(nested_in(number), " ", part_spec);
    let specs =
        joined(0..OPERATIONS, "\n  ", |n| format!("val op{n} : t * int -> t list -> t option"));
    let functions =
        joined(0..OPERATIONS, "\n  ", |n| format!("fun op{n} (T a, b) _ = SOME (T (a + b + {n}))"));
    format!(
        "signature PART{number}_IN = sig {nested} end
signature PART{number} = sig
  include PART{number}_IN
  type t
  val make : int -> t
  val size : t -> int
  {specs}
end
functor Part{number} (S : PART{number}_IN) : PART{number} = struct
  open S
  datatype t = T of int
  val make = T
  fun size (T n) = n
  {functions}
end
"
    )
}

fn part_spec(number: usize) -> String {
    format!("structure P{number} : PART{number}")
}

/// The earlier parts that a part is made from.
fn nested_in(part: usize) -> Vec<usize> {
    let mut earlier = vec![part / 3, part / 2];
    earlier.dedup();
    earlier.retain(|&other| other < part);
    earlier
}

fn joined(
    numbers: impl IntoIterator<Item = usize>,
    separator: &str,
    text: impl Fn(usize) -> String,
) -> String {
    numbers.into_iter().map(text).collect::<Vec<_>>().join(separator)
}

#[test]
fn the_large_tower_s_output_is_known() {
    assert_eq!(Tower { parts: 40, layers: 8, passes: 30 }.output(), "501\n");
}
