(* Functional input. What has been read forms a chain of chunks, and a stream is a place in one of them. *)
functor InStream
  (include IO_PRIMITIVES
   (* Moves a position by some elements, where that is mere arithmetic. *)
   val shift : (PrimIO.pos * int -> PrimIO.pos) option) :
sig
  include IN_STREAM

  (* Reads up to and including the first element that passes the test, but stops before an end of stream. *)
  val inputThrough : string * (elem -> bool) -> instream -> vector * instream

  (* A stream that is advanced in place. *)
  structure Cursor :
  sig
    type t
    val new : instream -> t
    val get : t -> instream
    val set : t * instream -> unit
    val input1 : t -> elem option
  end
end =
struct
  open Raw.Wrapping

  type elem = Vector.elem
  type vector = Vector.vector
  type reader = PrimIO.reader
  type pos = PrimIO.pos

  datatype state = Active | Truncated | Closed
  type source = {given : reader, augmented : reader, state : state ref}

  datatype chunk = Chunk of {data : vector, start : pos option, next : next ref, source : source}
  (* An end of stream leads to a chunk with no data. *)
  and next = Unread | Data of chunk | End of chunk

  datatype instream = In of chunk * int

  fun dataOf (Chunk {data, ...}) = data
  fun lengthOf chunk = Vector.length (dataOf chunk)
  fun stateOf (Chunk {source = {state, ...}, ...}) = state
  fun readerOf (Chunk {source = {augmented = PrimIO.RD reader, ...}, ...}) = reader
  fun place (chunk, function) = (#name (readerOf chunk), function)

  fun mkInstream (reader as PrimIO.RD {name, getPos, ...}, data) =
    let
      fun position getPos = Failure.guard (name, "mkInstream") getPos ()
      val start =
        case (Vector.length data, getPos, shift) of
          (0, _, _) => NONE
        | (length, SOME getPos, SOME shift) => SOME (shift (position getPos, ~ length))
        | _ => NONE
      val source = {given = reader, augmented = PrimIO.augmentReader reader, state = ref Active}
    in
      In (Chunk {data = data, start = start, next = ref Unread, source = source}, 0)
    end

  (* Reads what follows the chunk if nothing has yet. That stays Unread if the stream is not active, or `read` fails
     to give anything. *)
  fun extend (function, chunk as Chunk {next, source, ...}, read) =
    case (!next, !(stateOf chunk)) of
      (Unread, Active) =>
        let
          val {getPos, chunkSize, ...} = readerOf chunk
          val start = Option.map (fn getPos => Failure.guard (place (chunk, function)) getPos ()) getPos
          fun link data =
            next := (if Vector.length data = 0 then End else Data)
                      (Chunk {data = data, start = start, next = ref Unread, source = source})
        in
          Option.app link (read chunkSize); !next
        end
    | (known, _) => known

  fun following (function, chunk) =
    extend (function, chunk,
      SOME o Failure.attempt (place (chunk, function)) (#readVec (readerOf chunk), IO.BlockingNotSupported))

  fun part (chunk, index, count) = VectorSlice.slice (dataOf chunk, index, SOME count)
  fun rest (chunk, index) = part (chunk, index, lengthOf chunk - index)
  fun atEnd chunk = In (chunk, lengthOf chunk)

  fun input (stream as In (chunk, index)) =
    if index < lengthOf chunk then (VectorSlice.vector (rest (chunk, index)), atEnd chunk)
    else
      case following ("input", chunk) of
        Data next => (dataOf next, atEnd next)
      | End next => (dataOf next, atEnd next)
      | Unread => (Vector.fromList [], stream)

  fun input1 (In (chunk, index)) =
    if Raw.below (index, lengthOf chunk) then SOME (Vector.sub (dataOf chunk, index), In (chunk, index + 1))
    else case following ("input1", chunk) of Data next => SOME (Vector.sub (dataOf next, 0), In (next, 1)) | _ => NONE

  fun endOfStream (In (chunk, index)) =
    index = lengthOf chunk andalso (case following ("endOfStream", chunk) of Data _ => false | _ => true)

  fun join [slice] = VectorSlice.vector slice
    | join slices = VectorSlice.concat (List.rev slices)

  fun gather (function, In (chunk, index), wanted, slices) =
    if wanted <= lengthOf chunk - index then (join (part (chunk, index, wanted) :: slices), In (chunk, index + wanted))
    else
      let val slices = rest (chunk, index) :: slices
      in
        case following (function, chunk) of
          Data next => gather (function, In (next, 0), wanted - (lengthOf chunk - index), slices)
        | End next => (join slices, atEnd next)
        | Unread => (join slices, atEnd chunk)
      end

  fun inputN (stream, count) = if count < 0 then raise Size else gather ("inputN", stream, count, [])
  fun inputAll stream = gather ("inputAll", stream, Vector.maxLen + 1, [])

  fun inputThrough (function, isLast) (stream as In (chunk, index)) =
    let
      (* `base` is how many elements come before the chunk's first, counting from the stream. *)
      fun measure (chunk, index, base) =
        let
          val data = dataOf chunk
          fun search i =
            if Raw.below (i, Vector.length data) then
              if isLast (Vector.sub (data, i)) then base + i + 1 else search (i + 1)
            else case following (function, chunk) of Data next => measure (next, 0, base + i) | _ => base + i
        in
          search index
        end
    in
      gather (function, stream, measure (chunk, index, 0 - index), [])
    end

  fun canInput (In (chunk, index), wanted) =
    let
      val {readVecNB, ...} = readerOf chunk
      val read = Failure.attempt (place (chunk, "canInput")) (readVecNB, IO.NonblockingNotSupported)
      fun readMore ready = if ready > 0 andalso not (Option.isSome readVecNB) then fn _ => NONE else read
      fun count (chunk, ready) =
        if ready >= wanted then SOME wanted
        else
          case extend ("canInput", chunk, readMore ready) of
            Data next => count (next, ready + lengthOf next)
          | End _ => SOME ready
          | Unread => if ready = 0 andalso !(stateOf chunk) = Active then NONE else SOME ready
    in
      if wanted < 0 then raise Size else count (chunk, lengthOf chunk - index)
    end

  fun closeIn (In (chunk, _)) =
    if !(stateOf chunk) = Closed then ()
    else (stateOf chunk := Closed; Failure.guard (place (chunk, "closeIn")) (#close (readerOf chunk)) ())

  fun checkActive (chunk, function) =
    if !(stateOf chunk) = Active then () else Failure.fail (place (chunk, function)) IO.ClosedStream

  fun getReader (stream as In (chunk as Chunk {source = {given, state, ...}, ...}, _)) =
    (checkActive (chunk, "getReader"); state := Truncated; (given, #1 (inputAll stream)))

  fun filePosIn (In (chunk as Chunk {start, next, ...}, index)) =
    let
      val {readVec, getPos, setPos, ...} = readerOf chunk
      val place = place (chunk, "filePosIn")
      fun call operation = Failure.attempt place (operation, IO.RandomAccessNotSupported)
      (* A reader may translate what it reads, so that only reading again tells where an element was. *)
      fun reread (start, count) =
        let
          val present = call getPos ()
          fun skip 0 = ()
            | skip count = case Vector.length (call readVec count) of 0 => () | read => skip (count - read)
        in
          call setPos start; skip count; call getPos () before call setPos present
        end
      fun within (NONE, _) = Failure.fail place IO.RandomAccessNotSupported
        | within (SOME start, 0) = start
        | within (SOME start, count) = (case shift of SOME shift => shift | NONE => reread) (start, count)
    in
      checkActive (chunk, "filePosIn");
      if index < lengthOf chunk then within (start, index)
      else
        case !next of
          Unread => call getPos ()
        | Data (Chunk {start, ...}) => within (start, 0)
        | End (Chunk {start, ...}) => within (start, 0)
    end

  structure Cursor =
  struct
    type t = {chunk : chunk ref, index : int ref}

    fun new (In (chunk, index)) = {chunk = ref chunk, index = ref index}
    fun get {chunk, index} = In (!chunk, !index)
    fun set ({chunk, index}, In (newChunk, newIndex)) = (chunk := newChunk; index := newIndex)

    (* Moves to the next chunk, which consumes an end of stream, and tells whether that has data. *)
    fun refill (cursor : t) =
      case following ("input1", !(#chunk cursor)) of
        Data next => (set (cursor, In (next, 0)); true)
      | End next => (set (cursor, In (next, 0)); false)
      | Unread => false

    fun input1 (cursor as {chunk, index}) =
      if Raw.below (!index, lengthOf (!chunk)) orelse refill cursor
      then SOME (Vector.sub (dataOf (!chunk), !index)) before index := !index + 1
      else NONE
  end
end
