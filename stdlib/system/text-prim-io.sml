structure TextPrimitives : BYTE_PRIMITIVES =
struct
  structure Sequences =
  struct
    structure Vector = CharVector
    structure VectorSlice = CharVectorSlice
    structure Array = CharArray
    structure ArraySlice = CharArraySlice
    val someElem = #" "
  end
  open Sequences

  structure PrimIO = PrimIO (open Sequences type pos = int val compare = Int.compare)

  fun toChar c = c
  fun toString text = text
  fun fromString text = text
  fun isNewline c = c = #"\n"
end

structure TextPrimIO = TextPrimitives.PrimIO
