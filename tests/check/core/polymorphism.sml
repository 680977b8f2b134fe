type a = 'a list (*! type-variable *)
datatype b = B of 'a * 'a (*! type-variable *)
exception C of 'a (*! type-variable *)
fun d (x : 'a) = let val 'a y = x in y end (*! type-variable *)
val e : 'a list = rev [] (*! type-variable *)
fun f (x : 'a) : 'b = x (*! type-mismatch *)
fun g (x : 'a) = x + 1 (*! type-mismatch *)
fun h x = let val y : 'a = x in y end (*! type-escape *)
fun i x = (i 1; i "a") (*! type-mismatch *)

val cell = ref []
val () = cell := [1]
val () = cell := ["a"] (*! type-mismatch *)

(* Each binding is generalised, or not, by itself. *)
val id = fn x => x and count = ref 0
val _ = (id 1, id "a", SOME [] : int list option)
fun escape (x : 'a) = let exception Found of 'a in raise Found x end
