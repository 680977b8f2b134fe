open TextIO

fun lines stream = case inputLine stream of SOME line => line :: lines stream | NONE => []
fun characters stream = case input1 stream of SOME c => c :: characters stream | NONE => []

(* Longer than any buffer, and so are some of its lines. *)
val longLines = List.tabulate (9, fn i => CharVector.tabulate (i * i * i * 150, fn j => chr (11 + (i + j) mod 245)) ^ "\n")
val long = concat longLines

val () = expect "Text files"
  [(write ("long", long); read "long" = long), lines (openIn "long") = longLines, implode (characters (openIn "long")) = long,
   let val out = openOut "copy" in CharVector.app (fn c => output1 (out, c)) long; closeOut out; read "copy" = long end,
   let val stream = openIn "long"
   in inputN (stream, 100000) = substring (long, 0, 100000) andalso inputN (stream, maxInt) = String.extract (long, 100000, NONE) end,
   let val out = (write ("f", "a\n"); openAppend "f")
   in outputSubstr (out, Substring.substring ("xbcx", 1, 2)); read "f" = "a\n" andalso (flushOut out; read "f" = "a\nbc") end,
   lines (openIn "f") = ["a\n", "bc\n"], lines (openString "") = [],
   let val stream = openString " 12 x"
   in
     scanStream (Int.scan StringCvt.DEC) stream = SOME 12 andalso scanStream (Int.scan StringCvt.DEC) stream = NONE
     andalso lookahead stream = SOME #" " andalso canInput (stream, 9) = SOME 2 andalso input stream = " x"
     andalso endOfStream stream
   end,
   let val stream = openIn "f" val out = openAppend "f"
   in inputAll stream = "a\nbc" andalso (output (out, "d"); closeOut out; inputAll stream = "d") end]

val () = expect "Failures"
  [failure (fn () => openIn "missing") = "openIn noent", failure (fn () => openOut "missing/f") = "openOut noent",
   failure (fn () => inputLine (openIn ".")) = "inputLine isdir", failure (fn () => inputN (openString "", ~1)) = "Size",
   let val out = openOut "f" in closeOut out; closeOut out; flushOut out; failure (fn () => output1 (out, #"a")) = "output1 ClosedStream" end,
   let val stream = openIn "long" in ignore (input1 stream); closeIn stream; closeIn stream; inputAll stream = "" end,
   let val out = openOut "/dev/full"
   in
     output (out, "a");
     failure (fn () => closeOut out) = "closeOut nospc" andalso failure (fn () => output (out, long)) = "output nospc"
     andalso failure (fn () => getPosOut out) = "getPosOut RandomAccessNotSupported"
   end]

val () = expect "Binary files and positions"
  let
    val out = BinIO.openOut "bytes"
    val () = BinIO.output (out, Byte.stringToBytes "ab")
    val mark = BinIO.getPosOut out
    val () = (BinIO.output (out, Byte.stringToBytes "cde"); BinIO.setPosOut (out, mark); BinIO.output1 (out, 0wxFF))
    val () = BinIO.closeOut out
    val start = BinIO.getInstream (BinIO.openIn "bytes")
    val (_, later) = BinIO.StreamIO.inputN (start, 2)
    val positions = map BinIO.StreamIO.filePosIn [start, later]
    val (reader as BinPrimIO.RD {setPos, endPos, readVec, readArr, avail, close, ...}, unread) = BinIO.StreamIO.getReader later
    val room = Word8Array.array (3, 0w45)
  in
    [read "bytes" = "ab\255de", BinIO.StreamIO.filePosOut mark = 2, positions = [0, 2], Byte.bytesToString unread = "\255de",
     BinIO.StreamIO.filePosIn (BinIO.StreamIO.mkInstream (reader, unread)) = 2,
     failure (fn () => BinIO.StreamIO.getReader start) = "getReader ClosedStream", valOf endPos () = 5,
     (valOf setPos 1; avail () = SOME 4), Byte.bytesToString (valOf readVec 1) = "b",
     valOf readArr (Word8ArraySlice.slice (room, 1, NONE)) = 2, Byte.unpackString (Word8ArraySlice.full room) = "-\255d",
     (close (); failure (fn () => valOf readVec 1) = "readVec ClosedStream")]
  end

(* Gives the pieces in turn, and only without blocking: NONE would block, and "" is an end of stream. *)
fun scripted pieces =
  let
    val left = ref pieces
    fun next _ = case !left of [] => SOME "" | piece :: rest => (left := rest; piece)
  in
    StreamIO.mkInstream
      (TextPrimIO.RD
         {name = "script", chunkSize = 9, readVec = NONE, readArr = NONE, readVecNB = SOME next, readArrNB = NONE,
          block = SOME ignore, canInput = NONE, avail = fn () => NONE, getPos = NONE, setPos = NONE, endPos = NONE,
          verifyPos = NONE, close = ignore, ioDesc = NONE}, "")
  end

val () = expect "Functional input"
  let
    val start = scripted [NONE, SOME "ab", NONE, NONE, SOME "c", SOME "", SOME "de", SOME "", SOME "never read"]
    val ready = [StreamIO.canInput (start, 5), StreamIO.canInput (start, 5)]
    val (all, afterEnd) = StreamIO.inputAll start
    val (_, atEnd) = StreamIO.inputN (start, 3)
  in
    [ready = [NONE, SOME 2], all = "abc", #1 (StreamIO.input start) = "ab", StreamIO.endOfStream atEnd,
     not (isSome (StreamIO.input1 atEnd)), StreamIO.canInput (atEnd, 1) = SOME 0, #1 (StreamIO.inputAll afterEnd) = "de",
     #1 (StreamIO.input (#2 (StreamIO.inputN (start, 4)))) = "de",
     let val stream = mkInstream start in implode (characters stream) = "abc" andalso lines stream = ["de\n"] end,
     failure (fn () => StreamIO.filePosIn start) = "filePosIn RandomAccessNotSupported",
     (StreamIO.closeIn start; #1 (StreamIO.inputAll (#2 (StreamIO.inputAll afterEnd))) = "")]
  end

(* Takes at most three characters at a time. *)
fun narrowWriter (accept, close) =
  let
    fun writeVec slice =
      let val count = Int.min (3, CharVectorSlice.length slice)
      in accept (CharVectorSlice.vector (CharVectorSlice.subslice (slice, 0, SOME count))); count end
  in
    TextPrimIO.WR
      {name = "narrow", chunkSize = 8, writeVec = SOME writeVec, writeArr = NONE, writeVecNB = NONE, writeArrNB = NONE,
       block = NONE, canOutput = NONE, getPos = NONE, setPos = NONE, endPos = NONE, verifyPos = NONE, close = close, ioDesc = NONE}
  end

fun written mode action =
  concat (seen (fn log => action (mkOutstream (StreamIO.mkOutstream (narrowWriter (log, fn () => log "$"), mode)))))

val () = expect "Buffering"
  [written IO.BLOCK_BUF (fn out => output (out, "a\nb")) = "", written IO.NO_BUF (fn out => output (out, "abcd")) = "abcd",
   written IO.LINE_BUF (fn out => (output (out, "abcd"); output1 (out, #"\n"); output (out, "e"))) = "abcd\n",
   written IO.BLOCK_BUF (fn out => (output (out, "ab"); output (out, "0123456789"); output1 (out, #"c"); closeOut out))
     = "ab0123456789c$",
   written IO.BLOCK_BUF (fn out => let val s = getOutstream out in output (out, "a"); StreamIO.setBufferMode (s, IO.NO_BUF) end) = "a",
   written IO.LINE_BUF (fn out => let val saved = getOutstream stdOut in setOutstream (stdOut, getOutstream out); print "caught";
                                                                        setOutstream (stdOut, saved) end) = "caught",
   failure (fn () => StreamIO.output (StreamIO.mkOutstream (narrowWriter (fn _ => raise Empty, ignore), IO.NO_BUF), "a"))
     = "output Empty",
   StreamIO.getBufferMode (getOutstream stdErr) = IO.NO_BUF,
   let val out = openOut "f" in StreamIO.setBufferMode (getOutstream out, IO.LINE_BUF); output (out, "a\n"); read "f" = "a\n" end,
   let
     val out = openOut "f"
     val again = (output (out, "a"); StreamIO.mkOutstream (StreamIO.getWriter (getOutstream out)))
   in
     StreamIO.output (again, "b"); StreamIO.closeOut again;
     read "f" = "ab" andalso failure (fn () => output (out, "c")) = "output ClosedStream"
   end]

structure IntPrimIO =
  PrimIO (structure Vector = IntVector and VectorSlice = IntVectorSlice and Array = IntArray and ArraySlice = IntArraySlice
          val someElem = 0 type pos = int val compare = Int.compare)
structure IntStreamIO =
  StreamIO (structure PrimIO = IntPrimIO val someElem = 0
            structure Vector = IntVector and VectorSlice = IntVectorSlice and Array = IntArray and ArraySlice = IntArraySlice)
structure IntIO = ImperativeIO (structure StreamIO = IntStreamIO and Vector = IntVector and Array = IntArray)

val () = expect "Streams of integers"
  let
    val stream = IntIO.mkInstream (IntStreamIO.mkInstream (IntPrimIO.openVector (vector [2, 3]), vector [1]))
    val out = IntIO.mkOutstream (IntStreamIO.mkOutstream (IntPrimIO.nullWr (), IO.BLOCK_BUF))
  in
    [IntIO.input1 stream = SOME 1, IntIO.lookahead stream = SOME 2, IntIO.inputAll stream = vector [2, 3],
     IntIO.input1 stream = NONE, IntStreamIO.endOfStream (IntStreamIO.mkInstream (IntPrimIO.nullRd (), vector [])),
     (IntIO.output (out, vector [1, 2]); IntIO.closeOut out; failure (fn () => IntIO.output1 (out, 3)) = "output1 ClosedStream")]
  end
