signature TIMER =
sig
  type cpu_timer
  type real_timer

  val startCPUTimer : unit -> cpu_timer
  val checkCPUTimes :
    cpu_timer -> {nongc : {usr : Time.time, sys : Time.time}, gc : {usr : Time.time, sys : Time.time}}
  val checkCPUTimer : cpu_timer -> {usr : Time.time, sys : Time.time}
  val checkGCTime : cpu_timer -> Time.time
  val totalCPUTimer : unit -> cpu_timer

  val startRealTimer : unit -> real_timer
  val checkRealTimer : real_timer -> Time.time
  val totalRealTimer : unit -> real_timer
end

structure Timer :> TIMER =
struct
  (* Readings in nanoseconds. *)
  type cpu_timer = {usr : int, sys : int, gc : int}
  type real_timer = int

  val processorTime = _import "eml_processor_time" : bool -> int
  val collectorTime = _import "eml_collector_time" : unit -> int

  fun time nanoseconds = Time.fromNanoseconds (Int.toLarge nanoseconds)

  fun startCPUTimer () = {usr = processorTime false, sys = processorTime true, gc = collectorTime ()}
  fun totalCPUTimer () = {usr = 0, sys = 0, gc = 0}

  (* The collector is timed by another clock, and counted as part of the user time. *)
  fun since (start : cpu_timer) =
    let
      val now = startCPUTimer ()
      val usr = #usr now - #usr start
    in
      {usr = usr, sys = #sys now - #sys start, gc = Int.min (usr, #gc now - #gc start)}
    end

  fun checkCPUTimes timer =
    let val {usr, sys, gc} = since timer
    in {nongc = {usr = time (usr - gc), sys = time sys}, gc = {usr = time gc, sys = Time.zeroTime}} end

  fun checkCPUTimer timer = let val {usr, sys, ...} = since timer in {usr = time usr, sys = time sys} end
  fun checkGCTime timer = time (#gc (since timer))

  fun startRealTimer () = (_import "eml_clock" : bool -> int) true
  fun checkRealTimer start = time (startRealTimer () - start)

  val programStart = startRealTimer ()
  fun totalRealTimer () = programStart
end
