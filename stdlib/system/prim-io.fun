functor PrimIO (include IO_SEQUENCES eqtype pos val compare : pos * pos -> order) : PRIM_IO =
struct
  type elem = Vector.elem
  type vector = Vector.vector
  type vector_slice = VectorSlice.slice
  type array = Array.array
  type array_slice = ArraySlice.slice
  type pos = pos

  val compare = compare

  type 'a action = (unit -> 'a) option

  datatype reader =
    RD of
      { name : string, chunkSize : int, readVec : (int -> vector) option, readArr : (array_slice -> int) option
      , readVecNB : (int -> vector option) option, readArrNB : (array_slice -> int option) option
      , block : unit action, canInput : bool action, avail : unit -> int option
      , getPos : pos action, setPos : (pos -> unit) option, endPos : pos action, verifyPos : pos action
      , close : unit -> unit, ioDesc : Syscall.iodesc option
      }

  datatype writer =
    WR of
      { name : string, chunkSize : int, writeVec : (vector_slice -> int) option, writeArr : (array_slice -> int) option
      , writeVecNB : (vector_slice -> int option) option, writeArrNB : (array_slice -> int option) option
      , block : unit action, canOutput : bool action
      , getPos : pos action, setPos : (pos -> unit) option, endPos : pos action, verifyPos : pos action
      , close : unit -> unit, ioDesc : Syscall.iodesc option
      }

  fun whileOpen (name, closed) function operation argument =
    if !closed then raise IO.Io {name = name, function = function, cause = IO.ClosedStream} else operation argument

  fun first (NONE, fallback) = fallback
    | first (given, _) = given

  fun blocking (SOME block, SOME attempt) =
        let fun retry request = case attempt request of SOME result => result | NONE => (block (); retry request)
        in SOME retry end
    | blocking _ = NONE

  fun nonblocking (SOME isReady, SOME transfer) =
        SOME (fn request => if isReady () then SOME (transfer request) else NONE)
    | nonblocking _ = NONE

  fun store (slice, vector) =
    let val (array, start, _) = ArraySlice.base slice
    in Array.copyVec {src = vector, dst = array, di = start}; Vector.length vector end

  (* `lift` reaches the result of a read, which is inside an option if the read does not block. *)
  fun readingVectors lift readArr count =
    let val room = Array.array (count, someElem)
    in lift (fn n => ArraySlice.vector (ArraySlice.slice (room, 0, SOME n))) (readArr (ArraySlice.full room)) end

  fun readingArrays lift readVec slice = lift (fn vector => store (slice, vector)) (readVec (ArraySlice.length slice))

  fun apply function argument = function argument

  fun augmentReader (RD r) =
    let
      val readVec = first (#readVec r, Option.map (readingVectors apply) (#readArr r))
      val readArr = first (#readArr r, Option.map (readingArrays apply) (#readVec r))
      val readVecNB = first (#readVecNB r, Option.map (readingVectors Option.map) (#readArrNB r))
      val readArrNB = first (#readArrNB r, Option.map (readingArrays Option.map) (#readVecNB r))
    in
      RD { readVec = first (readVec, blocking (#block r, readVecNB))
         , readArr = first (readArr, blocking (#block r, readArrNB))
         , readVecNB = first (readVecNB, nonblocking (#canInput r, readVec))
         , readArrNB = first (readArrNB, nonblocking (#canInput r, readArr))
         , name = #name r, chunkSize = #chunkSize r, block = #block r, canInput = #canInput r, avail = #avail r
         , getPos = #getPos r, setPos = #setPos r, endPos = #endPos r, verifyPos = #verifyPos r
         , close = #close r, ioDesc = #ioDesc r
         }
    end

  fun writingArrays writeVec slice = writeVec (VectorSlice.full (ArraySlice.vector slice))

  fun writingVectors writeArr slice =
    writeArr (ArraySlice.full (Array.tabulate (VectorSlice.length slice, fn i => VectorSlice.sub (slice, i))))

  fun augmentWriter (WR w) =
    let
      val writeVec = first (#writeVec w, Option.map writingVectors (#writeArr w))
      val writeArr = first (#writeArr w, Option.map writingArrays (#writeVec w))
      val writeVecNB = first (#writeVecNB w, Option.map writingVectors (#writeArrNB w))
      val writeArrNB = first (#writeArrNB w, Option.map writingArrays (#writeVecNB w))
    in
      WR { name = #name w, chunkSize = #chunkSize w, block = #block w, canOutput = #canOutput w
         , getPos = #getPos w, setPos = #setPos w, endPos = #endPos w, verifyPos = #verifyPos w
         , close = #close w, ioDesc = #ioDesc w
         , writeVec = first (writeVec, blocking (#block w, writeVecNB))
         , writeArr = first (writeArr, blocking (#block w, writeArrNB))
         , writeVecNB = first (writeVecNB, nonblocking (#canOutput w, writeVec))
         , writeArrNB = first (writeArrNB, nonblocking (#canOutput w, writeArr))
         }
    end

  fun vectorReader (name, contents) =
    let
      val (closed, position) = (ref false, ref 0)
      fun guard function = whileOpen (name, closed) function
      fun left () = Vector.length contents - !position
      fun readVec count =
        let val count = if count < 0 then raise Size else Int.min (count, left ())
        in VectorSlice.vector (VectorSlice.slice (contents, !position, SOME count)) before position := !position + count
        end
    in
      augmentReader
        (RD { name = name, chunkSize = Int.max (1, Vector.length contents)
            , readVec = SOME (guard "readVec" readVec), readArr = NONE, readVecNB = NONE, readArrNB = NONE
            , block = SOME (guard "block" ignore), canInput = SOME (guard "canInput" (fn () => true))
            , avail = guard "avail" (SOME o left), getPos = NONE, setPos = NONE, endPos = NONE, verifyPos = NONE
            , close = fn () => closed := true, ioDesc = NONE
            })
    end

  fun openVector contents = vectorReader ("<vector>", contents)
  fun nullRd () = vectorReader ("<null>", Vector.fromList [])

  fun nullWr () =
    let
      val (name, closed) = ("<null>", ref false)
      fun guard function = whileOpen (name, closed) function
    in
      augmentWriter
        (WR { name = name, chunkSize = 1, writeVecNB = NONE, writeArrNB = NONE
            , writeVec = SOME (guard "writeVec" VectorSlice.length)
            , writeArr = SOME (guard "writeArr" ArraySlice.length)
            , block = SOME (guard "block" ignore), canOutput = SOME (guard "canOutput" (fn () => true))
            , getPos = NONE, setPos = NONE, endPos = NONE, verifyPos = NONE
            , close = fn () => closed := true, ioDesc = NONE
            })
    end
end
