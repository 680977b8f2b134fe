(* What every program has: `print`, and the ways to end. *)
structure Process :
sig
  val print : string -> unit
  (* A program that uses TextIO.stdOut can redirect or close it, so `print` then goes through it. *)
  val printWith : (string -> unit) -> unit
  val exnMessage : exn -> string

  val atExit : (unit -> unit) -> unit
  (* Sets what closes the streams on a program's own writers. It tells whether they all closed well. *)
  val closeStreamsWith : (unit -> bool) -> unit
  val report : string -> unit
  val exit : int -> 'a
  val terminate : int -> 'a

  val finish : unit -> unit
  val uncaught : exn -> unit
end =
struct
  val printTo = _import "eml_channel_print" : int * string -> int

  val printer : (string -> unit) option ref = ref NONE
  fun printWith print = printer := SOME print

  fun print text =
    case !printer of
      SOME print => print text
    | NONE =>
        case printTo (1, text) of
          0 => ()
        | result => raise IO.Io {name = "<stdOut>", function = "print", cause = Syscall.error result}

  fun exnMessage exn =
    let
      val name = (_prim "exn_name" : exn -> string) exn
      val detail =
        case exn of
          Syscall.SysErr (message, _) => message
        | IO.Io {name, function, cause} =>
            function ^ " failed on \"" ^ name ^ "\": "
            ^ (case cause of Syscall.SysErr (message, _) => message | _ => exnMessage cause)
        | _ => (_prim "exn_text" : exn -> string) exn
    in
      if size detail = 0 then name else name ^ ": " ^ detail
    end

  val flush = _import "eml_channel_flush" : int -> int
  val write = _import "eml_write" : int * string * int * int -> int

  (* This goes round TextIO.stdErr, which may have given up its writer. The program is failing, whatever the results. *)
  fun report line = ignore (flush 1, flush 2, write (2, line ^ "\n", 0, size line + 1))

  val actions : (unit -> unit) list ref = ref []
  val exiting = ref false
  fun atExit action = if !exiting then () else actions := action :: !actions

  val streamCloser : (unit -> bool) option ref = ref NONE
  fun closeStreamsWith close = streamCloser := SOME close

  fun closeStreams () = case !streamCloser of SOME close => (streamCloser := NONE; close ()) | NONE => true

  fun runActions () =
    case !actions of
      [] => ()
    | action :: rest => (actions := rest; action () handle _ => (); runActions ())

  (* The runtime does not return from either import. *)
  fun terminate status = ((_import "eml_terminate" : int -> unit) status; raise Match)

  fun exit status =
    ( exiting := true
    ; runActions ()
    ; (_import "eml_exit" : int -> unit) (if closeStreams () orelse status <> 0 then status else 1)
    ; raise Match
    )

  fun finish () = exit 0

  fun uncaught exn =
    ( report ("uncaught exception " ^ exnMessage exn)
    ; (_import "eml_report_raise_site" : unit -> unit) ()
    ; exit 1
    )
end
