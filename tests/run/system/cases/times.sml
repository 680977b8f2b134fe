val seconds = Time.fromSeconds
val nanoseconds = Time.fromNanoseconds

val () = expect "Time"
  [map Time.toMilliseconds [Time.fromReal 2.01, Time.fromMicroseconds ~1999] = [2010, ~1], Time.toSeconds (nanoseconds ~1) = 0,
   Time.- (seconds 1, Time.fromMilliseconds 1500) = Time.fromReal ~0.5, Time.< (nanoseconds ~1, Time.zeroTime),
   Time.compare (Time.+ (seconds 1, seconds 1), seconds 2) = EQUAL, Real.== (Time.toReal (Time.fromMilliseconds 1100), 1.1),
   Real.== (Time.toReal (Time.fromReal 1E300), 1E300), raises Time.Time (fn () => Time.fromReal Real.posInf),
   map (fn n => Time.fmt n (Time.fromReal ~9.9951)) [0, 2, 3, 11] = ["~10", "~10.00", "~9.995", "~9.99510000000"],
   Time.toString Time.zeroTime = "0.000", raises Size (fn () => Time.fmt ~1 Time.zeroTime),
   scanned Time.scan " -.0000000015s" = SOME (nanoseconds ~2, "s"), scanned Time.scan "+12.e1" = SOME (seconds 12, ".e1"),
   Time.fromString "." = NONE, Time.> (Time.now (), seconds 1600000000)]

val () = expect "Timers"
  let
    val (wall, processor, pause) = (Timer.startRealTimer (), Timer.startCPUTimer (), Time.fromMilliseconds 20)
    fun work () = if #usr (Timer.checkCPUTimer processor) = Time.zeroTime then work () else ()
    val () = (OS.Process.sleep pause; OS.Process.sleep (seconds ~100); work ())
    val {nongc, gc} = Timer.checkCPUTimes processor
  in
    [Time.>= (Timer.checkRealTimer wall, pause), Time.> (Time.+ (#usr nongc, #usr gc), Time.zeroTime),
     Time.<= (Timer.checkRealTimer wall, Timer.checkRealTimer (Timer.totalRealTimer ())),
     Time.<= (Timer.checkGCTime processor, #usr (Timer.checkCPUTimer (Timer.totalCPUTimer ())))]
  end

open Date

fun make offset (year, month, day, hour, minute, second) =
  date {year = year, month = month, day = day, hour = hour, minute = minute, second = second, offset = offset}
val utc = make (SOME Time.zeroTime)
val leapDay = utc (2000, Feb, 29, 13, 4, 5)

val () = expect "Dates"
  [toTime leapDay = seconds 951829445, compare (fromTimeUniv (seconds 951829445), leapDay) = EQUAL,
   (year leapDay, month leapDay, day leapDay, weekDay leapDay, yearDay leapDay) = (2000, Feb, 29, Tue, 59),
   (hour leapDay, minute leapDay, second leapDay, offset leapDay) = (13, 4, 5, SOME Time.zeroTime),
   toString (fromTimeUniv (nanoseconds ~1)) = "Wed Dec 31 23:59:59 1969",
   toString (utc (1900, Feb, 29, 0, 10, ~140)) = "Thu Mar 01 00:07:40 1900",
   toString (utc (9999, Dec, 30, 47, 59, 59)) = "Fri Dec 31 23:59:59 9999", toString (utc (1, Jan, 1, 0, 0, 0)) = "Mon Jan 01 00:00:00 0001",
   List.all (fn n => let val time = seconds (Int.toLarge n * 86400 * 97) in toTime (fromTimeUniv time) = time end)
     (List.tabulate (3000, fn n => 7 * n - 10000)),
   let val west = make (SOME (seconds (25 * 3600))) (1970, Jan, 1, 0, 0, 0)
   in (day west, offset west, toTime west) = (2, SOME (seconds 3600), seconds (25 * 3600)) end,
   compare (leapDay, utc (2000, Mar, 1, 0, 0, 0)) = LESS, raises Date (fn () => utc (maxInt, Jan, 1, 0, 0, 0)),
   raises Date (fn () => fromTimeUniv (Time.fromReal 1E30))]

val () = expect "Dates as text"
  [fmt "%a %A %b %B %d %H %I %j %m %M %p %S" leapDay = "Tue Tuesday Feb February 29 13 01 060 02 04 PM 05",
   fmt "%U %w %W %x %X %y %Y %Z %% %q %" leapDay = "09 2 09 02/29/00 13:04:05 00 2000 UTC % q %",
   fmt "%c|%I%p|%U %W" (utc (2023, Jan, 1, 0, 0, 0)) = "Sun Jan  1 00:00:00 2023|12AM|01 00",
   Option.map (fn (date, rest) => (toString date, rest)) (scanned scan " Tue Feb 29 13:04:05 2000!") = SOME (toString leapDay, "!"),
   not (List.exists (isSome o fromString) ["Tue Feb 29 13:04:05 200", "Tue Fab 29 13:04:05 2000", "Tue Feb 29 13-04:05 2000"]),
   Option.map day (fromString "Mon Feb 31 00:00:00 2000") = SOME 31,
   raises Date (fn () => toString (valOf (fromString "Mon Feb 31 00:00:00 2000")))]

(* The test runs five hours west of UTC, with summer time from March to November. *)
val () = expect "Local time"
  let
    fun localAt fields = fromTimeLocal (toTime (utc fields))
    val twice = [localAt (2021, Nov, 7, 5, 30, 0), localAt (2021, Nov, 7, 6, 30, 0)]
  in
    [fmt "%X %Z" (fromTimeLocal (toTime leapDay)) = "08:04:05 EST", toTime (make NONE (2000, Feb, 29, 8, 4, 5)) = toTime leapDay,
     map (fmt "%X %Z") twice = ["01:30:00 EDT", "01:30:00 EST"], map isDst twice = [SOME true, SOME false],
     map (hour o fromTimeUniv o toTime) twice = [5, 6], map offset twice = [NONE, NONE],
     localOffset () = seconds (5 * 3600) orelse localOffset () = seconds (4 * 3600)]
  end
