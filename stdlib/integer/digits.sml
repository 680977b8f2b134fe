(* Reading and writing numerals whose magnitude fits in a word. *)
structure Digits :
sig
  val base : StringCvt.radix -> int
  (* 0 to 35 for a digit or a letter, and 36 for anything else. *)
  val value : char -> int
  (* One digit, of the given base. *)
  val digit : int -> (char, 'a) StringCvt.reader -> (int, 'a) StringCvt.reader
  (* Skips white space and a sign, and tells whether that was a minus. *)
  val sign : (char, 'a) StringCvt.reader -> 'a -> bool * 'a
  (* These skip `0x`, or the prefixes of a word, where a digit follows. *)
  val skipIntPrefix : StringCvt.radix -> (char, 'a) StringCvt.reader -> 'a -> 'a
  val skipWordPrefix : StringCvt.radix -> (char, 'a) StringCvt.reader -> 'a -> 'a
  (* One or more digits. Raises Overflow. *)
  val scan : StringCvt.radix -> (char, 'a) StringCvt.reader -> (word, 'a) StringCvt.reader
  val format : StringCvt.radix * {negative : bool, magnitude : word} -> string
end =
struct
  datatype radix = datatype StringCvt.radix

  val toWord = _prim "cast" : int -> word
  val toInt = _prim "cast" : word -> int

  fun base BIN = 2
    | base OCT = 8
    | base DEC = 10
    | base HEX = 16

  fun value c =
    if Ascii.isDigit c then Raw.subtract (Ascii.ord c, 48)
    else if Ascii.isAlpha c then Raw.subtract (Ascii.ord (Ascii.toUpper c), 55)
    else 36

  fun digit base getc source =
    case getc source of
      SOME (c, rest) => let val d = value c in if d < base then SOME (d, rest) else NONE end
    | NONE => NONE

  fun sign getc source =
    let val start = StringCvt.skipWS getc source
    in
      case getc start of
        SOME (#"~", rest) => (true, rest)
      | SOME (#"-", rest) => (true, rest)
      | SOME (#"+", rest) => (false, rest)
      | _ => (false, start)
    end

  fun skipPrefix (radix, isWord) getc source =
    let
      fun beforeDigit rest = case digit (base radix) getc rest of SOME _ => rest | NONE => source
      fun afterX (SOME (c, rest)) = if radix = HEX andalso Ascii.toLower c = #"x" then beforeDigit rest else source
        | afterX NONE = source
      fun afterZero (SOME (#"w", rest)) =
            if not isWord then source else if radix = HEX then afterX (getc rest) else beforeDigit rest
        | afterZero other = afterX other
    in
      case getc source of SOME (#"0", rest) => afterZero (getc rest) | _ => source
    end

  fun skipIntPrefix radix getc source = if radix = HEX then skipPrefix (radix, false) getc source else source
  fun skipWordPrefix radix getc source = skipPrefix (radix, true) getc source

  fun scan radix getc source =
    let
      val base = base radix
      (* Below 2^60 any digit fits, which saves the division. *)
      fun extend (total, d) =
        if total < 0wx1000000000000000 orelse total <= (0wxFFFFFFFFFFFFFFFF - d) div toWord base then
          total * toWord base + d
        else raise Overflow
      fun loop (total, source) =
        case digit base getc source of
          SOME (d, rest) => loop (extend (total, toWord d), rest)
        | NONE => SOME (total, source)
    in
      case digit base getc source of SOME (d, rest) => loop (toWord d, rest) | NONE => NONE
    end

  (* Each divisor is a constant, so that it compiles to a shift or a multiplication. *)
  fun dropDigit (BIN, w) = w div 0w2
    | dropDigit (OCT, w) = w div 0w8
    | dropDigit (DEC, w) = w div 0w10
    | dropDigit (HEX, w) = w div 0w16

  fun format (radix, {negative, magnitude}) =
    let
      open Raw.Wrapping
      val base = toWord (base radix)
      fun width (w, n) = if w < base then n else width (dropDigit (radix, w), n + 1)
      val text = Raw.new (width (magnitude, if negative then 2 else 1))
      fun fill (w, i) =
        let val rest = dropDigit (radix, w)
        in
          Raw.update (text, i, Raw.String.sub ("0123456789ABCDEF", toInt w - toInt (rest * base)));
          if rest = 0w0 then () else fill (rest, i - 1)
        end
    in
      if negative then Raw.update (text, 0, #"~") else ();
      fill (magnitude, Raw.length text - 1);
      Raw.String.freeze text
    end
end
