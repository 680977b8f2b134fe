fun power n = IntInf.<< (1, Word.fromInt n)

(* Numbers on both sides of each change of representation. *)
val edges =
  List.concat (map (fn n => [n - 1, n, n + 1, ~ n - 1, ~ n, 1 - n]) (1 :: map power [31, 32, 62, 63, 64, 127, 128, 200]))
fun forAll test = List.all test edges
fun forPairs test = forAll (fn a => forAll (fn b => test (a, b)))
fun forDivisions test = forPairs (fn (a, b) => b = 0 orelse test (a, b))

fun factorial 0 : IntInf.int = 1
  | factorial n = n * factorial (n - 1)

val () = expect "IntInf arithmetic"
  [factorial 25 = 15511210043330985984000000, power 64 = 18446744073709551616, Int.toLarge maxInt + 1 = power 63,
   ~ (Int.toLarge minInt) = power 63, abs (Int.toLarge minInt) = power 63, IntInf.toInt (~ (power 63)) = minInt,
   raises Overflow (fn () => IntInf.toInt (power 63)), power 200 - power 200 = 0,
   forPairs (fn (a, b) => a + b - b = a), forPairs (fn (a, b) => (a + b) * (a - b) = a * a - b * b),
   case power 64 of 18446744073709551616 => true | _ => false]

val () = expect "IntInf division"
  [forDivisions (fn (a, b) => a div b * b + a mod b = a andalso abs (a mod b) < abs b),
   forDivisions (fn (a, b) => a mod b = 0 orelse IntInf.sameSign (a mod b, b)),
   forDivisions (fn (a, b) => IntInf.quot (a, b) * b + IntInf.rem (a, b) = a andalso abs (IntInf.rem (a, b)) < abs b),
   forDivisions (fn (a, b) => IntInf.rem (a, b) = 0 orelse IntInf.sameSign (IntInf.rem (a, b), a)),
   forDivisions (fn (a, b) => IntInf.divMod (a, b) = (a div b, a mod b)),
   forDivisions (fn (a, b) => IntInf.quotRem (a, b) = (IntInf.quot (a, b), IntInf.rem (a, b))),
   forAll (fn a => List.all (fn f => raises Div (fn () => f (a, 0))) [op div, op mod, IntInf.quot, IntInf.rem]),
   forAll (fn a => raises Div (fn () => IntInf.divMod (a, 0)))]

val () = expect "IntInf order"
  [forPairs (fn (a, b) => IntInf.compare (a, b) = Int.compare (IntInf.sign (a - b), 0)),
   forPairs (fn (a, b) => (a < b) = (b > a) andalso (a <= b) = not (a > b) andalso (a >= b) = (a > b orelse a = b)),
   forPairs (fn (a, b) => IntInf.max (a, b) - IntInf.min (a, b) = abs (a - b)),
   IntInf.precision = NONE, IntInf.maxInt = NONE, IntInf.minInt = NONE]

val counts = [0, 1, 31, 62, 63, 64, 65, 128, 300]

val () = expect "IntInf bits"
  [forPairs (fn (a, b) => IntInf.andb (a, b) + IntInf.orb (a, b) = a + b),
   forPairs (fn (a, b) => IntInf.xorb (a, b) = IntInf.orb (a, b) - IntInf.andb (a, b)),
   forAll (fn a => IntInf.andb (a, 255) = a mod 256 andalso IntInf.notb a = ~ (a + 1)),
   forAll (fn a => List.all (fn n => IntInf.<< (a, Word.fromInt n) = a * IntInf.pow (2, n)) counts),
   forAll (fn a => List.all (fn n => IntInf.~>> (a, Word.fromInt n) = a div IntInf.pow (2, n)) counts),
   forAll (fn a => IntInf.~>> (a, Word.notb 0w0) = (if a < 0 then ~1 else 0)), IntInf.<< (0, Word.notb 0w0) = 0,
   raises Size (fn () => IntInf.<< (1, Word.notb 0w0)),
   forAll (fn a => a <= 0 orelse power (IntInf.log2 a) <= a andalso a < power (IntInf.log2 a + 1)),
   raises Domain (fn () => IntInf.log2 0), raises Domain (fn () => IntInf.log2 (~ (power 70)))]

val () = expect "IntInf powers"
  [IntInf.pow (0, 0) = 1, IntInf.pow (~3, 41) = ~36472996377170786403, IntInf.pow (~1, minInt) = 1,
   IntInf.pow (~1, ~3) = ~1, IntInf.pow (1, maxInt) = 1, IntInf.pow (2, ~1) = 0, IntInf.pow (0, maxInt) = 0,
   raises Div (fn () => IntInf.pow (0, ~1)), raises Size (fn () => IntInf.pow (2, maxInt))]

local
  open StringCvt
  fun roundTrips radix n = scanString (IntInf.scan radix) (IntInf.fmt radix n) = SOME n
  val huge = IntInf.pow (10, 5000)
in
  val () = expect "IntInf text"
    [IntInf.toString (~ (power 64)) = "~18446744073709551616", IntInf.fmt HEX (power 68 - 6) = "FFFFFFFFFFFFFFFFA",
     IntInf.fmt OCT (power 66) = padRight #"0" 23 "1", IntInf.fmt BIN (power 64) = padRight #"0" 65 "1",
     List.all (forAll o roundTrips) [BIN, OCT, DEC, HEX], IntInf.toString huge = padRight #"0" 5001 "1",
     roundTrips DEC (huge - 1), scanned (IntInf.scan HEX) " -0X1fg" = SOME (~31, "g"),
     scanned (IntInf.scan HEX) "0xg" = SOME (0, "xg"), scanned (IntInf.scan BIN) "+102" = SOME (2, "2"),
     IntInf.fromString "~000000000000000000000007" = SOME ~7, IntInf.fromString "~ 1" = NONE, IntInf.fromString "" = NONE]
end
