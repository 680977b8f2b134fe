signature OS_FILE_SYS =
sig
  type dirstream

  val openDir : string -> dirstream
  val readDir : dirstream -> string option
  val rewindDir : dirstream -> unit
  val closeDir : dirstream -> unit

  val chDir : string -> unit
  val getDir : unit -> string
  val mkDir : string -> unit
  val rmDir : string -> unit
  val isDir : string -> bool
  val isLink : string -> bool
  val readLink : string -> string
  val fullPath : string -> string
  val realPath : string -> string
  val modTime : string -> Time.time
  val fileSize : string -> int
  val setTime : string * Time.time option -> unit
  val remove : string -> unit
  val rename : {old : string, new : string} -> unit

  datatype access_mode = A_READ | A_WRITE | A_EXEC

  val access : string * access_mode list -> bool
  val tmpName : unit -> string

  eqtype file_id

  val fileId : string -> file_id
  val hash : file_id -> word
  val compare : file_id * file_id -> order
end

structure OSFileSys :> OS_FILE_SYS =
struct
  fun perform result = ignore (Syscall.check result)
  fun text result = Syscall.takeString (Syscall.check result)

  (* The C library's handle, until it is closed. *)
  type dirstream = int option ref

  val badDescriptor = ~9
  fun handleOf stream = case !stream of SOME address => address | NONE => raise Syscall.error badDescriptor

  fun openDir path = ref (SOME (Syscall.check ((_import "eml_open_directory" : string -> int) path)))

  fun readDir stream =
    case text ((_import "eml_read_directory" : int -> int) (handleOf stream)) of
      "" => NONE
    | "." => readDir stream
    | ".." => readDir stream
    | name => SOME name

  fun rewindDir stream = (_import "eml_rewind_directory" : int -> unit) (handleOf stream)
  fun closeDir stream = (Option.app (_import "eml_close_directory" : int -> unit) (!stream); stream := NONE)

  val removeEntry = _import "eml_remove" : string * bool -> int

  fun chDir path = perform ((_import "eml_change_directory" : string -> int) path)
  fun mkDir path = perform ((_import "eml_make_directory" : string -> int) path)
  fun rmDir path = perform (removeEntry (path, true))
  fun remove path = perform (removeEntry (path, false))
  fun rename {old, new} = perform ((_import "eml_rename" : string * string -> int) (old, new))

  fun readLink path = text ((_import "eml_read_link" : string -> int) path)
  fun fullPath path = text ((_import "eml_full_path" : string -> int) (if path = "" then OSPath.currentArc else path))
  fun getDir () = fullPath OSPath.currentArc

  fun realPath path =
    if OSPath.isAbsolute path then fullPath path else OSPath.mkRelative {path = fullPath path, relativeTo = getDir ()}

  fun status path = Status.ofPath {followLink = true} path
  fun isDir path = #kind (status path) = Status.Kind.dir
  fun isLink path = #kind (Status.ofPath {followLink = false} path) = Status.Kind.symlink
  fun fileSize path = #size (status path)

  fun modTime path =
    let val {seconds, nanoseconds, ...} = status path
    in Time.+ (Time.fromSeconds (Int.toLarge seconds), Time.fromNanoseconds (Int.toLarge nanoseconds)) end

  fun setTime (path, time) =
    let val (seconds, nanoseconds) = case time of SOME time => SystemTime.timespec time | NONE => (0, ~1)
    in perform ((_import "eml_set_file_time" : string * int * int -> int) (path, seconds, nanoseconds)) end

  datatype access_mode = A_READ | A_WRITE | A_EXEC

  fun access (path, modes) =
    let
      fun bit (mode, value) = if List.exists (fn wanted => wanted = mode) modes then value else 0
      val bits = bit (A_READ, 4) + bit (A_WRITE, 2) + bit (A_EXEC, 1)
    in
      Syscall.check ((_import "eml_access" : string * int -> int) (path, bits)) = 1
    end

  fun tmpName () =
    let val directory = case Option.getOpt (OSProcess.getEnv "TMPDIR", "") of "" => "/tmp" | chosen => chosen
    in text ((_import "eml_temporary_file" : string -> int) (OSPath.concat (fullPath directory, "eml-XXXXXX"))) end

  type file_id = {device : int, inode : int}

  fun fileId path = let val {device, inode, ...} = status path in {device = device, inode = inode} end
  fun hash {device, inode} = Word.fromInt inode + 0w65599 * Word.fromInt device

  fun compare (a : file_id, b : file_id) =
    case Int.compare (#device a, #device b) of EQUAL => Int.compare (#inode a, #inode b) | order => order
end
