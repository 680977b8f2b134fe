signature STRING_CVT =
sig
  datatype radix = BIN | OCT | DEC | HEX
  datatype realfmt = SCI of int option | FIX of int option | GEN of int option | EXACT
  type ('a, 'b) reader = 'b -> ('a * 'b) option
  type cs

  val padLeft : char -> int -> string -> string
  val padRight : char -> int -> string -> string
  val splitl : (char -> bool) -> (char, 'a) reader -> 'a -> string * 'a
  val takel : (char -> bool) -> (char, 'a) reader -> 'a -> string
  val dropl : (char -> bool) -> (char, 'a) reader -> 'a -> 'a
  val skipWS : (char, 'a) reader -> 'a -> 'a
  val scanString : ((char, cs) reader -> ('a, cs) reader) -> string -> 'a option
end

structure StringCvt :> STRING_CVT =
struct
  datatype radix = BIN | OCT | DEC | HEX
  datatype realfmt = SCI of int option | FIX of int option | GEN of int option | EXACT
  type ('a, 'b) reader = 'b -> ('a * 'b) option
  type cs = int

  fun padded (filler, width, s, start) =
    let val array = Fresh.tabulate (width, fn _ => filler)
    in Raw.String.copy (s, 0, array, start, size s); Raw.String.freeze array end

  fun padLeft filler width s = if width <= size s then s else padded (filler, width, s, width - size s)
  fun padRight filler width s = if width <= size s then s else padded (filler, width, s, 0)

  fun splitl wanted getc source =
    let
      fun finish (taken, rest) = (Raw.String.freeze (Fresh.fromReversed taken), rest)
      fun loop (taken, source) =
        case getc source of
          SOME (c, rest) => if wanted c then loop (c :: taken, rest) else finish (taken, source)
        | NONE => finish (taken, source)
    in
      loop ([], source)
    end

  fun takel wanted getc source = #1 (splitl wanted getc source)

  fun dropl unwanted getc source =
    let
      fun loop source =
        case getc source of
          SOME (c, rest) => if unwanted c then loop rest else source
        | NONE => source
    in
      loop source
    end

  fun skipWS getc source = dropl Ascii.isSpace getc source

  fun scanString scan s =
    let fun getc i = if i < size s then SOME (Raw.String.sub (s, i), Raw.add (i, 1)) else NONE
    in case scan getc 0 of SOME (value, _) => SOME value | NONE => NONE end
end
