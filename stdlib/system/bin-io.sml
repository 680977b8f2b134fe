structure BinPrimitives : BYTE_PRIMITIVES =
struct
  val toChar = _prim "cast" : Word8.word -> char
  val toString = _prim "cast" : Word8Vector.vector -> string
  val fromString = _prim "cast" : string -> Word8Vector.vector
  fun isNewline _ = false

  structure Sequences =
  struct
    val someElem : Word8.word = 0w0
    structure Vector = Word8Vector and VectorSlice = Word8VectorSlice
    structure Array = Word8Array and ArraySlice = Word8ArraySlice
  end
  open Sequences

  structure PrimIO = PrimIO (open Sequences type pos = int val compare = Int.compare)
end

structure BinPrimIO = BinPrimitives.PrimIO

signature BIN_IO =
sig
  include IMPERATIVE_IO
    where type StreamIO.vector = Word8Vector.vector
    where type StreamIO.elem = Word8.word
    where type StreamIO.reader = BinPrimIO.reader
    where type StreamIO.writer = BinPrimIO.writer
    where type StreamIO.pos = BinPrimIO.pos

  val openIn : string -> instream
  val openOut : string -> outstream
  val openAppend : string -> outstream
end

structure BinIO :> BIN_IO = ByteIO (BinPrimitives)
