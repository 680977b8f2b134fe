(* Reading slices of a vector, a string or an array. The ascription is left to each use. *)
functor Slices (type 'a whole type 'a vector type 'a elem) =
struct
  open Raw.Wrapping

  (* The whole, the start and the length. *)
  type 'a slice = 'a whole * int * int

  val wholeLength = _prim "seq_length" : 'a whole -> int
  val wholeAt = _prim "seq_sub_unchecked" : 'a whole * int -> 'a elem
  val wholeCopy = _prim "seq_copy" : 'a whole * int * 'a elem array * int * int -> unit
  val freeze = _prim "array_freeze" : 'a elem array -> 'a vector

  fun base (slice : 'a slice) = slice
  fun length ((_, _, n) : 'a slice) = n
  fun isEmpty slice = length slice = 0
  fun at ((whole, start, _) : 'a slice, i) = wholeAt (whole, start + i)
  fun sub (slice, i) = if Raw.below (i, length slice) then at (slice, i) else raise Subscript

  fun full whole = (whole, 0, wholeLength whole)
  fun slice (whole, start, count) = (whole, start, Raw.span (wholeLength whole, start, count))
  fun subslice ((whole, start, n) : 'a slice, i, count) = (whole, start + i, Raw.span (n, i, count))

  fun getItem (whole, start, n) =
    if n = 0 then NONE else SOME (wholeAt (whole, start), (whole, start + 1, n - 1))

  structure Loops = Traversal (type 'a t = 'a slice type 'a elem = 'a elem val length = length val at = at)
  open Loops

  fun copyAll ((whole, start, n), target, i) = wholeCopy (whole, start, target, i, n)

  fun vector slice =
    let val array = Raw.new (length slice)
    in copyAll (slice, array, 0); freeze array end

  fun concat slices = freeze (Fresh.concat (length, copyAll) slices)
  fun mapi f slice = freeze (Fresh.tabulate (length slice, fn i => f (i, at (slice, i))))
  fun map f slice = mapi (fn (_, x) => f x) slice
end
