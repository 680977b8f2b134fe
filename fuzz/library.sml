(* Enough names for most of the test programs to be accepted. Nothing runs, so only the types need be right. *)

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

fun foldl f sum [] = sum | foldl f sum (x :: rest) = foldl f (f (x, sum)) rest
fun app (f : 'a -> unit) = foldl (f o #1) ()
fun left @ right = foldl op :: right left
fun length (_ : 'a list) = 0
fun ignore _ = ()

structure Int = struct fun toString (_ : int) = "" end
structure Real = struct fun toString (_ : real) = "" end
structure Bool = struct fun toString (_ : bool) = "" end
structure String = struct val concatWith = foldl op ^ end
structure Process = struct fun finish () = () fun uncaught (_ : exn) = () end
