(* A signature says which record a selection reads. *)
structure Pair : sig val first : 'a * 'b -> 'a end = struct fun first p = #1 p end
structure Point :> sig type t val origin : t val x : t -> int end = struct
  type t = {x : int, y : int}
  val origin = {x = 3, y = 4}
  fun x {x, ...} = x
end
structure Outer : sig structure In : sig val b : {a : int, b : real} -> real end end =
  struct structure In = struct val b = #b end end
val () = print (Pair.first ("one", 1) ^ " " ^ Int.toString (Pair.first (2, "two") + Point.x Point.origin))
val () = print (" " ^ Real.toString (Outer.In.b {a = 1, b = 0.5}) ^ "\n")
