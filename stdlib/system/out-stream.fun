(* Buffered output to any writer. *)
functor OutStream (include IO_PRIMITIVES val isNewline : Vector.elem -> bool) :
sig
  type outstream

  val mkOutstream : PrimIO.writer * IO.buffer_mode -> outstream
  val output : outstream * Vector.vector -> unit
  val output1 : outstream * Vector.elem -> unit
  val flushOut : outstream -> unit
  val closeOut : outstream -> unit
  val setBufferMode : outstream * IO.buffer_mode -> unit
  val getBufferMode : outstream -> IO.buffer_mode
  val getWriter : outstream -> PrimIO.writer * IO.buffer_mode
  val getPos : outstream -> PrimIO.pos
  val setPos : outstream * PrimIO.pos -> unit
end =
struct
  datatype state = Active | Terminated | Closed

  (* The buffer's elements from `sent` up to `used` have yet to be written. *)
  type outstream =
    { given : PrimIO.writer, augmented : PrimIO.writer, state : state ref, mode : IO.buffer_mode ref
    , buffer : Array.array, sent : int ref, used : int ref
    }

  val largestBuffer = 0x100000

  fun writerOf ({augmented = PrimIO.WR writer, ...} : outstream) = writer
  fun place (stream, function) = (#name (writerOf stream), function)
  fun isActive ({state, ...} : outstream) = !state = Active

  fun checkActive (stream, function) =
    if isActive stream then () else Failure.fail (place (stream, function)) IO.ClosedStream

  fun write (stream, function, operation) =
    Failure.attempt (place (stream, function)) (operation, IO.BlockingNotSupported)

  fun flush (stream as {buffer, sent, used, ...} : outstream, function) =
    if !sent < !used then
      let val waiting = ArraySlice.slice (buffer, !sent, SOME (!used - !sent))
      in sent := !sent + write (stream, function, #writeArr (writerOf stream)) waiting; flush (stream, function) end
    else (sent := 0; used := 0)

  fun flushOut stream = if isActive stream then flush (stream, "flushOut") else ()

  fun writeAll (stream, slice) =
    if VectorSlice.isEmpty slice then ()
    else
      let val written = write (stream, "output", #writeVec (writerOf stream)) slice
      in writeAll (stream, VectorSlice.subslice (slice, written, NONE)) end

  fun mustFlush ({mode, ...} : outstream, hasNewline) =
    case !mode of
      IO.NO_BUF => true
    | IO.LINE_BUF => hasNewline ()
    | IO.BLOCK_BUF => false

  fun output (stream as {buffer, used, mode, ...} : outstream, vector) =
    let val length = Vector.length vector
    in
      checkActive (stream, "output");
      if !used + length > Array.length buffer then flush (stream, "output") else ();
      if !used = 0 andalso (length >= Array.length buffer orelse !mode = IO.NO_BUF) then
        writeAll (stream, VectorSlice.full vector)
      else
        ( Array.copyVec {src = vector, dst = buffer, di = !used}
        ; used := !used + length
        ; if mustFlush (stream, fn () => Vector.exists isNewline vector) then flush (stream, "output") else ()
        )
    end

  fun output1 (stream as {buffer, used, ...} : outstream, elem) =
    let fun isFull () = !used = Array.length buffer
    in
      checkActive (stream, "output1");
      if isFull () then flush (stream, "output1") else ();
      Array.update (buffer, !used, elem);
      used := !used + 1;
      if isFull () orelse mustFlush (stream, fn () => isNewline elem) then flush (stream, "output1") else ()
    end

  fun closeOut (stream as {state, ...} : outstream) =
    if !state = Closed then ()
    else
      ( if isActive stream then flush (stream, "closeOut") else ()
      ; state := Closed
      ; Failure.guard (place (stream, "closeOut")) (#close (writerOf stream)) ()
      )

  fun mkOutstream (writer as PrimIO.WR {chunkSize, ...}, mode) =
    let
      val stream =
        { given = writer, augmented = PrimIO.augmentWriter writer, state = ref Active, mode = ref mode
        , buffer = Array.array (Int.max (1, Int.min (chunkSize, largestBuffer)), someElem), sent = ref 0, used = ref 0
        }
    in
      OpenStreams.add {isOpen = fn () => isActive stream, close = fn () => closeOut stream};
      stream
    end

  fun getBufferMode ({mode, ...} : outstream) = !mode

  fun setBufferMode (stream : outstream, mode) =
    (if mode = IO.NO_BUF andalso isActive stream then flush (stream, "setBufferMode") else (); #mode stream := mode)

  fun getWriter (stream as {given, state, mode, ...} : outstream) =
    case !state of
      Closed => Failure.fail (place (stream, "getWriter")) IO.ClosedStream
    | _ => (flush (stream, "getWriter"); state := Terminated; (given, !mode))

  fun seek (stream, function, operation) argument =
    ( checkActive (stream, function)
    ; flush (stream, function)
    ; Failure.attempt (place (stream, function)) (operation, IO.RandomAccessNotSupported) argument
    )

  fun getPos stream = seek (stream, "getPosOut", #getPos (writerOf stream)) ()
  fun setPos (stream, position) = seek (stream, "setPosOut", #setPos (writerOf stream)) position
end
