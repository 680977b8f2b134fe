(* How the runtime answers: a negative result is an error, and a string waits in its scratch buffer. *)
structure Syscall :
sig
  datatype syserror = Errno of int
  datatype iodesc = Descriptor of int
  exception SysErr of string * syserror option

  val errorMsg : syserror -> string
  (* The SysErr for a negative result. *)
  val error : int -> exn
  val check : int -> int
  (* The string of this length that the last import left. *)
  val takeString : int -> string
end =
struct
  datatype syserror = Errno of int
  datatype iodesc = Descriptor of int
  exception SysErr of string * syserror option

  fun takeString length =
    let val text = Raw.new length
    in (_import "eml_scratch_take" : char array -> unit) text; Raw.String.freeze text end

  fun errorMsg (Errno code) = takeString ((_import "eml_error_message" : int -> int) code)
  fun error result = SysErr (errorMsg (Errno (~ result)), SOME (Errno (~ result)))
  fun check result = if result < 0 then raise error result else result
end
