(* What the system knows of a file. *)
structure Status :
sig
  type t = {kind : int, size : int, seconds : int, nanoseconds : int, device : int, inode : int}

  structure Kind :
  sig
    val file : int val dir : int val symlink : int val tty : int val pipe : int val socket : int val device : int
  end

  val ofPath : {followLink : bool} -> string -> t
  val ofDescriptor : int -> t
end =
struct
  type t = {kind : int, size : int, seconds : int, nanoseconds : int, device : int, inode : int}

  (* The top four bits of a file's mode, and the runtime's own number for a terminal. *)
  structure Kind =
  struct
    val pipe = 1 val device = 2 val dir = 4 val file = 8 val symlink = 10 val socket = 12 val tty = 16
  end
  val blockDevice = 6

  fun read fill =
    let
      val fields = Raw.new 6
      val _ = Syscall.check (fill fields)
      fun field index : int = Raw.sub (fields, index)
    in
      { kind = if field 0 = blockDevice then Kind.device else field 0, size = field 1
      , seconds = field 2, nanoseconds = field 3, device = field 4, inode = field 5
      }
    end

  fun ofPath {followLink} path =
    read (fn fields => (_import "eml_path_status" : string * bool * int array -> int) (path, followLink, fields))

  fun ofDescriptor fd = read (fn fields => (_import "eml_descriptor_status" : int * int array -> int) (fd, fields))
end
