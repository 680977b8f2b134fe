signature BOOL =
sig
  datatype bool = datatype bool

  val not : bool -> bool
  val toString : bool -> string
  val scan : (char, 'a) StringCvt.reader -> (bool, 'a) StringCvt.reader
  val fromString : string -> bool option
end

structure Bool : BOOL =
struct
  datatype bool = datatype bool

  val not = not

  fun toString b = if b then "true" else "false"

  fun scan getc source =
    let
      val start = StringCvt.skipWS getc source
      fun spells (b, i, rest) =
        if i = size (toString b) then SOME (b, rest)
        else
          case getc rest of
            SOME (c, rest) =>
              if Ascii.toLower c = Raw.String.sub (toString b, i) then spells (b, i + 1, rest) else NONE
          | NONE => NONE
    in
      case getc start of
        SOME (c, rest) =>
          (case Ascii.toLower c of
             #"t" => spells (true, 1, rest)
           | #"f" => spells (false, 1, rest)
           | _ => NONE)
      | NONE => NONE
    end

  fun fromString s = StringCvt.scanString scan s
end
