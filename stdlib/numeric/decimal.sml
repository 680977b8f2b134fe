(* Decimal fractions, as reals and times are written. *)
structure Decimal :
sig
  (* `digits`, `digits.digits` or `.digits`: the digits before the point, and those after it. *)
  val scan : (char, 'a) StringCvt.reader -> (int list * int list, 'a) StringCvt.reader
  (* An exponent such as `e-12`: its sign, 1 or ~1, and its digits. If there is none, no digits and the same source. *)
  val scanExponent : (char, 'a) StringCvt.reader -> 'a -> (int * int list) * 'a
  (* Such an exponent plus a number, if the sum fits in an int. *)
  val addExponent : (int * int list) * int -> int option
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

  fun scanExponent getc source =
    let
      val none = ((1, []), source)
      fun magnitude (sign, rest) =
        case scanDigits getc rest of
          ([], _) => none
        | (digits, rest) => ((sign, digits), rest)
      fun signed rest =
        case getc rest of
          SOME (#"+", rest) => magnitude (1, rest)
        | SOME (#"-", rest) => magnitude (~1, rest)
        | SOME (#"~", rest) => magnitude (~1, rest)
        | _ => magnitude (1, rest)
    in
      case getc source of
        SOME (c, rest) => if c = #"e" orelse c = #"E" then signed rest else none
      | NONE => none
    end

  (* Tens and units are summed apart, as the exponent alone may not fit. *)
  fun addExponent ((sign, digits), shift) =
    let
      val (tens, units) = List.foldl (fn (digit, (tens, units)) => (10 * tens + units, digit)) (0, 0) digits
      val units = sign * units + shift mod 10
      val tens = sign * tens + shift div 10 + units div 10
    in
      SOME (if tens < 0 then 10 * (tens + 1) + (units mod 10 - 10) else 10 * tens + units mod 10)
    end
    handle Overflow => NONE

  fun toString digits =
    let
      val text = Raw.new (List.length digits)
      fun put (digit, index) = (Raw.update (text, index, Raw.String.sub ("0123456789", digit)); index + 1)
    in
      if List.all (fn digit => Raw.below (digit, 10)) digits then ignore (List.foldl put 0 digits) else raise Domain;
      Raw.String.freeze text
    end
end
