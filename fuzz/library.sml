(* The least library that most of the test programs can be checked against. *)

datatype 'a option = NONE | SOME of 'a
exception Fail of string

val ! = _prim "ref_get" : 'a ref -> 'a
val op := = _prim "ref_set" : 'a ref * 'a -> unit
fun (left : string) ^ (_ : string) = left
val print = _import "print" : string -> unit
val size = _prim "seq_length" : string -> int

local
  val add = _prim "int_add" : int * int -> int
  val less = _prim "int_less" : int * int -> bool
  val addReal = _prim "real_add" : real * real -> real
in
  _overload + = add
  _overload + = addReal
  _overload - = add
  _overload * = add
  _overload * = addReal
  _overload < = less
  _overload > = less
  _overload <= = less
end

fun (f o g) x = f (g x)
fun map f [] = [] | map f (x :: rest) = f x :: map f rest
fun hd (x :: _) = x

structure Int = struct fun toString (_ : int) = "" end
structure Process = struct fun finish () = () fun uncaught (_ : exn) = () end
