(* Instances of functors: each has its own exceptions, cells and constructors, and its effects in order. *)
fun say text = print (text ^ "\n")

signature COUNTER = sig exception Spent val next : unit -> int end
functor Counter (val name : string) :> COUNTER = struct
  exception Spent
  val left = ref 2
  val () = say ("made " ^ name)
  fun next () = if !left = 0 then raise Spent else (left := !left - 1; !left)
  fun unused () = say "never"
end
functor Both (val name : string) = struct
  structure A = Counter (val name = name ^ ".A")
  val () = say "between"
  structure B = Counter (val name = name ^ ".B")
end
structure P = Both (val name = "P") and Q = Both (val name = "Q")
fun drain next = (next (); drain next)
val () = (drain P.A.next handle P.B.Spent => say "wrong" | Q.A.Spent => say "wrong") handle P.A.Spent => say "own"
val () = say (Int.toString (Q.A.next ()))

(* Constructors are found by name, in whatever order the signature lists them. *)
signature SHAPE = sig datatype t = Dot | Line of int | Box of int * int exception Flat of t end
functor Area (S : SHAPE) = struct
  datatype shape = datatype S.t
  fun area (Box (w, h)) = w * h | area (Line _) = 0 | area Dot = raise S.Flat Dot
  val unit = Box (1, 1)
end
functor Twice (structure X : SHAPE structure Y : SHAPE) = struct
  structure OfX = Area (X) and OfY = Area (Y)
  val total = OfX.area (X.Box (2, 3)) + OfY.area OfY.unit + (OfY.area Y.Dot handle Y.Flat Y.Dot => 10)
end
structure First = struct datatype t = Box of int * int | Dot | Line of int exception Flat of t end
structure Second :> SHAPE = struct datatype t = Line of int | Box of int * int | Dot exception Flat of t end
structure T = Twice (structure X = First structure Y = Second)
val () = say (Int.toString (T.total + T.OfX.area (T.OfX.Box (4, 5))))

(* Anything that is a value can stand for a specified one, at a type that is less general. *)
functor Use (
  val wrap : int -> int option
  val cell : 'a -> 'a ref
  val plus : real * real -> real
  val same : string * string -> bool
  val fault : string -> exn
  val swap : 'a * int -> int * 'a
) = struct
  val again = swap
  val text = concat [Int.toString (valOf (wrap 1)), !(cell "c"), Real.toString (plus (0.25, 0.25)),
    Bool.toString (same ("a", "a")), (raise fault "f") handle Fail s => s, #2 (swap ("s", 0))]
  val big = IntInf.toString (100000000000000000000 + 1)
end
structure U = Use (
  val wrap = SOME val cell = ref val plus : real * real -> real = op + val same = op = val fault = Fail
  fun swap (a, b) = (b, a))
val () = say (U.text ^ " " ^ U.big ^ " " ^ Real.toString (#2 (U.again (1.5, 0))))
