(* Dates as text, in the C locale. Months count from January and weekdays from Monday, both as 0. *)
structure DateText :
sig
  type fields = {year : int, month : int, day : int, hour : int, minute : int, second : int, weekday : int}

  val yearDay : fields -> int
  (* The function gives the time zone's name. *)
  val fmt : string * (unit -> string) -> fields -> string
  val scan : (char, 'a) StringCvt.reader -> (fields, 'a) StringCvt.reader
end =
struct
  type fields = {year : int, month : int, day : int, hour : int, minute : int, second : int, weekday : int}

  val weekdays = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
  val months =
    [ "January", "February", "March", "April", "May", "June", "July", "August", "September", "October", "November"
    , "December"
    ]

  fun short name = String.substring (name, 0, 3)

  fun yearDay ({year, month, day, ...} : fields) =
    Calendar.dayOf {year = year, month = month, day = day} - Calendar.dayOf {year = year, month = 0, day = 1}

  fun padded width n = StringCvt.padLeft #"0" width (Int.toString n)

  fun fmt (format, zoneName) (fields as {year, month, day, hour, minute, second, weekday}) =
    let
      val sinceSunday = (weekday + 1) mod 7
      fun week daysIntoIt = padded 2 ((yearDay fields + 7 - daysIntoIt) div 7)
      fun expand format = fmt (format, zoneName) fields
      fun directive #"a" = short (directive #"A")
        | directive #"A" = List.nth (weekdays, weekday)
        | directive #"b" = short (directive #"B")
        | directive #"B" = List.nth (months, month)
        | directive #"c" = expand "%a %b " ^ StringCvt.padLeft #" " 2 (Int.toString day) ^ expand " %X %Y"
        | directive #"d" = padded 2 day
        | directive #"H" = padded 2 hour
        | directive #"I" = padded 2 ((hour + 11) mod 12 + 1)
        | directive #"j" = padded 3 (yearDay fields + 1)
        | directive #"m" = padded 2 (month + 1)
        | directive #"M" = padded 2 minute
        | directive #"p" = if hour < 12 then "AM" else "PM"
        | directive #"S" = padded 2 second
        | directive #"U" = week sinceSunday
        | directive #"w" = Int.toString sinceSunday
        | directive #"W" = week weekday
        | directive #"x" = expand "%m/%d/%y"
        | directive #"X" = expand "%H:%M:%S"
        | directive #"y" = padded 2 (year mod 100)
        | directive #"Y" = if year < 0 then "-" ^ padded 3 (~ year) else padded 4 year
        | directive #"Z" = zoneName ()
        | directive other = String.str other
      fun pieces (#"%" :: c :: rest) = directive c :: pieces rest
        | pieces (c :: rest) = String.str c :: pieces rest
        | pieces [] = []
    in
      String.concat (pieces (String.explode format))
    end

  exception Malformed

  (* A question mark stands for any character. *)
  val layout = "??? ??? ?? ??:??:?? ????"

  fun parse text =
    let
      fun name (start, names) =
        let
          fun find (_, []) = raise Malformed
            | find (index, name :: rest) =
                if short name = String.substring (text, start, 3) then index else find (index + 1, rest)
        in
          find (0, names)
        end
      fun push (c, total) = if Char.isDigit c then 10 * total + Digits.value c else raise Malformed
      fun number (start, width) = Substring.foldl push 0 (Substring.substring (text, start, width))
    in
      { weekday = name (0, weekdays), month = name (4, months)
      , day = if String.sub (text, 8) = #" " then number (9, 1) else number (8, 2)
      , hour = number (11, 2), minute = number (14, 2), second = number (17, 2), year = number (20, 4)
      }
    end

  fun scan getc source =
    let
      fun read ([], taken, source) =
            (SOME (parse (String.implode (List.rev taken)), source) handle Malformed => NONE)
        | read (expected :: later, taken, source) =
            case getc source of
              SOME (c, rest) => if expected = #"?" orelse c = expected then read (later, c :: taken, rest) else NONE
            | NONE => NONE
    in
      read (String.explode layout, [], StringCvt.skipWS getc source)
    end
end
