(* The scale comes from the command line, so that no compiler can do the work ahead of time. *)
fun main () =
  case map Int.fromString (CommandLine.arguments ()) of
    [] => benchmark 100
  | [SOME scale] => benchmark scale
  | _ => raise Fail "the only argument is the scale, a whole number"
