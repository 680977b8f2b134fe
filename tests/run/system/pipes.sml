(* test: skip cross *)
(* Runs itself through the shell, to see its output as another process would. *)
fun run script =
  ignore (OS.Process.system ("self='" ^ CommandLine.name () ^ "'; " ^ script))

fun printForEver () : unit = (print "y\n"; printForEver ())
fun computeForEver n : unit = computeForEver (n + 0w1)

val () =
  case CommandLine.arguments () of
    ["flood"] => printForEver ()
  | ["mix"] => (app print ["1\n", "2\n"]; TextIO.output (TextIO.stdOut, "4\n"); TextIO.output (TextIO.stdErr, "3\n"))
  | ["fail"] => (TextIO.output (TextIO.stdOut, "buffered\n"); raise Empty)
  | ["write"] => TextIO.output (TextIO.stdOut, "lost\n")
  | ["compute"] => (app print ["a\n", "b\n", "c\n"]; computeForEver 0w0)
  | ["prompt"] => (TextIO.output (TextIO.stdOut, "question\n"); print ("got " ^ TextIO.inputAll TextIO.stdIn))
  | _ =>
      app run
        ["($self flood 2>/dev/null; echo \"closed pipe: $?\" >status) | head -n 1; cat status",
         "$self write >/dev/full 2>message; echo \"full disk: $?\"; tail -n 1 message",
         "$self mix 2>&1",
         "$self fail 2>&1 | head -n 2",
         "mkfifo seen; timeout 60 $self compute >seen & head -n 3 seen; kill $!",
         "mkfifo reply; timeout 60 $self prompt <reply | (exec 3>reply; read q; echo \"no $q\" >&3; exec 3>&-; cat)"]
