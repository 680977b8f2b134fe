structure String : STRING =
struct
  type string = string
  type char = char

  val full = Stretch.full

  val maxSize = Raw.maxLen
  val size = size
  val op ^ = op ^
  val sub = CharVector.sub
  val concat = CharVector.concat
  val implode = CharVector.fromList
  val map = CharVector.map
  val collate = CharVector.collate

  fun str c = let val array = Raw.new 1 in Raw.update (array, 0, c); Raw.String.freeze array end
  fun extract (s, start, count) = Stretch.string (s, start, Raw.span (size s, start, count))
  fun substring (s, start, n) = extract (s, start, SOME n)

  fun concatWith separator strings = Stretch.concatWith full separator strings
  fun explode s = Stretch.explode (full s)
  fun translate f s = Stretch.translate f (full s)
  fun tokens isDelimiter s = Stretch.tokens Stretch.string isDelimiter (full s)
  fun fields isDelimiter s = Stretch.fields Stretch.string isDelimiter (full s)
  fun isPrefix part s = Stretch.isPrefix part (full s)
  fun isSubstring part s = Stretch.isSubstring part (full s)
  fun isSuffix part s = Stretch.isSuffix part (full s)
  fun compare (left, right) = Stretch.compare (full left, full right)

  fun toString s = translate Escape.toSml s
  fun toCString s = translate Escape.toC s
  val scan = Escape.scanSmlString
  fun fromString s = StringCvt.scanString scan s
  fun fromCString s = StringCvt.scanString Escape.scanCString s

  val op < = op < : string * string -> bool
  val op <= = op <= : string * string -> bool
  val op > = op > : string * string -> bool
  val op >= = op >= : string * string -> bool
end
