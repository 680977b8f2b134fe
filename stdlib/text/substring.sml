local
  (* One ascription hides the type that Substring and CharVectorSlice share. *)
  structure Substring :>
  sig
    include SUBSTRING where type char = char where type string = string
    structure Slice : MONO_VECTOR_SLICE where type elem = char where type vector = string where type slice = substring
  end =
  struct
    structure Slice =
    struct
      structure Shared = Slices (type 'a whole = string type 'a vector = string type 'a elem = char)
      open Shared
      type elem = char
      type vector = string
      type slice = Stretch.t
    end

    open Slice Stretch Raw.Wrapping

    type substring = Stretch.t
    type char = char
    type string = string

    val size = Slice.length
    val extract = Slice.slice
    val slice = Slice.subslice
    val getc = Slice.getItem

    fun substring (s, start, n) = extract (s, start, SOME n)
    fun first piece = if isEmpty piece then NONE else SOME (at (piece, 0))
    fun concatWith separator pieces = Stretch.concatWith base separator pieces
    fun tokens isDelimiter piece = Stretch.tokens base isDelimiter piece
    fun fields isDelimiter piece = Stretch.fields base isDelimiter piece

    fun cut ((s, start, n), i) = ((s, start, i), (s, start + i, n - i))
    fun splitAt (piece, i) = if Raw.below (size piece, i) then raise Subscript else cut (piece, i)
    fun position part piece = cut (piece, Stretch.position part piece)

    fun atMost (k, piece) = if k < size piece then k else size piece
    fun triml k = if k < 0 then raise Subscript else fn piece => #2 (cut (piece, atMost (k, piece)))
    fun trimr k = if k < 0 then raise Subscript else fn piece => #1 (cut (piece, size piece - atMost (k, piece)))

    fun splitl test piece =
      let fun loop i = if i < size piece andalso test (at (piece, i)) then loop (i + 1) else i
      in cut (piece, loop 0) end

    fun splitr test piece =
      let fun loop i = if i > 0 andalso test (at (piece, i - 1)) then loop (i - 1) else i
      in cut (piece, loop (size piece)) end

    fun takel test piece = #1 (splitl test piece)
    fun dropl test piece = #2 (splitl test piece)
    fun dropr test piece = #1 (splitr test piece)
    fun taker test piece = #2 (splitr test piece)

    fun span ((s : string, start, _), (other, i, n)) =
      if i + n < start orelse s <> other then raise Span else (s, start, i + n - start)
  end
in
  structure CharVectorSlice = Substring.Slice
  structure Substring : SUBSTRING = Substring
end
