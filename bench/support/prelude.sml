(* What every benchmark program may use. Each defines `benchmark : int -> unit`, whose work grows with its argument. *)

(* The Lehmer generator, whose products fit the 63-bit integers of Poly/ML and OCaml. *)
structure Random :> sig
  type t
  val new : int -> t
  val below : t * int -> int
  val fraction : t -> real
end = struct
  type t = int ref
  val new = ref
  fun next state = (state := !state * 48271 mod 2147483647; !state)
  fun below (state, limit) = next state mod limit
  fun fraction state = real (next state) / 2147483647.0
end

fun report (label, n) =
  print (label ^ " " ^ (if n < 0 then "-" else "") ^ Int.toString (abs n) ^ "\n")

(* Applies f to low, ..., high - 1. *)
fun for (low, high) (f : int -> unit) = if low < high then (f low; for (low + 1, high) f) else ()

(* Adds up f 0, ..., f (n - 1). *)
fun sumOver n f =
  let fun loop (i, sum) = if i = n then sum else loop (i + 1, sum + f i)
  in loop (0, 0) end
