(* The escape sequences of SML and of C. *)
structure Escape :
sig
  val toSml : char -> string
  val toC : char -> string
  val scanSmlChar : (char, 'a) StringCvt.reader -> (char, 'a) StringCvt.reader
  val scanCChar : (char, 'a) StringCvt.reader -> (char, 'a) StringCvt.reader
  val scanSmlString : (char, 'a) StringCvt.reader -> (string, 'a) StringCvt.reader
  val scanCString : (char, 'a) StringCvt.reader -> (string, 'a) StringCvt.reader
end =
struct
  open Ascii

  (* The letters for codes 7 to 13. *)
  val letters = "abtnvfr"
  fun hasLetter c = #"\a" <= c andalso c <= #"\r"

  fun text chars = Raw.String.freeze (Fresh.fromList chars)

  fun numeric (base, c) =
    let fun digit place = ofCode (ord #"0" + ord c div place mod base)
    in text [#"\\", digit (base * base), digit base, digit 1] end

  fun escape (isQuoted, unprintable) c =
    if isQuoted c then text [#"\\", c]
    else if isPrint c then text [c]
    else if hasLetter c then text [#"\\", Raw.String.sub (letters, ord c - 7)]
    else unprintable c

  fun quotedInSml c = c = #"\\" orelse c = #"\""
  fun quotedInC c = quotedInSml c orelse c = #"?" orelse c = #"'"

  fun toSml c =
    escape (quotedInSml, fn c => if c < #" " then text [#"\\", #"^", ofCode (ord c + 64)] else numeric (10, c)) c

  fun toC c = escape (quotedInC, fn c => numeric (8, c)) c

  (* A character's code, of `least` to `most` digits. *)
  fun scanCode (base, least, most) getc source =
    let
      fun loop (count, code, source) =
        if code > 255 then NONE
        else
          case if count < most then Digits.digit base getc source else NONE of
            SOME (d, rest) => loop (count + 1, code * base + d, rest)
          | NONE => if count < least then NONE else SOME (ofCode code, source)
    in
      loop (0, 0, source)
    end

  fun scanControl getc source =
    case getc source of
      SOME (c, rest) => if #"@" <= c andalso c <= #"_" then SOME (ofCode (ord c - 64), rest) else NONE
    | NONE => NONE

  fun named (c, i) =
    if i = size letters then NONE
    else if Raw.String.sub (letters, i) = c then SOME (ofCode (i + 7))
    else named (c, i + 1)

  (* `numbered` gets the character after the backslash, and the source before and after it. *)
  fun scanChar (isQuoted, numbered) getc source =
    case getc source of
      SOME (#"\\", escaped) =>
        (case getc escaped of
           SOME (#"^", rest) => scanControl getc rest
         | SOME (c, rest) =>
             if isQuoted c then SOME (c, rest)
             else (case named (c, 0) of SOME c => SOME (c, rest) | NONE => numbered (c, escaped, rest))
         | NONE => NONE)
    | SOME (c, rest) => if isPrint c andalso c <> #"\"" then SOME (c, rest) else NONE
    | NONE => NONE

  fun scanCChar getc source =
    let
      fun numbered (#"x", _, rest) = scanCode (16, 1, Raw.maxLen) getc rest
        | numbered (_, digits, _) = scanCode (8, 1, 3) getc digits
    in
      scanChar (quotedInC, numbered) getc source
    end

  fun scanGapless getc source =
    let
      fun numbered (#"u", _, rest) = scanCode (16, 4, 4) getc rest
        | numbered (_, digits, _) = scanCode (10, 3, 3) getc digits
    in
      scanChar (quotedInSml, numbered) getc source
    end

  (* A gap is white space between two backslashes. *)
  fun scanGap getc source =
    let
      fun closing source = case getc source of SOME (#"\\", rest) => SOME rest | _ => NONE
      fun inside (SOME (c, rest)) = if isSpace c then closing (StringCvt.skipWS getc rest) else NONE
        | inside NONE = NONE
    in
      case closing source of SOME rest => inside (getc rest) | NONE => NONE
    end

  fun skipGaps getc source = case scanGap getc source of SOME rest => skipGaps getc rest | NONE => source

  fun scanSmlChar getc source =
    case scanGapless getc (skipGaps getc source) of
      SOME (c, rest) => SOME (c, skipGaps getc rest)
    | NONE => NONE

  (* Fails only where there is input and none of it can be read. *)
  fun scanString (next, getc) source =
    let
      fun loop (chars, source) =
        case next source of
          SOME (c, rest) => loop (c :: chars, rest)
        | NONE => SOME (Raw.String.freeze (Fresh.fromReversed chars), source)
    in
      case next source of
        SOME (c, rest) => loop ([c], rest)
      | NONE => case getc source of NONE => SOME ("", source) | SOME _ => NONE
    end

  fun scanCString getc source = scanString (scanCChar getc, getc) source

  fun scanSmlString getc source =
    case (scanString (scanSmlChar getc, getc) source, scanGap getc source) of
      (NONE, SOME rest) => SOME ("", skipGaps getc rest)
    | (scanned, _) => scanned
end
