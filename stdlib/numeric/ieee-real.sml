signature IEEE_REAL =
sig
  exception Unordered

  datatype real_order = LESS | EQUAL | GREATER | UNORDERED
  datatype float_class = NAN | INF | ZERO | NORMAL | SUBNORMAL
  datatype rounding_mode = TO_NEAREST | TO_NEGINF | TO_POSINF | TO_ZERO

  val setRoundingMode : rounding_mode -> unit
  val getRoundingMode : unit -> rounding_mode

  type decimal_approx = {class : float_class, sign : bool, digits : int list, exp : int}

  val toString : decimal_approx -> string
  val scan : (char, 'a) StringCvt.reader -> (decimal_approx, 'a) StringCvt.reader
  val fromString : string -> decimal_approx option
end

structure RoundingMode :
sig
  datatype rounding_mode = TO_NEAREST | TO_NEGINF | TO_POSINF | TO_ZERO
  (* As the runtime numbers them. *)
  val code : rounding_mode -> int
  val setRoundingMode : rounding_mode -> unit
  val getRoundingMode : unit -> rounding_mode
end =
struct
  datatype rounding_mode = TO_NEAREST | TO_NEGINF | TO_POSINF | TO_ZERO

  fun code TO_NEAREST = 0
    | code TO_NEGINF = 1
    | code TO_POSINF = 2
    | code TO_ZERO = 3

  fun setRoundingMode mode = (_import "eml_set_rounding_mode" : int -> unit) (code mode)

  fun getRoundingMode () =
    case (_import "eml_rounding_mode" : unit -> int) () of
      0 => TO_NEAREST
    | 1 => TO_NEGINF
    | 2 => TO_POSINF
    | _ => TO_ZERO
end

structure IEEEReal : IEEE_REAL =
struct
  open RoundingMode

  exception Unordered

  datatype real_order = LESS | EQUAL | GREATER | UNORDERED
  datatype float_class = NAN | INF | ZERO | NORMAL | SUBNORMAL

  type decimal_approx = {class : float_class, sign : bool, digits : int list, exp : int}

  fun toString ({class, sign, digits, exp} : decimal_approx) =
    (if sign then "~" else "")
    ^ (case class of
         NAN => "nan"
       | INF => "inf"
       | ZERO => "0.0"
       | _ => "0." ^ Decimal.toString digits ^ (if exp = 0 then "" else "E" ^ Int.toString exp))

  fun scanWord word getc source =
    let
      fun loop (index, source) =
        if index = size word then SOME source
        else
          case getc source of
            SOME (c, rest) => if Ascii.toLower c = Raw.String.sub (word, index) then loop (index + 1, rest) else NONE
          | NONE => NONE
    in
      loop (0, source)
    end

  fun scanNonFinite getc source =
    case scanWord "inf" getc source of
      SOME rest => SOME (INF, case scanWord "inity" getc rest of SOME rest => rest | NONE => rest)
    | NONE => case scanWord "nan" getc source of SOME rest => SOME (NAN, rest) | NONE => NONE

  fun dropZeros (0 :: digits, exp) = dropZeros (digits, exp - 1)
    | dropZeros number = number

  fun withoutDigits (class, sign) = {class = class, sign = sign, digits = [], exp = 0}

  fun finite (sign, whole, fraction, exponent as (direction, _)) =
    case dropZeros (List.@ (whole, fraction), List.length whole) of
      ([], _) => withoutDigits (ZERO, sign)
    | (digits, shift) =>
        case Decimal.addExponent (exponent, shift) of
          NONE => withoutDigits (if direction > 0 then INF else ZERO, sign)
        | SOME exp => {class = NORMAL, sign = sign, digits = List.rev (#1 (dropZeros (List.rev digits, 0))), exp = exp}

  fun scan getc source =
    let val (sign, source) = Digits.sign getc source
    in
      case Decimal.scan getc source of
        SOME ((whole, fraction), rest) =>
          let val (exponent, rest) = Decimal.scanExponent getc rest
          in SOME (finite (sign, whole, fraction, exponent), rest) end
      | NONE =>
          case scanNonFinite getc source of
            SOME (class, rest) => SOME (withoutDigits (class, sign), rest)
          | NONE => NONE
    end

  fun fromString text = StringCvt.scanString scan text
end
