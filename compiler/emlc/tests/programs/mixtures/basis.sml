(* The names that the samples use. An interface loads the whole library, and this one loads quickly.
   Nothing here runs, so only the types matter. *)

exception Domain

val ! = _prim "ref_get" : 'a ref -> 'a
val op := = _prim "ref_set" : 'a ref * 'a -> unit
fun print (_ : string) = ()
fun ignore _ = ()
fun hd (list : 'a list) : 'a = raise Domain
fun rev (list : 'a list) = list

local fun less (_ : real, _ : real) = true in _overload < = less end

structure Int = struct fun toString (_ : int) = "" end
structure Process = struct fun finish () = () fun uncaught (_ : exn) = () end
