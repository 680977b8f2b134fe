structure Array : ARRAY =
struct
  type 'a array = 'a array
  type 'a vector = 'a vector

  val maxLen = Raw.maxLen
  val length = Raw.length
  val sub = _prim "seq_sub" : 'a array * int -> 'a
  val update = _prim "array_update" : 'a array * int * 'a -> unit
  val vectorLength = _prim "seq_length" : 'a vector -> int
  val vectorCopy = _prim "seq_copy" : 'a vector * int * 'a array * int * int -> unit

  val fromList = Fresh.fromList
  val tabulate = Fresh.tabulate
  fun array (n, x) = tabulate (n, fn _ => x)

  fun copy {src, dst, di} = Raw.copy (src, 0, dst, di, Raw.span (length dst, di, SOME (length src)))
  fun copyVec {src, dst, di} = vectorCopy (src, 0, dst, di, Raw.span (length dst, di, SOME (vectorLength src)))

  fun vector array =
    let val result = Raw.new (length array)
    in Raw.copy (array, 0, result, 0, length array); Raw.freeze result end

  structure Loops = Traversal (type 'a t = 'a array type 'a elem = 'a val length = length val at = Raw.sub)
  open Loops

  fun modifyi f array = appi (fn (i, x) => Raw.update (array, i, f (i, x))) array
  fun modify f array = modifyi (fn (_, x) => f x) array
end
