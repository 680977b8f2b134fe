local
  val frozen = _prim "cast" : char vector -> string

  fun copyString ((string, start, n), dst, di) =
    Raw.String.copy (string, start, dst, di, Raw.span (Raw.length dst, di, SOME n))
in
  structure CharArray : MONO_ARRAY =
  struct
    open Array
    type elem = char
    type array = char array
    type vector = string

    fun vector array = frozen (Array.vector array)
    fun copyVec {src, dst, di} = copyString ((src, 0, size src), dst, di)
  end

  structure CharArraySlice : MONO_ARRAY_SLICE =
  struct
    open ArraySlice
    type elem = char
    type array = char array
    type slice = char slice
    type vector = string
    type vector_slice = Substring.substring

    fun vector slice = frozen (ArraySlice.vector slice)
    fun copyVec {src, dst, di} = copyString (Substring.base src, dst, di)
  end
end
