(* test: status 3 *)
(* Actions run last to first, whatever they raise; then the streams on the program's own writers are closed. *)
fun writeVec slice = (print (CharVectorSlice.vector slice); CharVectorSlice.length slice)

val own =
  TextIO.StreamIO.mkOutstream
    (TextPrimIO.WR
       {name = "own", chunkSize = 99, writeVec = SOME writeVec, writeArr = NONE, writeVecNB = NONE, writeArrNB = NONE,
        block = NONE, canOutput = NONE, getPos = NONE, setPos = NONE, endPos = NONE, verifyPos = NONE,
        close = fn () => TextIO.output (TextIO.stdOut, "closed\n"), ioDesc = NONE}, IO.BLOCK_BUF)

val () = TextIO.StreamIO.output (own, "buffered\n")
val () = OS.Process.atExit (fn () => (print "third\n"; OS.Process.atExit (fn () => print "ignored\n")))
val () = OS.Process.atExit (fn () => (print "second\n"; OS.Process.exit (OS.Process.system "exit 3")))
val () = OS.Process.atExit (fn () => (print "first\n"; raise Empty))
val () = TextIO.output (TextIO.stdOut, "before the command\n")
val _ = OS.Process.system "echo the command"
val () = (OS.Process.exit OS.Process.success; print "not reached\n")
