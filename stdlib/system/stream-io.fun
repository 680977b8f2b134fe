(* The specification leaves the two slice structures out of the argument, but no writer can be called without them. *)
functor StreamIO (Primitives : IO_PRIMITIVES) :> STREAM_IO
  where type elem = Primitives.PrimIO.elem
  where type vector = Primitives.PrimIO.vector
  where type reader = Primitives.PrimIO.reader
  where type writer = Primitives.PrimIO.writer
  where type pos = Primitives.PrimIO.pos =
struct
  structure Input = InStream (open Primitives val shift = NONE)
  structure Output = OutStream (open Primitives fun isNewline _ = false)
  open Input Output

  type writer = Primitives.PrimIO.writer
  type out_pos = outstream * pos

  fun getPosOut stream = (stream, getPos stream)
  fun setPosOut (stream, position) = (setPos (stream, position); stream)
  fun filePosOut (_, position) = position
end
