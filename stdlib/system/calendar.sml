(* The Gregorian calendar, continued backwards. Days count from 1 January 1970, and months from 0. *)
structure Calendar :
sig
  val dayOf : {year : int, month : int, day : int} -> int
  val dateOf : int -> {year : int, month : int, day : int}
  (* Monday is 0. *)
  val weekdayOf : int -> int
end =
struct
  fun isLeap year = year mod 4 = 0 andalso (year mod 100 <> 0 orelse year mod 400 = 0)

  fun leapYearsBefore year = (year - 1) div 4 - (year - 1) div 100 + (year - 1) div 400
  fun startOfYear year = 365 * (year - 1970) + leapYearsBefore year - leapYearsBefore 1970

  val commonMonthStarts = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334]

  fun startOfMonth (year, month) =
    startOfYear year + List.nth (commonMonthStarts, month) + (if month > 1 andalso isLeap year then 1 else 0)

  fun dayOf {year, month, day} = startOfMonth (year, month) + day - 1

  val daysIn400Years = 146097

  fun dateOf days =
    let
      fun latest startOf n = if startOf n <= days then n else latest startOf (n - 1)
      val year = latest startOfYear (1971 + days * 400 div daysIn400Years)
      val month = latest (fn month => startOfMonth (year, month)) 11
    in
      {year = year, month = month, day = days - startOfMonth (year, month) + 1}
    end

  (* The first day was a Thursday. *)
  fun weekdayOf days = (days + 3) mod 7
end
