structure ArraySlice :> ARRAY_SLICE =
struct
  structure Shared = Slices (type 'a whole = 'a array type 'a vector = 'a vector type 'a elem = 'a)
  open Shared

  val vectorCopy = _prim "seq_copy" : 'a vector * int * 'a array * int * int -> unit

  fun set ((array, start, _), i, x) = Raw.update (array, Raw.add (start, i), x)
  fun update (slice, i, x) = if Raw.below (i, length slice) then set (slice, i, x) else raise Subscript

  fun copy {src = (array, start, n), dst, di} = Raw.copy (array, start, dst, di, Raw.span (Raw.length dst, di, SOME n))

  fun copyVec {src, dst, di} =
    let val (vector, start, n) = VectorSlice.base src
    in vectorCopy (vector, start, dst, di, Raw.span (Raw.length dst, di, SOME n)) end

  fun modifyi f slice = appi (fn (i, x) => set (slice, i, f (i, x))) slice
  fun modify f slice = modifyi (fn (_, x) => f x) slice
end
