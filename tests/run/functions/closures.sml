(* Known functions, partial applications, captured variables and polymorphic local values. *)
fun say s = print (s ^ "\n")
val int = Int.toString
fun ints xs = say (String.concatWith " " (map int xs))

(* Effects happen between the arguments of a function that returns a function. *)
val log = ref ""
fun note s = log := !log ^ s
fun staged a = (note "1"; fn b => (note "2"; fn c => a + b + c))
val sum = staged (note "a"; 1) (note "b"; 2) (note "c"; 3)
val () = say (!log ^ int sum)
val fields = {z = (note "z"; 1), a = (note "y"; 2)}
val () = say (!log ^ int (#a fields))

(* A `ref` pattern reads when its own argument arrives, and a refutable one fails then. *)
val cell = ref 1
val early = (fn ref x => fn y => x + y) cell
val () = cell := 10
val () = ints [early 0]
val () = say ((ignore ((fn SOME x => fn y => x + y + 0) NONE); "late") handle Match => "early")

(* Many captured variables, shared by functions that call one another and escape. *)
fun many (a, b, c, d, e, f, g : real, h) =
  let
    fun ping 0 = a + b + c | ping n = pong (n - 1) + d
    and pong 0 = e + f + floor g | pong n = ping (n - 1) + size h
    fun outer k = fn n => ping n * k + pong n
  in
    [ping, pong, outer 2, outer a]
  end
val () = ints (map (fn f => f 3) (many (1, 2, 3, 4, 5, 6, 7.5, "eight")))

(* Polymorphic local functions and values capture run-time values. *)
fun poly n =
  let
    fun tag x = (n, x)
    val (first, none) = (fn (x, _) => (n + 1, x), NONE)
    val twice = fn f => fn x => f (f x)
    val alias = tag
  in
    say (int (#1 (tag "s")) ^ #2 (alias "t") ^ Real.toString (#2 (first (2.5, ())))
         ^ getOpt (none, "u") ^ int (getOpt (none, 4)) ^ twice (fn s => s ^ int n) ""
         ^ int (twice twice (fn k => k + n) 0))
  end
val () = app poly [1, 2]
val () = say (let val SOME f = (NONE : ('a -> 'a) option) in "bound" end handle Bind => "Bind")

(* Continuations and compositions grow without end at run time. *)
fun count (0, k) = k 0 | count (n, k) = count (n - 1, fn r => k (r + n))
fun power f 0 = f | power f n = power (f o f) (n - 1)
fun fib n k = if n < 2 then k n else fib (n - 1) (fn a => fib (n - 2) (fn b => k (a + b)))
val () = ints [count (1000, fn r => r), power (fn x => x + 1) 10 0, fib 15 (fn r => r)]

(* Combinators applied to one another, many levels deep. *)
fun both f g x = f x + g x
val p1 = both (fn x => x) (fn x => !cell * x)
val p2 = both p1 p1 val p3 = both p2 p2 val p4 = both p3 p3 val p5 = both p4 p4
val () = ints [p5 1]

(* Constructors, primitives and exceptions are functions too. *)
exception Carried of int * real
val makers = [Carried, fn (n, _) => Fail (int n)]
val () = app (fn make => (raise make (3, 0.5)) handle Carried (n, r) => say (int n ^ Real.toString r)
                                                    | Fail s => say s) makers
val () = ints (map (fn f => f (17, 5)) [op +, op -, op *, op div, op mod, Int.quot, Int.rem, Int.max])
val () = ints (map (fn f => f (~17, 5)) [op div, op mod, Int.quot, Int.rem])
val () = ints (map (fn f => f (17, ~1)) [op div, op mod, Int.quot, Int.rem])
val () = ints (map valOf (map SOME (map ! (map ref [1, 2]))))

(* Each evaluation of a declaration makes another exception, and another cell. *)
fun fresh () =
  let exception Local of string
  in (fn s => raise Local s, fn f => f () handle Local s => "caught " ^ s) end
val ((throw, catch), (throw', _)) = (fresh (), fresh ())
val () = say (catch (fn () => throw "own"))
val () = say (catch (fn () => throw' "other") handle e => "passed " ^ exnName e)
val cells : int ref list ref = ref []
val () = while length (!cells) < 3 do cells := ref 0 :: !cells
val () = (hd (!cells) := 1; ints (map ! (!cells)))

(* Tail calls with many words run in constant space, known or not. *)
fun spin (0, a, b, c, d, e, f, g, h, i : real) = a + b + c + d + e + f + g + h + floor i
  | spin (n, a, b, c, d, e, f, g, h, i) = turn (n - 1) (b, c, d, e, f, g, h, a) (i + 1.0)
and turn n (a, b, c, d, e, f, g, h) i = spin (n, a, b, c, d, e, f, g, h, i)
val next : (int * int -> int) ref = ref #2
val () = next := (fn (0, total) => total | (n, total) => !next (n - 1, total + 1))
val () = ints [spin (3000000, 1, 2, 3, 4, 5, 6, 7, 8, 0.0), !next (3000000, 0)]

(* A long list of computed elements keeps its order. *)
fun tick () = (cell := !cell + 1; !cell)
val t = tick
val () = ints [0, t (), t (), t (), t (), t (), t (), t (), t (), t (), t (), t (), t (), t (), 0,
               t (), t (), t (), t (), t (), t (), t (), t (), t (), t (), t (), t (), t (), t (), 0]
