functor ImperativeIO
  (structure StreamIO : STREAM_IO
   structure Vector : MONO_VECTOR
   structure Array : MONO_ARRAY
   sharing type StreamIO.elem = Vector.elem = Array.elem
   sharing type StreamIO.vector = Vector.vector = Array.vector) :> IMPERATIVE_IO
  where type StreamIO.elem = StreamIO.elem
  where type StreamIO.vector = StreamIO.vector
  where type StreamIO.instream = StreamIO.instream
  where type StreamIO.outstream = StreamIO.outstream
  where type StreamIO.out_pos = StreamIO.out_pos
  where type StreamIO.reader = StreamIO.reader
  where type StreamIO.writer = StreamIO.writer
  where type StreamIO.pos = StreamIO.pos =
  Redirectable
    (structure StreamIO = StreamIO
     structure Cursor =
     struct
       type t = StreamIO.instream ref
       fun new stream = ref stream
       val get = !
       val set = op :=

       (* Unlike StreamIO.input1, this goes past an end of stream. *)
       fun input1 cursor =
         let val (vector, rest) = StreamIO.inputN (!cursor, 1)
         in cursor := rest; if Vector.length vector = 0 then NONE else SOME (Vector.sub (vector, 0)) end
     end
     val length = Vector.length)
