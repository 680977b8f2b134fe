(* Each form of datatype is built, matched, compared, and stored in cells, arrays and closures. *)
fun say s = print (s ^ "\n")
val int = Int.toString
fun list show xs = "[" ^ String.concatWith "," (map show xs) ^ "]"

fun exercise (name, show, values) =
  let
    val array = Array.fromList values
    val cell = ref (hd values)
    val thunks = map (fn v => fn () => v) values
    fun through v = (cell := v; !cell)
    val vector = Vector.fromList (map through values)
    val copy = Array.array (length values, hd values)
    fun matches v = length (List.filter (fn w => w = v) values)
  in
    Array.copy {src = array, dst = copy, di = 0};
    say (name ^ " " ^ list show (Array.foldr op:: [] copy));
    say (list (int o matches) values ^ " "
         ^ Bool.toString (vector = Vector.fromList (map (fn f => f ()) thunks)) ^ " "
         ^ Bool.toString (array = copy) ^ " " ^ int (Array.length copy))
  end

datatype colour = Red | Green | Blue
fun colour Red = "r" | colour Green = "g" | colour Blue = "b"
val () = exercise ("enumeration", colour, [Blue, Red, Green, Red])

datatype only = Only
val () = exercise ("one constant", fn Only => "o", [Only, Only])
val () = exercise ("unit", fn () => "u", [(), (), ()])

datatype id = Id of int
val () = exercise ("transparent", fn Id n => int n, [Id 1, Id ~1, Id 1])

fun option show NONE = "-" | option show (SOME x) = "+" ^ show x
val () = exercise ("int option", option int, [NONE, SOME 0, SOME 1, NONE])
val () = exercise ("string option", option (fn s => s), [SOME "", NONE, SOME "a", SOME ("" ^ "a")])
val () = exercise ("unit option", option (fn () => "u"), [SOME (), NONE])
val () = exercise ("list option", option (list int), [SOME [], NONE, SOME [0]])
val () =
  exercise ("nested options", option (option (option (fn s => s))),
            [NONE, SOME NONE, SOME (SOME NONE), SOME (SOME (SOME "x"))])
val () =
  exercise ("pair option", option (fn (n, s) => int n ^ s), [SOME (0, "a"), NONE, SOME (0, "b")])

datatype token = Number of int | Name of string | Both of int * string | Open | Close
fun token (Number n) = int n
  | token (Name s) = s
  | token (Both (n, s)) = int n ^ s
  | token Open = "("
  | token Close = ")"
val () = exercise ("tagged", token, [Open, Number 0, Name "n", Both (0, "n"), Close, Number 0])

datatype wide = Wide of int * int * string * int * char | Named of {b : int, a : string} | Nothing
fun five (a, b, c, d, e) = int a ^ int b ^ c ^ int d ^ str e
fun wide (Wide all) = five all
  | wide (Named {a, b}) = a ^ int b
  | wide Nothing = "0"
val () =
  exercise ("boxed", wide,
            [Wide (1, 2, "c", 4, #"e"), Named {a = "a", b = 2}, Nothing, Wide (1, 2, "c", 4, #"f")])
val () = exercise ("wide tuple", five, [(1, 2, "c", 4, #"e"), (1, 2, "c", 4, #"e")])

datatype 'a tree = Leaf | Other | Node of 'a tree * 'a * 'a tree
fun tree show Leaf = "." | tree show Other = "?"
  | tree show (Node (l, x, r)) = "(" ^ tree show l ^ show x ^ tree show r ^ ")"
val () = exercise ("recursive", tree int, [Leaf, Other, Node (Leaf, 1, Other), Node (Leaf, 1, Leaf)])
val () =
  exercise ("recursive and wide", tree (fn (a, b, c) => int (a + b + c)),
            [Node (Node (Leaf, (1, 2, 3), Leaf), (4, 5, 6), Other), Other])

datatype rose = Rose of rose list
fun rose (Rose kids) = list rose kids
val () = exercise ("rose", option rose, [NONE, SOME (Rose []), SOME (Rose [Rose [], Rose []])])

datatype even = Zero | Even of odd and odd = Odd of even * bool
fun even Zero = "z" | even (Even (Odd (e, b))) = even e ^ Bool.toString b
val () = exercise ("mutual", even, [Zero, Even (Odd (Zero, true)), Even (Odd (Zero, false))])

datatype node = N of {key : int, next : node option ref}
val ring = N {key = 1, next = ref NONE}
val () = case ring of N {next, ...} => next := SOME (N {key = 2, next = ref (SOME ring)})
fun walk (0, _) = []
  | walk (n, N {key, next = ref (SOME more)}) = key :: walk (n - 1, more)
  | walk _ = []
val () = say (list int (walk (5, ring)) ^ Bool.toString (ring = ring))

(* Arrays of records keep reals, integers and references side by side. *)
val mixed = Array.tabulate (300, fn i => (real i + 0.5, i, int i))
val () = Array.update (mixed, 7, (~1.25, ~7, "seven"))
val () = ArraySlice.copy {src = ArraySlice.slice (mixed, 6, SOME 3), dst = mixed, di = 7}
val () =
  say (list (fn i => let val (r, n, s) = Array.sub (mixed, i) in Real.toString r ^ int n ^ s end)
            [6, 7, 8, 9, 10, 299])
val () = say (#3 (Array.sub (mixed, 300)) handle Subscript => "Subscript")
val points = Vector.tabulate (4, fn i => {x = real i, y = 0.25})
val () = say (Real.toString (Vector.foldl (fn ({x, y}, sum) => sum + x * y) 0.125 points))
val () = say (int (Vector.length points) ^ (ignore (Vector.sub (points, 4)); "") handle Subscript => "Subscript")

(* A datatype inside a polymorphic function mentions that function's type variable. *)
fun swap (x : 'a, y : 'a) =
  let datatype pair = Pair of 'a * 'a | Single
  in case Pair (y, x) of Pair both => both | Single => (x, y) end
val () = say (#1 (swap ("a", "b")) ^ Real.toString (#2 (swap (1.5, 2.5))))

(* Equality on a long list needs no stack. *)
val long = List.tabulate (200000, fn i => (i, "x"))
val () = say (Bool.toString (long = rev (rev long)) ^ Bool.toString (long = tl long))
