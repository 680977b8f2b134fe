(* The imperative layer. A cursor holds the current functional stream. *)
functor Redirectable
  (structure StreamIO : STREAM_IO
   structure Cursor :
   sig
     type t
     val new : StreamIO.instream -> t
     val get : t -> StreamIO.instream
     val set : t * StreamIO.instream -> unit
     val input1 : t -> StreamIO.elem option
   end
   val length : StreamIO.vector -> int) : IMPERATIVE_IO =
struct
  structure StreamIO = StreamIO

  type vector = StreamIO.vector
  type elem = StreamIO.elem
  type instream = Cursor.t
  type outstream = StreamIO.outstream ref

  val mkInstream = Cursor.new
  val getInstream = Cursor.get
  val setInstream = Cursor.set
  val input1 = Cursor.input1

  fun advance read cursor = let val (result, rest) = read (Cursor.get cursor) in Cursor.set (cursor, rest); result end

  fun input cursor = advance StreamIO.input cursor
  fun inputN (cursor, count) = advance (fn stream => StreamIO.inputN (stream, count)) cursor
  fun inputAll cursor = advance StreamIO.inputAll cursor
  fun canInput (cursor, count) = StreamIO.canInput (Cursor.get cursor, count)
  fun lookahead cursor = case StreamIO.input1 (Cursor.get cursor) of SOME (elem, _) => SOME elem | NONE => NONE
  fun endOfStream cursor = StreamIO.endOfStream (Cursor.get cursor)

  (* A closed stream is at its end, whatever it had buffered. *)
  fun closeIn cursor =
    let fun discard () = if length (input cursor) = 0 andalso endOfStream cursor then () else discard ()
    in StreamIO.closeIn (Cursor.get cursor); discard () end

  fun output (stream, vector) = StreamIO.output (!stream, vector)
  fun output1 (stream, elem) = StreamIO.output1 (!stream, elem)
  fun flushOut stream = StreamIO.flushOut (!stream)
  fun closeOut stream = StreamIO.closeOut (!stream)

  fun mkOutstream stream = ref stream
  fun getOutstream stream = (flushOut stream; !stream)
  fun setOutstream (stream, target) = (flushOut stream; stream := target)
  fun getPosOut stream = StreamIO.getPosOut (!stream)
  fun setPosOut (stream, position) = stream := StreamIO.setPosOut position
end
