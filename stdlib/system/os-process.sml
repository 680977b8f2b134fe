signature OS_PROCESS =
sig
  type status

  val success : status
  val failure : status
  val isSuccess : status -> bool
  val system : string -> status
  val atExit : (unit -> unit) -> unit
  val exit : status -> 'a
  val terminate : status -> 'a
  val getEnv : string -> string option
  val sleep : Time.time -> unit
end

structure OSProcess :> OS_PROCESS =
struct
  (* An exit status, or more than 255 for death by a signal. *)
  type status = int

  val success = 0
  val failure = 1
  fun isSuccess status = status = success

  fun system command = Syscall.check ((_import "eml_run_command" : string -> int) command)

  val atExit = Process.atExit
  val exit = Process.exit
  val terminate = Process.terminate

  fun getEnv name =
    let val length = (_import "eml_environment_variable" : string -> int) name
    in if length < 0 then NONE else SOME (Syscall.takeString length) end

  fun sleep time =
    if Time.> (time, Time.zeroTime) then (_import "eml_sleep" : int * int -> unit) (SystemTime.timespec time) else ()
end
