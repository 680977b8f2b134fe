signature BYTE =
sig
  val byteToChar : Word8.word -> char
  val charToByte : char -> Word8.word
  val bytesToString : Word8Vector.vector -> string
  val stringToBytes : string -> Word8Vector.vector
  val unpackStringVec : Word8VectorSlice.slice -> string
  val unpackString : Word8ArraySlice.slice -> string
  val packString : Word8Array.array * int * Substring.substring -> unit
end

structure Byte : BYTE =
struct
  val byteToChar = _prim "cast" : Word8.word -> char
  val charToByte = _prim "cast" : char -> Word8.word
  val bytesToString = _prim "cast" : Word8Vector.vector -> string
  val stringToBytes = _prim "cast" : string -> Word8Vector.vector

  fun unpackStringVec slice = bytesToString (Word8VectorSlice.vector slice)
  fun unpackString slice = bytesToString (Word8ArraySlice.vector slice)

  fun packString (array, i, piece) =
    let val (s, start, n) = Substring.base piece
    in Word8ArraySlice.copyVec {src = Word8VectorSlice.slice (stringToBytes s, start, SOME n), dst = array, di = i} end
end
