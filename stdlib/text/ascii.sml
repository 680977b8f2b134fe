(* The part of Char that the scanners are built on. *)
structure Ascii :
sig
  val ord : char -> int
  val chr : int -> char
  (* Unchecked. *)
  val ofCode : int -> char
  val isAscii : char -> bool
  val isUpper : char -> bool
  val isLower : char -> bool
  val isDigit : char -> bool
  val isAlpha : char -> bool
  val isAlphaNum : char -> bool
  val isHexDigit : char -> bool
  val isGraph : char -> bool
  val isPrint : char -> bool
  val isPunct : char -> bool
  val isCntrl : char -> bool
  val isSpace : char -> bool
  val toLower : char -> char
  val toUpper : char -> char
end =
struct
  open Raw.Wrapping

  val ord = _prim "cast" : char -> int
  val ofCode = _prim "cast" : int -> char
  fun chr code = if Raw.below (code, 256) then ofCode code else raise Chr

  fun between (first, last, c) = Raw.below (ord c - ord first, ord last - ord first + 1)

  fun isAscii c = c < #"\128"
  fun isUpper c = between (#"A", #"Z", c)
  fun isLower c = between (#"a", #"z", c)
  fun isDigit c = between (#"0", #"9", c)
  fun isAlpha c = isLower c orelse isUpper c
  fun isAlphaNum c = isAlpha c orelse isDigit c
  fun isHexDigit c = isDigit c orelse between (#"a", #"f", c) orelse between (#"A", #"F", c)
  fun isGraph c = between (#"!", #"~", c)
  fun isPrint c = between (#" ", #"~", c)
  fun isPunct c = isGraph c andalso not (isAlphaNum c)
  fun isCntrl c = c < #" " orelse c = #"\127"
  fun isSpace c = c = #" " orelse between (#"\t", #"\r", c)
  fun toLower c = if isUpper c then ofCode (ord c + 32) else c
  fun toUpper c = if isLower c then ofCode (ord c - 32) else c
end
