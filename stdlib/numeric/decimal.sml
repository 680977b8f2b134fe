(* Decimal fractions, as reals and times are written. *)
structure Decimal :
sig
  (* `digits`, `digits.digits` or `.digits`: the digits before the point, and those after it. *)
  val scan : (char, 'a) StringCvt.reader -> (int list * int list, 'a) StringCvt.reader
  (* An exponent such as `e-12`, or else 0 and the same source. Its magnitude stops at `largestExponent`. *)
  val scanExponent : (char, 'a) StringCvt.reader -> 'a -> int * 'a
  val largestExponent : int
  val toString : int list -> string
end =
struct
  fun scanDigits getc source =
    let
      fun loop (source, digits) =
        case Digits.digit 10 getc source of
          SOME (digit, rest) => loop (rest, digit :: digits)
        | NONE => (List.rev digits, source)
    in
      loop (source, [])
    end

  fun scan getc source =
    let
      val (whole, source) = scanDigits getc source
      val (fraction, rest) = case getc source of SOME (#".", rest) => scanDigits getc rest | _ => ([], source)
    in
      case (whole, fraction) of
        ([], []) => NONE
      | (_, []) => SOME ((whole, []), source)
      | parts => SOME (parts, rest)
    end

  (* Far more than the digits of any string could make up for, and far from overflowing. *)
  val largestExponent = 100000000000000000

  fun scanExponent getc source =
    let
      fun push (digit, n) = if n >= largestExponent div 10 then largestExponent else 10 * n + digit
      fun magnitude (sign, rest) =
        case scanDigits getc rest of
          ([], _) => (0, source)
        | (digits, rest) => (sign * List.foldl push 0 digits, rest)
      fun signed rest =
        case getc rest of
          SOME (#"+", rest) => magnitude (1, rest)
        | SOME (#"-", rest) => magnitude (~1, rest)
        | SOME (#"~", rest) => magnitude (~1, rest)
        | _ => magnitude (1, rest)
    in
      case getc source of
        SOME (c, rest) => if c = #"e" orelse c = #"E" then signed rest else (0, source)
      | NONE => (0, source)
    end

  fun toString digits =
    let
      val text = Raw.new (List.length digits)
      fun put (digit, index) = (Raw.update (text, index, Raw.String.sub ("0123456789", digit)); index + 1)
    in
      if List.all (fn digit => Raw.below (digit, 10)) digits then ignore (List.foldl put 0 digits) else raise Domain;
      Raw.String.freeze text
    end
end
