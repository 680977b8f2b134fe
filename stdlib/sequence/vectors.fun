(* Vectors and strings, which differ only in their types. The ascription is left to each use. *)
functor Vectors (type 'a vector type 'a elem) =
struct
  val maxLen = Raw.maxLen
  val length = _prim "seq_length" : 'a vector -> int
  val sub = _prim "seq_sub" : 'a vector * int -> 'a elem
  val at = _prim "seq_sub_unchecked" : 'a vector * int -> 'a elem
  val copy = _prim "seq_copy" : 'a vector * int * 'a elem array * int * int -> unit
  val freeze = _prim "array_freeze" : 'a elem array -> 'a vector

  structure Loops = Traversal (type 'a t = 'a vector type 'a elem = 'a elem val length = length val at = at)
  open Loops

  fun fromList list = freeze (Fresh.fromList list)
  fun tabulate (n, f) = freeze (Fresh.tabulate (n, f))
  fun mapi f vector = tabulate (length vector, fn i => f (i, at (vector, i)))
  fun map f vector = tabulate (length vector, fn i => f (at (vector, i)))

  fun copyAll (vector, target, i) = copy (vector, 0, target, i, length vector)
  fun concat vectors = freeze (Fresh.concat (length, copyAll) vectors)

  fun update (vector, i, x) =
    if Raw.below (i, length vector) then
      let val array = Raw.new (length vector)
      in copyAll (vector, array, 0); Raw.update (array, i, x); freeze array end
    else raise Subscript
end
