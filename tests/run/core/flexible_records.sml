(* Later uses fix the labels of these records, and the fields stay polymorphic. *)
val key = #key
val () = print (key {key = "a", rest = 1.5} ^ Int.toString (key {key = 1, rest = ()}) ^ "\n")

fun inner {outer, ...} = #2 outer
val () = print (inner {outer = (1, "b"), other = ()} ^ str (inner {outer = (2.0, #"c"), other = [1]}) ^ "\n")

functor Firsts (type t val item : t) =
struct
  val pair = let fun first both = #1 both in (first (item, 1), first ("d", item)) end
end
structure OfInt = Firsts (type t = int val item = 2)
structure OfReal = Firsts (type t = real val item = 3.0)
val () = print (Int.toString (#1 OfInt.pair + round (#1 OfReal.pair)) ^ #2 OfReal.pair ^ "\n")
