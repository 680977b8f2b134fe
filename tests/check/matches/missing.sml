datatype colour = Red | Green | Blue
exception Stop and Code of int

fun all Red = 0 | all Green = 1 | all Blue = 2
fun lists [] = 0 | lists [_] = 1 | lists (_ :: _ :: _) = 2
fun pairs (true, _) = 0 | pairs (_, true) = 1 | pairs (false, false) = 2
fun curried NONE _ = 0 | curried _ NONE = 1 | curried (SOME _) (SOME _) = 2
fun cell (ref true) = 0 | cell (ref false) = 1
fun record ({a = true, ...} : {a : bool, b : int}) = 0 | record {a = false, b} = b
fun handler f = f () handle Stop => 0 | Code 1 => 1
fun irrefutable p = let val (a, {b, c = ()}) = p in a + b end

fun noBlue Red = 0 | noBlue Green = 1 (*! missing-rule *)
fun noPair [] = 0 | noPair [_] = 1 | noPair (_ :: _ :: _ :: _) = 3 (*! missing-rule *)
fun corner true _ = 0 | corner _ true = 1 (*! missing-rule *)
val numbers = fn 0 => 0 | 1 => 1 (*! missing-rule *)
fun strings s = case s of "" => 0 | "a" => 1 (*! missing-rule *)
fun letters #"a" = 0 (*! missing-rule *)
fun words 0w0 = 0 (*! missing-rule *)
fun exceptions Stop = 0 | exceptions (Code _) = 1 (*! missing-rule *)
fun inCell (ref (SOME x)) = x (*! missing-rule *)
fun binding xs = let val x :: _ = xs in x end (*! missing-rule *)
structure Inside = struct val SOME x = SOME 1 end (*! missing-rule *)

(* The Definition exempts a binding at the top level. *)
val first :: _ = [1]
