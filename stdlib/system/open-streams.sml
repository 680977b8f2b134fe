(* The output streams on a program's own writers, which are closed when it exits. *)
structure OpenStreams :
sig
  val add : {isOpen : unit -> bool, close : unit -> unit} -> unit
end =
struct
  val streams : {isOpen : unit -> bool, close : unit -> unit} list ref = ref []
  (* Streams that have been closed are dropped each time that the list could have doubled. *)
  val untilSweep = ref 0

  fun close ({isOpen, close}, allWell) =
    (if isOpen () then close () else (); allWell) handle error => (Process.report (Process.exnMessage error); false)

  fun sweep () =
    (streams := List.filter (fn {isOpen, ...} => isOpen ()) (!streams); untilSweep := List.length (!streams))

  (* The latest goes first, as it may write to an earlier one. *)
  fun add stream =
    ( if !untilSweep = 0 then sweep () else untilSweep := !untilSweep - 1
    ; streams := stream :: !streams
    ; Process.closeStreamsWith (fn () => List.foldl close true (!streams))
    )
end
