(* test: skip cross *)
(* A file that is opened while a standard stream is closed does not stand in for that stream. *)
fun attempt action = (action (); "succeeds") handle IO.Io _ => "fails"

fun tryStreams () =
  let
    val log = TextIO.openOut "log"
    val input = TextIO.openIn "/dev/null"
    val outcomes =
      map attempt
        [fn () => ignore (TextIO.inputAll TextIO.stdIn),
         fn () => print "out\n",
         fn () => TextIO.output (TextIO.stdErr, "err\n")]
  in
    TextIO.closeIn input;
    TextIO.output (log, String.concatWith " " outcomes ^ "\n")
  end

fun run rest =
  ignore (OS.Process.system ("'" ^ CommandLine.name () ^ "' </dev/null >/dev/null 2>&1 " ^ rest ^ "; cat log"))

val () =
  case CommandLine.arguments () of
    ["inherit"] => tryStreams ()
  | ["close"] => (TextIO.closeOut TextIO.stdErr; TextIO.output (TextIO.openOut "log", "only this\n"); raise Empty)
  | _ => app run ["inherit <&-", "inherit >&-", "inherit 2>&-", "inherit <&- >&- 2>&-", "close"]
