(* An open file, without buffering. Failures raise SysErr, and any use after `close` raises IO.Io. *)
structure Descriptor :
sig
  type t = {fd : int, name : string, closed : bool ref}
  datatype purpose = Read | Write | Append
  datatype origin = Start | Current | End

  val inherited : int * string -> t
  (* Takes the name of the function to blame in IO.Io. *)
  val openFile : string * purpose -> string -> t
  val close : t -> unit
  val read : t * int -> string
  val write : t * (string * int * int) -> int
  val seek : t * origin * int -> int
  (* NONE for anything but a regular file. *)
  val size : t -> int option

  (* The events of `poll`. *)
  val readable : int
  val urgent : int
  val writable : int
  (* Takes descriptors and their events in turn, and milliseconds or ~1. Leaves what happened in place of the events. *)
  val poll : int array * int -> int
  val isReady : t * int -> bool
  val await : t * int -> unit
end =
struct
  type t = {fd : int, name : string, closed : bool ref}
  datatype purpose = Read | Write | Append
  datatype origin = Start | Current | End

  fun number ({fd, name, closed}, function) = if !closed then Failure.fail (name, function) IO.ClosedStream else fd

  fun inherited (fd, name) = {fd = fd, name = name, closed = ref false}

  val lseek = _import "eml_seek" : int * int * int -> int
  fun whence Start = 0
    | whence Current = 1
    | whence End = 2

  fun seek (file, origin, offset) = Syscall.check (lseek (number (file, "setPos"), offset, whence origin))

  fun openFile (function, purpose) path =
    let val fd = (_import "eml_open" : string * int -> int) (path, case purpose of Read => 0 | Write => 1 | Append => 2)
    in
      if fd < 0 then Failure.fail (path, function) (Syscall.error fd) else ();
      (* This fails on a pipe or a terminal, which has no position to get wrong. *)
      if purpose = Append then ignore (lseek (fd, 0, whence End)) else ();
      inherited (fd, path)
    end

  fun close ({fd, closed, ...} : t) =
    if !closed then () else (closed := true; ignore (Syscall.check ((_import "eml_close" : int -> int) fd)))

  fun read (file, count) =
    if count < 0 then raise Size
    else Syscall.takeString (Syscall.check ((_import "eml_read" : int * int -> int) (number (file, "readVec"), count)))

  val writeText = _import "eml_write" : int * string * int * int -> int
  fun write (file, (text, start, count)) = Syscall.check (writeText (number (file, "writeVec"), text, start, count))

  fun size file =
    let val {kind, size, ...} = Status.ofDescriptor (number (file, "avail"))
    in if kind = Status.Kind.file then SOME size else NONE end

  val readable = 1
  val urgent = 2
  val writable = 4

  fun poll request = Syscall.check ((_import "eml_poll" : int array * int -> int) request)

  fun pollOne (file, events, milliseconds) = poll (Array.fromList [number (file, "block"), events], milliseconds)
  fun isReady (file, events) = pollOne (file, events, 0) > 0
  fun await (file, events) = ignore (pollOne (file, events, ~1))
end
