open StringCvt

val radixes = [BIN, OCT, DEC, HEX]
fun power n = IntInf.pow (2, n)

(* Every operation, on the values near the edges, against the same one on big integers. *)
functor CheckInteger (structure I : INTEGER val name : string val bits : int) =
struct
  val limit = power (bits - 1)
  val samples = [~limit, 1 - limit, ~ (power (bits div 2)), ~7, ~1, 0, 1, 2, 7, power (bits div 2 - 1), limit - 1]
  fun outcome action = IntInf.toString (action ()) handle failure => exnName failure
  fun narrow n = if n < ~limit orelse n >= limit then raise Overflow else n
  fun pairs agree = List.all (fn a => List.all (fn b => agree ((I.fromLarge a, I.fromLarge b), (a, b))) samples) samples
  fun binary (f, exact) = pairs (fn (x, y) => outcome (fn () => I.toLarge (f x)) = outcome (fn () => narrow (exact y)))
  fun test (f, exact) = pairs (fn (x, y) => f x = exact y)
  fun read radix n = scanString (I.scan radix) (IntInf.fmt radix n)

  val () = expect name
    [I.precision = SOME bits, Option.map I.toLarge I.minInt = SOME (~limit), Option.map I.toLarge I.maxInt = SOME (limit - 1),
     List.all binary
       [(I.+, op +), (I.-, op -), (I.*, op * ), (I.div, op div), (I.mod, op mod), (I.quot, IntInf.quot), (I.rem, IntInf.rem),
        (I.min, IntInf.min), (I.max, IntInf.max), (I.~ o #1, ~ o #1), (I.abs o #1, abs o #1),
        (I.fromInt o I.toInt o #1, #1), (I.fromInt o I.sign o #1, Int.toLarge o IntInf.sign o #1)],
     List.all test [(I.<, op <), (I.<=, op <=), (I.>, op >), (I.>=, op >=), (I.sameSign, IntInf.sameSign)],
     test (I.compare, IntInf.compare),
     raises Overflow (fn () => I.fromLarge limit), raises Overflow (fn () => I.fromLarge (~limit - 1)),
     List.all (fn radix => test (I.fmt radix o #1, IntInf.fmt radix o #1)) radixes,
     List.all (fn radix => test (SOME o #1, read radix o #1)) radixes,
     List.all (fn radix => List.all (fn n => raises Overflow (fn () => read radix n)) [limit, ~limit - 1, power 64, power 70])
       radixes]
end

structure Checked = CheckInteger (structure I = Int8 val name = "Int8" val bits = 8)
structure Checked = CheckInteger (structure I = Int16 val name = "Int16" val bits = 16)
structure Checked = CheckInteger (structure I = Int32 val name = "Int32" val bits = 32)
structure Checked = CheckInteger (structure I = Int64 val name = "Int64" val bits = 64)

functor CheckWord (structure W : WORD val name : string val bits : int) =
struct
  val modulus = power bits
  val top = power (bits - 1)
  val samples = [0, 1, 2, 7, top - 1, top, top + 5, modulus - 1]
  fun signed n = if n >= top then n - modulus else n
  fun each agree = List.all (fn n => agree (W.fromLargeInt n, n)) samples
  fun pairs agree = each (fn (v, a) => each (fn (w, b) => agree ((v, w), (a, b))))
  fun binary (f, exact) =
    pairs (fn (x, y) => W.toLargeInt (f x) = exact y mod modulus handle Div => raises Div (fn () => exact y))
  fun test (f, exact) = pairs (fn (x, y) => f x = exact y)
  fun shift (f, exact) =
    List.all (fn count => each (fn (w, n) => W.toLargeInt (f (w, Word.fromInt count)) = exact (n, power count) mod modulus))
      [0, 1, bits - 1, bits, 63, 64, 65, 200]
  fun read radix n = scanString (W.scan radix) (IntInf.fmt radix n)

  val () = expect name
    [W.wordSize = bits,
     List.all binary
       [(W.+, op +), (W.-, op -), (W.*, op * ), (W.div, op div), (W.mod, op mod), (W.andb, IntInf.andb), (W.orb, IntInf.orb),
        (W.xorb, IntInf.xorb), (W.min, IntInf.min), (W.max, IntInf.max), (W.~ o #1, ~ o #1), (W.notb o #1, IntInf.notb o #1)],
     List.all test [(W.<, op <), (W.<=, op <=), (W.>, op >), (W.>=, op >=)], test (W.compare, IntInf.compare),
     List.all shift [(W.<<, op * ), (W.>>, op div), (W.~>>, fn (n, scale) => signed n div scale)],
     each (fn (w, n) => W.toLargeIntX w = signed n andalso Int.toLarge (W.toIntX w) = signed n),
     each (fn (w, n) => Int.toLarge (W.toInt w) = n handle Overflow => n >= power 63),
     each (fn (w, n) => Word.toLargeInt (W.toLarge w) = n andalso Word.toLargeIntX (W.toLargeX w) = signed n),
     each (fn (w, _) => W.fromLarge (W.toLargeX w) = w andalso W.fromInt (W.toIntX w) = w),
     each (fn (w, n) => W.fromLargeInt (n + power 100) = w andalso W.fromLargeInt (n - power 100) = w),
     List.all (fn radix => each (fn (w, n) => W.fmt radix w = IntInf.fmt radix n andalso read radix n = SOME w)) radixes,
     List.all (fn radix => raises Overflow (fn () => read radix modulus)) radixes]
end

structure Checked = CheckWord (structure W = Word8 val name = "Word8" val bits = 8)
structure Checked = CheckWord (structure W = Word16 val name = "Word16" val bits = 16)
structure Checked = CheckWord (structure W = Word32 val name = "Word32" val bits = 32)
structure Checked = CheckWord (structure W = Word64 val name = "Word64" val bits = 64)

val () = expect "Integer numerals"
  [map Int.toString [0, ~10, minInt] = ["0", "~10", "~9223372036854775808"],
   map (fn radix => Int.fmt radix ~255) radixes = ["~11111111", "~377", "~255", "~FF"],
   map Int.fromString [" \n+12x", "-3", "~0", "0x1", "000000000000000000000007"] = map SOME [12, ~3, 0, 0, 7],
   List.all (not o isSome o Int.fromString) ["", "~", "+ 1", "~~1", "a"],
   map (scanned (Int.scan HEX)) ["~0XfFg", "0x", "0xg", "0x 1", "0wx1"]
     = map SOME [(~255, "g"), (0, "x"), (0, "xg"), (0, "x 1"), (0, "wx1")],
   scanned (Int.scan BIN) "102" = SOME (2, "2"), scanned (Int.scan OCT) "8" = NONE]

val () = expect "Word numerals"
  [Word.toString 0wxABC = "ABC", Word.fromString " ff" = SOME 0w255, Word.fromString "+1" = NONE,
   map (scanned (Word.scan HEX)) ["0wx1F", "0wX1", "0X1", "0w1", "0wx"]
     = map SOME [(0w31, ""), (0w1, ""), (0w1, ""), (0w0, "w1"), (0w0, "wx")],
   map (scanned (Word.scan OCT)) ["0w17", "0w8", "0x1", "0wx1"] = map SOME [(0w15, ""), (0w0, "w8"), (0w0, "x1"), (0w0, "wx1")]]

val () = expect "Overloaded operators"
  [raises Overflow (fn () => (127 : Int8.int) + 1), raises Overflow (fn () => abs (~32768 : Int16.int)),
   raises Overflow (fn () => (65536 : Int32.int) * 32768), raises Overflow (fn () => abs minInt),
   raises Overflow (fn () => Int8.fromInt 128), (~7 : Int32.int) div 2 = ~4, (~7 : Int8.int) mod 2 = 1, (~1 : Int16.int) < 0,
   (0w255 : Word8.word) + 0w2 = 0w1, (0w0 : Word16.word) - 0w1 = 0wxFFFF, ~ (0w1 : Word32.word) = 0wxFFFFFFFF,
   ~ 0w1 > 0w1, Position.fromInt 3 + FixedInt.fromInt 4 = 7, SysWord.fromInt 3 + LargeWord.fromInt 4 = 0w7]

local
  val vector = Word8Vector.tabulate (9, fn i => Word8.fromInt (0x7E + i))
  fun packed (update, i) =
    let val array = Word8Array.array (8, 0w0)
    in update (array, i, 0wx0102030405060708); Word8Array.foldr (fn (b, rest) => Word8.toInt b :: rest) [] array end
  val array = Word8Array.tabulate (9, fn i => Word8Vector.sub (vector, i))
in
  val () = expect "PackWord"
    [PackWord16Big.subVec (vector, 1) = 0wx8081, PackWord16Little.subVec (vector, 1) = 0wx8180,
     PackWord16Big.subVecX (vector, 0) = 0wx7E7F, PackWord16Big.subArrX (array, 1) = 0wxFFFFFFFFFFFF8081,
     PackWord32Little.subArr (array, 1) = 0wx85848382, PackWord32Little.subVecX (vector, 0) = 0wxFFFFFFFF81807F7E,
     PackWord64Big.subVec (vector, 0) = 0wx7E7F808182838485, PackWord64Little.subArrX (array, 0) = 0wx8584838281807F7E,
     packed (PackWord16Big.update, 1) = [0, 0, 7, 8, 0, 0, 0, 0], packed (PackWord32Little.update, 1) = [0, 0, 0, 0, 8, 7, 6, 5],
     packed (PackWord64Big.update, 0) = [1, 2, 3, 4, 5, 6, 7, 8], PackWord32Big.bytesPerElem = 4, PackWord32Big.isBigEndian,
     List.all (fn i => raises Subscript (fn () => PackWord32Big.subVec (vector, i))) [~1, 2, maxInt, minInt],
     raises Subscript (fn () => PackWord16Little.update (array, 4, 0w0))]
end
