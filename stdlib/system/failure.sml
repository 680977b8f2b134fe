(* The stream layer reports whatever goes wrong below it as IO.Io. *)
structure Failure :
sig
  (* The stream's name, and the function that was called on it. *)
  type place = string * string

  val fail : place -> exn -> 'a
  val guard : place -> ('a -> 'b) -> 'a -> 'b
  (* Calls an operation that a reader or writer may lack, in which case the exception is the cause. *)
  val attempt : place -> ('a -> 'b) option * exn -> 'a -> 'b
end =
struct
  type place = string * string

  fun fail (name, function) cause = raise IO.Io {name = name, function = function, cause = cause}

  fun guard place operation argument =
    operation argument
    handle IO.Io {cause = IO.ClosedStream, ...} => fail place IO.ClosedStream
         | cause => fail place cause

  fun attempt place (SOME operation, _) argument = guard place operation argument
    | attempt place (NONE, lack) _ = fail place lack
end
