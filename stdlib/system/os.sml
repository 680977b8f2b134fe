signature OS =
sig
  structure FileSys : OS_FILE_SYS
  structure IO : OS_IO
  structure Path : OS_PATH
  structure Process : OS_PROCESS

  eqtype syserror

  exception SysErr of string * syserror option

  val errorMsg : syserror -> string
  val errorName : syserror -> string
  val syserror : string -> syserror option
end

structure OS : OS =
struct
  structure FileSys = OSFileSys
  structure IO = OSIO
  structure Path = OSPath
  structure Process = OSProcess

  open Syscall

  (* Linux's errors from 1 onwards, spelt as in the specification's Posix.Error. The rest go by their numbers. *)
  val names =
    String.tokens Char.isSpace
      "perm noent srch intr io nxio toobig noexec badf child again nomem acces fault notblk busy exist xdev nodev \
      \notdir isdir inval nfile mfile notty txtbsy fbig nospc spipe rofs mlink pipe dom range deadlk nametoolong \
      \nolck nosys notempty loop"
  val lastError = 133

  fun errorName (Errno code) = List.nth (names, code - 1) handle Subscript => "errno" ^ Int.toString code

  fun syserror name =
    List.find (fn error => errorName error = name) (List.tabulate (lastError, fn index => Errno (index + 1)))
end
