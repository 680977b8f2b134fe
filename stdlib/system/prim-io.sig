signature PRIM_IO =
sig
  type elem
  type vector
  type vector_slice
  type array
  type array_slice
  eqtype pos

  val compare : pos * pos -> order

  datatype reader =
    RD of
      { name : string
      , chunkSize : int
      , readVec : (int -> vector) option
      , readArr : (array_slice -> int) option
      , readVecNB : (int -> vector option) option
      , readArrNB : (array_slice -> int option) option
      , block : (unit -> unit) option
      , canInput : (unit -> bool) option
      , avail : unit -> int option
      , getPos : (unit -> pos) option
      , setPos : (pos -> unit) option
      , endPos : (unit -> pos) option
      , verifyPos : (unit -> pos) option
      , close : unit -> unit
      , ioDesc : Syscall.iodesc option
      }

  datatype writer =
    WR of
      { name : string
      , chunkSize : int
      , writeVec : (vector_slice -> int) option
      , writeArr : (array_slice -> int) option
      , writeVecNB : (vector_slice -> int option) option
      , writeArrNB : (array_slice -> int option) option
      , block : (unit -> unit) option
      , canOutput : (unit -> bool) option
      , getPos : (unit -> pos) option
      , setPos : (pos -> unit) option
      , endPos : (unit -> pos) option
      , verifyPos : (unit -> pos) option
      , close : unit -> unit
      , ioDesc : Syscall.iodesc option
      }

  val openVector : vector -> reader
  val nullRd : unit -> reader
  val nullWr : unit -> writer
  val augmentReader : reader -> reader
  val augmentWriter : writer -> writer
end

(* The sequences that one kind of stream carries. *)
signature IO_SEQUENCES =
sig
  structure Vector : MONO_VECTOR
  structure VectorSlice : MONO_VECTOR_SLICE
  structure Array : MONO_ARRAY
  structure ArraySlice : MONO_ARRAY_SLICE
  sharing type Vector.elem = VectorSlice.elem = Array.elem = ArraySlice.elem
  sharing type Vector.vector = VectorSlice.vector = Array.vector = ArraySlice.vector
  sharing type VectorSlice.slice = ArraySlice.vector_slice
  sharing type Array.array = ArraySlice.array

  val someElem : Vector.elem
end

signature IO_PRIMITIVES =
sig
  include IO_SEQUENCES

  structure PrimIO : PRIM_IO
    where type elem = Vector.elem
    where type vector = Vector.vector
    where type vector_slice = VectorSlice.slice
    where type array = Array.array
    where type array_slice = ArraySlice.slice
end
