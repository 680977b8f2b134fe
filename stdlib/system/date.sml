structure Date :> DATE =
struct
  datatype weekday = Mon | Tue | Wed | Thu | Fri | Sat | Sun
  datatype month = Jan | Feb | Mar | Apr | May | Jun | Jul | Aug | Sep | Oct | Nov | Dec
  type date = {fields : DateText.fields, offset : Time.time option, isDst : bool option}

  exception Date

  val months = [Jan, Feb, Mar, Apr, May, Jun, Jul, Aug, Sep, Oct, Nov, Dec]

  fun monthNumber month =
    let fun find n = if List.nth (months, n) = month then n else find (n + 1) in find 0 end

  fun year (date : date) = #year (#fields date)
  fun month (date : date) = List.nth (months, #month (#fields date))
  fun day (date : date) = #day (#fields date)
  fun hour (date : date) = #hour (#fields date)
  fun minute (date : date) = #minute (#fields date)
  fun second (date : date) = #second (#fields date)
  fun weekDay (date : date) = List.nth ([Mon, Tue, Wed, Thu, Fri, Sat, Sun], #weekday (#fields date))
  fun yearDay (date : date) = DateText.yearDay (#fields date)
  fun offset (date : date) = #offset date
  fun isDst (date : date) = #isDst date

  val secondsInADay = 86400

  (* A reading is what a clock and calendar show, as the seconds since they showed the start of 1970. *)
  fun readingOf ({year, month, day, hour, minute, second, ...} : DateText.fields) =
    Calendar.dayOf {year = year, month = month, day = day} * secondsInADay + hour * 3600 + minute * 60 + second

  fun fieldsOf reading =
    let
      val (days, seconds) = (reading div secondsInADay, reading mod secondsInADay)
      val {year, month, day} = Calendar.dateOf days
    in
      { year = year, month = month, day = day, weekday = Calendar.weekdayOf days
      , hour = seconds div 3600, minute = seconds div 60 mod 60, second = seconds mod 60
      }
    end

  fun date {year, month, day, hour, minute, second, offset} =
    let
      val oneDay = Time.toNanoseconds (Time.fromSeconds (Int.toLarge secondsInADay))
      val (days, rest) = IntInf.quotRem (Time.toNanoseconds (Option.getOpt (offset, Time.zeroTime)), oneDay)
      val reading =
        readingOf { year = year, month = monthNumber month, day = day + IntInf.toInt days
                  , hour = hour, minute = minute, second = second, weekday = 0
                  }
    in
      {fields = fieldsOf reading, offset = Option.map (fn _ => Time.fromNanoseconds rest) offset, isDst = NONE}
    end
    handle Overflow => raise Date

  fun zone query =
    let
      val answer : int array = Raw.new 2
      val nameLength = query answer
    in
      if nameLength < 0 then raise Date
      else
        { name = Syscall.takeString nameLength, east = Raw.sub (answer, 0)
        , isDst = if Raw.sub (answer, 1) < 0 then NONE else SOME (Raw.sub (answer, 1) > 0)
        }
    end

  val zoneAtTime = _import "eml_zone_at_time" : int * int array -> int
  val zoneAtReading = _import "eml_zone_at_reading" : int * int * int array -> int

  fun zoneAt seconds = zone (fn answer => zoneAtTime (seconds, answer))

  fun zoneOf ({fields, isDst, ...} : date) =
    let val summer = case isDst of NONE => ~1 | SOME false => 0 | SOME true => 1
    in zone (fn answer => zoneAtReading (readingOf fields, summer, answer)) end

  fun fromSeconds seconds = Time.fromSeconds (Int.toLarge seconds)
  fun wholeSeconds time = IntInf.toInt (Time.toNanoseconds time div 1000000000) handle Overflow => raise Date

  fun localOffset () = fromSeconds (~ (#east (zoneAt (wholeSeconds (Time.now ())))))

  fun fromTimeUniv time = {fields = fieldsOf (wholeSeconds time), offset = SOME Time.zeroTime, isDst = SOME false}

  fun fromTimeLocal time =
    let val {east, isDst, ...} = zoneAt (wholeSeconds time)
    in {fields = fieldsOf (wholeSeconds time + east), offset = NONE, isDst = isDst} end

  fun toTime (date as {fields, offset, ...}) =
    case offset of
      SOME west => Time.+ (fromSeconds (readingOf fields), west)
    | NONE => fromSeconds (readingOf fields - #east (zoneOf date))

  val significance : (DateText.fields -> int) list = [#year, #month, #day, #hour, #minute, #second]

  fun compare (a : date, b : date) =
    let fun key fields = List.map (fn field => field fields) significance
    in List.collate Int.compare (key (#fields a), key (#fields b)) end

  (* Only `scan` can make an invalid date. A leap second may be 60 or 61. *)
  fun isValid ({year, month, day, hour, minute, second, ...} : DateText.fields) =
    let val date = {year = year, month = month, day = day}
    in Calendar.dateOf (Calendar.dayOf date) = date andalso hour < 24 andalso minute < 60 andalso second < 62 end

  fun fmt format (date as {fields, offset, ...}) =
    let
      fun zoneName () =
        case offset of
          NONE => #name (zoneOf date)
        | SOME west => if west = Time.zeroTime then "UTC" else ""
    in
      if isValid fields then DateText.fmt (format, zoneName) fields else raise Date
    end

  fun toString date = fmt "%a %b %d %H:%M:%S %Y" date

  fun scan getc source =
    Option.map (fn (fields, rest) => ({fields = fields, offset = NONE, isDst = NONE}, rest)) (DateText.scan getc source)

  fun fromString text = StringCvt.scanString scan text
end
