structure Char : CHAR =
struct
  open Ascii

  type char = char
  type string = string

  val minChar = #"\000"
  val maxChar = #"\255"
  val maxOrd = 255

  fun succ c = chr (Raw.add (ord c, 1))
  fun pred c = chr (Raw.subtract (ord c, 1))
  fun compare (a : char, b) = if a < b then LESS else if a = b then EQUAL else GREATER

  fun contains s c =
    let fun loop i = i < size s andalso (Raw.String.sub (s, i) = c orelse loop (Raw.add (i, 1)))
    in loop 0 end

  fun notContains s c = not (contains s c)

  val toString = Escape.toSml
  val toCString = Escape.toC
  val scan = Escape.scanSmlChar
  fun fromString s = StringCvt.scanString scan s
  fun fromCString s = StringCvt.scanString Escape.scanCChar s

  val op < = op < : char * char -> bool
  val op <= = op <= : char * char -> bool
  val op > = op > : char * char -> bool
  val op >= = op >= : char * char -> bool
end
