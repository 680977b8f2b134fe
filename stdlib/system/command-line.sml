signature COMMAND_LINE =
sig
  val name : unit -> string
  val arguments : unit -> string list
end

structure CommandLine : COMMAND_LINE =
struct
  (* Each word is followed by a zero byte. *)
  val commandLine = _import "eml_command_line" : unit -> int

  fun words () =
    let val fields = String.fields (fn c => c = #"\000") (Syscall.takeString (commandLine ()))
    in List.take (fields, List.length fields - 1) end

  fun name () = case words () of name :: _ => name | [] => ""
  fun arguments () = case words () of _ :: arguments => arguments | [] => []
end
