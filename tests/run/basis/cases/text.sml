val allChars = List.tabulate (256, chr)
fun having test = implode (List.filter test allChars)
fun isComma c = c = #","

val () = expect "Char codes"
  [ord #"A" = 65, chr 255 = Char.maxChar, ord Char.minChar = 0, Char.maxOrd = 255,
   List.all (fn code => raises Chr (fn () => chr code)) [~1, 256, minInt, maxInt],
   Char.succ #"a" = #"b", Char.pred #"b" = #"a",
   raises Chr (fn () => Char.succ #"\255"), raises Chr (fn () => Char.pred #"\000"),
   #"a" < #"\200", Char.>= (#"a", #"a"), Char.compare (#"\200", #"a") = GREATER,
   Char.contains "abc" #"c", Char.notContains "abc" #"d", not (Char.contains "" #"a")]

val () = expect "Char classes"
  [having Char.isDigit = "0123456789", having Char.isHexDigit = "0123456789ABCDEFabcdef",
   having Char.isUpper = "ABCDEFGHIJKLMNOPQRSTUVWXYZ", having Char.isLower = "abcdefghijklmnopqrstuvwxyz",
   having Char.isSpace = "\t\n\v\f\r ", having Char.isPunct = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~",
   map (size o having) [Char.isAlpha, Char.isAlphaNum, Char.isGraph, Char.isPrint, Char.isCntrl, Char.isAscii]
     = [52, 62, 94, 95, 33, 128],
   String.map Char.toUpper "@AZ[`az{\233" = "@AZ[`AZ{\233", String.map Char.toLower "@AZ[`az{\201" = "@az[`az{\201"]

val () = expect "SML escapes"
  [String.toString "a \\\"'?\a\b\t\n\v\f\r\000\031\127\255" = "a \\\\\\\"'?\\a\\b\\t\\n\\v\\f\\r\\^@\\^_\\127\\255",
   List.all (fn c => Char.fromString (Char.toString c) = SOME c) allChars,
   String.fromString (String.toString (implode allChars)) = SOME (implode allChars),
   map Char.fromString ["\\065", "\\u0041x", "\\^H", "\\ \n\\\\t"] = map SOME (explode "AA\b\t"),
   List.all (not o isSome o Char.fromString)
     ["", "\n", "\"", "\\", "\\q", "\\256", "\\06", "\\u0100", "\\u041", "\\^a", "\\ \\", "\\ a", "\\'", "\200"],
   scanned Char.scan "a\\ \\\\ \\b" = SOME (#"a", "b"), scanned Char.scan "a\\ b" = SOME (#"a", "\\ b"),
   map String.fromString ["", "\\ \\", "\\ \\\^D", "a\\ \\\\q", "a\"b", "\\q", "\\ a", "\^D"]
     = [SOME "", SOME "", SOME "", SOME "a", SOME "a", NONE, NONE, NONE],
   scanned String.scan " a\\n\\q" = SOME (" a\n", "\\q")]

val () = expect "C escapes"
  [String.toCString "a\\\"'?\a\r\000\031\127\255" = "a\\\\\\\"\\'\\?\\a\\r\\000\\037\\177\\377",
   List.all (fn c => Char.fromCString (Char.toCString c) = SOME c) allChars,
   String.fromCString "'\\1\\18\\1011\\x41g\\x000000000000000000041\\^A" = SOME "'\001\0018A1AgA\001",
   List.all (not o isSome o Char.fromCString) ["", "\"", "\\400", "\\8", "\\x", "\\x100", "\\xFFFFFFFFFFFFFFFFF", "\\ \\a"],
   map String.fromCString ["", "a\\q", "\\q"] = [SOME "", SOME "a", NONE]]

val badRanges = [(~1, 0), (0, ~1), (0, 4), (3, 1), (4, 0), (1, maxInt), (maxInt, maxInt), (minInt, 1), (1, minInt)]

val () = expect "String pieces"
  [size "" = 0, String.sub ("abc", 2) = #"c", str #"a" = "a", substring ("abc", 1, 1) = "b", substring ("abc", 3, 0) = "",
   String.extract ("abc", 1, NONE) = "bc", String.extract ("abc", 0, SOME 3) = "abc",
   List.all (fn i => raises Subscript (fn () => String.sub ("abc", i))) [~1, 3, minInt, maxInt],
   List.all (fn (i, n) => raises Subscript (fn () => substring ("abc", i, n))) badRanges,
   raises Subscript (fn () => String.extract ("abc", 4, NONE)),
   "a" ^ "" ^ "bc" = "abc", concat [] = "", concat ["a", "", "bc"] = "abc",
   map (String.concatWith ", ") [[], ["a"], ["", ""], ["a", "b", "c"]] = ["", "a", ", ", "a, b, c"],
   explode "ab" = [#"a", #"b"], implode [] = "", implode (explode "a\000b") = "a\000b",
   String.translate (fn #"a" => "" | #"b" => "<long>" | c => str c) "abcb" = "<long>c<long>",
   String.translate (fn _ => "") "abc" = "", seen (fn log => String.translate (fn c => (log c; "")) "ab") = explode "ab",
   String.fields isComma ",a,,bc" = ["", "a", "", "bc"], String.fields isComma "" = [""],
   String.tokens isComma ",a,,bc," = ["a", "bc"], String.tokens isComma "" = [],
   seen (fn log => String.tokens (fn c => (log c; isComma c)) "a,b") = explode "a,b"]

val () = expect "String comparison"
  [map String.compare [("", ""), ("", "a"), ("ab", "a"), ("ab", "b"), ("\200", "a")] = [EQUAL, LESS, GREATER, LESS, GREATER],
   "a" < "ab", "ab" <= "ab", not ("ab" < "ab"), "b" > "ab", "\200" >= "z", String.< ("", "\000"),
   String.collate (fn (a, b) => Char.compare (b, a)) ("ab", "ac") = GREATER,
   map (fn part => String.isPrefix part "abc") ["", "ab", "abc", "abcd", "b"] = [true, true, true, false, false],
   map (fn part => String.isSuffix part "abc") ["", "bc", "abc", "zabc", "b"] = [true, true, true, false, false],
   map (fn part => String.isSubstring part "aabc") ["", "ab", "c", "ac", "aabcd"] = [true, true, true, false, false],
   String.isSubstring "" "", not (String.isSubstring "a" "")]

val () = expect "StringCvt"
  [StringCvt.padLeft #"." 4 "ab" = "..ab", StringCvt.padRight #"." 4 "ab" = "ab..", StringCvt.padLeft #"." 1 "ab" = "ab",
   StringCvt.padLeft #"." minInt "ab" = "ab", raises Size (fn () => StringCvt.padRight #"." maxInt "ab"),
   StringCvt.splitl Char.isAlpha List.getItem (explode "ab1c") = ("ab", explode "1c"),
   StringCvt.takel Char.isAlpha List.getItem (explode "ab") = "ab",
   StringCvt.dropl Char.isAlpha List.getItem (explode "ab") = [],
   StringCvt.skipWS List.getItem (explode " \t\na ") = explode "a ", StringCvt.scanString (fn getc => getc) "xy" = SOME #"x"]

local
  open Substring
  val middle : substring = substring ("<a,b>", 1, 3)
  fun place piece = let val (_, start, n) = base piece in (start, n) end
  fun places (left, right) = (place left, place right)
in
  val () = expect "Substring bounds"
    [string middle = "a,b", size middle = 3, sub (middle, 2) = #"b", raises Subscript (fn () => sub (middle, 3)),
     raises Subscript (fn () => sub (middle, ~1)), base (extract ("abc", 1, NONE)) = ("abc", 1, 2),
     place (slice (middle, 1, SOME 1)) = (2, 1), place (slice (middle, 3, NONE)) = (4, 0),
     List.all (fn (i, n) => raises Subscript (fn () => slice (middle, i, SOME n))) badRanges,
     first middle = SOME #"a", first (full "") = NONE, isEmpty (full ""),
     Option.map (fn (c, rest) => (c, place rest)) (getc middle) = SOME (#"a", (2, 2)),
     place (triml 1 middle) = (2, 2), place (trimr 1 middle) = (1, 2),
     place (triml maxInt middle) = (4, 0), place (trimr maxInt middle) = (1, 0),
     raises Subscript (fn () => triml ~1), raises Subscript (fn () => trimr ~1),
     places (splitAt (middle, 3)) = ((1, 3), (4, 0)), raises Subscript (fn () => splitAt (middle, 4))]

  val () = expect "Substring searches"
    [places (splitl Char.isAlpha middle) = ((1, 1), (2, 2)), places (splitr Char.isAlpha middle) = ((1, 2), (3, 1)),
     map (fn f => string (f Char.isAlpha middle)) [takel, dropl, taker, dropr] = ["a", ",b", "b", "a,"],
     place (dropl Char.isPrint middle) = (4, 0), place (dropr Char.isPrint middle) = (1, 0),
     places (position ",b" middle) = ((1, 1), (2, 2)), places (position "b>" middle) = ((1, 3), (4, 0)),
     places (position "" middle) = ((1, 0), (1, 3)),
     isPrefix "a," middle, not (isPrefix "a,b>" middle), isSuffix ",b" middle, not (isSuffix "<a,b" middle),
     isSubstring "," middle, not (isSubstring ">" middle),
     map place (fields isComma middle) = [(1, 1), (3, 1)], map place (tokens Char.isAlpha middle) = [(2, 1)],
     place (span (trimr 2 middle, triml 2 middle)) = (1, 3),
     raises Span (fn () => span (triml 2 middle, trimr 2 middle)), raises Span (fn () => span (middle, full "other"))]

  val () = expect "Substring contents"
    [concat [middle, full "!"] = "a,b!", concatWith "+" [middle, middle] = "a,b+a,b", explode middle = [#"a", #",", #"b"],
     translate (str o Char.toUpper) middle = "A,B", seen (fn log => app log middle) = explode middle,
     foldl op :: [] middle = rev (explode middle), foldr op :: [] middle = explode middle,
     compare (middle, full "a,b") = EQUAL, compare (middle, full "a,b>") = LESS,
     collate Char.compare (middle, full "a") = GREATER, CharVectorSlice.map Char.toUpper middle = "A,B",
     Text.Substring.size (Text.CharVectorSlice.full "ab") = 2]
end

val () =
  let
    val bytes = Word8Array.array (4, 0w46)
    val () = Byte.packString (bytes, 1, Substring.substring ("xab", 1, 2))
  in
    expect "Byte"
      [Byte.byteToChar 0w200 = #"\200", Byte.charToByte #"\200" = 0w200,
       Byte.bytesToString (Word8Vector.fromList [0w97, 0w255]) = "a\255", Word8Vector.sub (Byte.stringToBytes "ab", 1) = 0w98,
       Byte.unpackString (Word8ArraySlice.full bytes) = ".ab.",
       Byte.unpackStringVec (Word8VectorSlice.slice (Word8Array.vector bytes, 2, NONE)) = "b.",
       List.all (fn i => raises Subscript (fn () => Byte.packString (bytes, i, Substring.full "ab"))) [~1, 3, maxInt]]
  end
