(* test: skip cross *)
(* The runtime's signals reach it even if the parent process had blocked them. *)
fun run script = ignore (OS.Process.system ("self='" ^ CommandLine.name () ^ "'; " ^ script))

fun recurse n : int = 1 + recurse (n + 1)
fun computeForEver n : unit = computeForEver (n + 0w1)

val () =
  case CommandLine.arguments () of
    ["recurse"] => print (Int.toString (recurse 0))
  | ["compute"] => (app print ["a\n", "b\n"]; computeForEver 0w0)
  | _ =>
      app run
        ["env --block-signal=SEGV EML_MAX_STACK=1M $self recurse 2>&1; echo $?",
         "mkfifo seen; timeout 60 env --block-signal=VTALRM $self compute >seen & head -n 2 seen; kill $!"]
