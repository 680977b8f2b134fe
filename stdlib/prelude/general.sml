(* The part of the top level that every other file is written in. *)

datatype 'a option = NONE | SOME of 'a
datatype order = LESS | EQUAL | GREATER

exception Chr
exception Domain
exception Empty
exception Fail of string
exception Option
exception Span

val ! = _prim "ref_get" : 'a ref -> 'a
val op := = _prim "ref_set" : 'a ref * 'a -> unit
val exnName = _prim "exn_name" : exn -> string

fun (f o g) x = f (g x)
fun x before () = x
fun ignore _ = ()
fun not b = if b then false else true
