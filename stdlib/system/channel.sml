(* Buffered output to a file. The runtime holds the buffer, and writes it out however the program ends. *)
structure Channel :
sig
  type t

  val standardOutput : t
  val standardError : t
  val new : Descriptor.t -> t

  val write : t * (string * int * int) -> unit
  val writeChar : t * char -> unit
  val print : t * string -> unit
  val flush : t -> unit
  val close : t -> unit
  (* Flushes, and leaves the file open but the channel unusable. *)
  val detach : t -> Descriptor.t
  val getMode : t -> IO.buffer_mode
  val setMode : t * IO.buffer_mode -> unit
  val getPos : t -> int
  val setPos : t * int -> unit
end =
struct
  (* Once detached `fd` is negative, which the runtime refuses: so a write has only one test to make. *)
  type t = {file : Descriptor.t, fd : int ref, lastMode : IO.buffer_mode ref}

  fun existing (file : Descriptor.t) = {file = file, fd = ref (#fd file), lastMode = ref IO.BLOCK_BUF}

  val standardOutput = existing (Descriptor.inherited (1, "<stdOut>"))
  val standardError = existing (Descriptor.inherited (2, "<stdErr>"))

  fun new (file : Descriptor.t) =
    ((_import "eml_channel_open" : int * string -> unit) (#fd file, #name file); existing file)

  fun isActive ({fd, ...} : t) = !fd >= 0
  fun place ({file, ...} : t, function) = (#name file, function)

  fun fail (channel, function, result) : unit =
    Failure.fail (place (channel, function)) (if isActive channel then Syscall.error result else IO.ClosedStream)

  fun call (channel : t, function) operation =
    let val result = operation (!(#fd channel)) in if result < 0 then fail (channel, function, result) else () end

  val writeText = _import "eml_channel_write" : int * string * int * int -> int
  val writeByte = _import "eml_channel_write_byte" : int * char -> int
  val printText = _import "eml_channel_print" : int * string -> int

  fun write (channel, (text, start, count)) = call (channel, "output") (fn fd => writeText (fd, text, start, count))
  fun writeChar (channel, c) = call (channel, "output1") (fn fd => writeByte (fd, c))
  fun print (channel, text) = call (channel, "print") (fn fd => printText (fd, text))

  fun flushFor request = call request (_import "eml_channel_flush" : int -> int)
  fun flush channel = if isActive channel then flushFor (channel, "flushOut") else ()

  fun getMode (channel : t) =
    case (_import "eml_channel_mode" : int -> int) (!(#fd channel)) of
      0 => IO.NO_BUF
    | 1 => IO.LINE_BUF
    | 2 => IO.BLOCK_BUF
    | _ => !(#lastMode channel)

  fun setMode (channel as {fd, lastMode, ...} : t, mode) =
    ( if mode = IO.NO_BUF andalso isActive channel then flushFor (channel, "setBufferMode") else ()
    ; lastMode := mode
    ; (_import "eml_channel_set_mode" : int * int -> unit)
        (!fd, case mode of IO.NO_BUF => 0 | IO.LINE_BUF => 1 | IO.BLOCK_BUF => 2)
    )

  fun release (channel as {fd, lastMode, ...} : t, function) =
    if isActive channel then
      ( flushFor (channel, function)
      ; lastMode := getMode channel
      ; (_import "eml_channel_release" : int -> unit) (!fd)
      ; fd := ~1
      )
    else ()

  fun close channel =
    (release (channel, "closeOut"); Failure.guard (place (channel, "closeOut")) Descriptor.close (#file channel))

  fun detach (channel as {file, ...} : t) =
    if !(#closed file) then Failure.fail (place (channel, "getWriter")) IO.ClosedStream
    else (release (channel, "getWriter"); file)

  fun seek (channel, function, origin, offset) =
    let
      fun move file =
        case Descriptor.size file of
          SOME _ => Descriptor.seek (file, origin, offset)
        | NONE => raise IO.RandomAccessNotSupported
    in
      flushFor (channel, function); Failure.guard (place (channel, function)) move (#file channel)
    end

  fun getPos channel = seek (channel, "getPosOut", Descriptor.Current, 0)
  fun setPos (channel, position) = ignore (seek (channel, "setPosOut", Descriptor.Start, position))
end
