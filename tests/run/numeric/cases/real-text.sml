open StringCvt

fun shows spec cases = map (fn (x, text) => Real.fmt spec x = text) cases
val nan = Real.posInf - Real.posInf

val () = expect "GEN"
  (shows (GEN NONE)
     [(0.0, "0"), (~0.0, "~0"), (1.0, "1"), (100.0, "100"), (1000.0, "1E3"), (12000.0, "12000"), (0.01, "0.01"),
      (0.001, "1E~3"), (0.00123, "0.00123"), (0.1 + 0.2, "0.3"), (~1.0 / 3.0, "~0.333333333333"),
      (999999999999.5, "1E12"), (123456789012345.0, "123456789012000"), (Real.maxFinite, "1.79769313486E308"),
      (Real.minPos, "4.94065645841E~324")]
   @ shows (GEN (SOME 1)) [(9.5, "10"), (0.25, "0.2"), (1234.0, "1E3")]
   @ shows (GEN (SOME 5000)) [(0.1, "0.1000000000000000055511151231257827021181583404541015625")]
   @ [Real.toString 2.5E~7 = "2.5E~7", Real32.toString 0.1 = "0.10000000149"])

val () = expect "SCI"
  (shows (SCI NONE) [(0.0, "0.000000E0"), (~1234.5678, "~1.234568E3"), (9.9999999E~101, "1.000000E~100")]
   @ shows (SCI (SOME 0)) [(2.5, "2E0"), (3.5, "4E0"), (96.0, "1E2")]
   @ shows (SCI (SOME 2000)) [(5.0, padRight #"0" 2002 "5." ^ "E0")])

val () = expect "FIX"
  (shows (FIX NONE) [(0.0, "0.000000"), (~1E~9, "~0.000000"), (1E22, "10000000000000000000000.000000")]
   @ shows (FIX (SOME 0)) [(0.5, "0"), (1.5, "2"), (2.5, "2"), (~0.6, "~1"), (1E23, "99999999999999991611392")]
   @ shows (FIX (SOME 2)) [(1.005, "1.00"), (0.125, "0.12"), (0.375, "0.38"), (99.999, "100.00")]
   @ [size (Real.fmt (FIX (SOME 3000)) (~ Real.maxFinite)) = 3311,
      String.isSuffix "6250" (Real.fmt (FIX (SOME 1075)) Real.minPos)])

val () = expect "EXACT"
  (shows EXACT
     [(0.0, "0.0"), (~0.0, "~0.0"), (0.1, "0.1"), (1.0, "0.1E1"), (~0.015, "~0.15E~1"), (0.1 + 0.2, "0.30000000000000004"),
      (1E23, "0.1E24"), (Real.minPos, "0.5E~323"), (Real.maxFinite, "0.17976931348623157E309")]
   @ [Real32.fmt EXACT 0.1 = "0.1", Real32.fmt EXACT Real32.maxFinite = "0.34028235E39"])

val () = expect "Every format"
  [List.all (fn spec => map (Real.fmt spec) [Real.posInf, Real.negInf, nan, ~ nan] = ["inf", "~inf", "nan", "nan"])
     [SCI NONE, FIX NONE, GEN NONE, EXACT],
   List.all (fn spec => raises Size (fn () => Real.fmt spec)) [SCI (SOME ~1), FIX (SOME ~1), GEN (SOME 0), FIX (SOME maxInt)]]

fun reads (text, exact, rest) =
  Option.map (fn (x, rest) => (Real.fmt EXACT x, rest)) (scanned Real.scan text) = SOME (exact, rest)

val () = expect "Scanning"
  (map reads
     [(" \n+1.5x", "0.15E1", "x"), ("-.5", "~0.5", ""), ("1.", "0.1E1", "."), ("1.e2", "0.1E1", ".e2"),
      ("1e", "0.1E1", "e"), ("1E+", "0.1E1", "E+"), ("1e~2", "0.1E~1", ""), ("10E-01.5", "0.1E1", ".5"), ("~0", "~0.0", ""),
      ("InFiNiTy", "inf", ""), ("-infinit", "~inf", "init"), ("NaNa", "nan", "a"), ("0x10", "0.0", "x10"),
      ("1E99999999999999999999999", "inf", ""), ("~1E~99999999999999999999999", "~0.0", ""), ("0E999999999999999999999", "0.0", "")]
   @ [not (List.exists (isSome o Real.fromString) ["", ".", "~", "e5", ".e5", "- 1", "in", "+-1"])])

val () = expect "Correct rounding"
  (map reads
     [("9007199254740993", "0.9007199254740992E16", ""),
      (padRight #"0" 2000 "9007199254740993." ^ "1", "0.9007199254740994E16", ""),
      ("2.4703282292062327E~324", "0.0", ""), ("2.4703282292062328E~324", "0.5E~323", ""),
      ("2.2250738585072011E~308", "0.2225073858507201E~307", ""), ("1.7976931348623158E308", "0.17976931348623157E309", ""),
      ("1.7976931348623159E308", "inf", ""), (padRight #"0" 1001 "1" ^ "E~1000", "0.1E1", "")]
   (* Through a double, this would fall on the tie and go down. *)
   @ [Option.map (Real32.fmt EXACT) (Real32.fromString "16777217.0000000001") = SOME "0.16777218E8"])

local
  open IEEEReal
  fun decimal (class, sign, digits, exp) = {class = class, sign = sign, digits = digits, exp = exp}
  val exact = Option.map (Real.fmt EXACT) o Real.fromDecimal o decimal

  fun samples (0, _) = []
    | samples (count, x) = x :: samples (count - 1, x * ~2.7123456789)
in
  val () = expect "Decimal approximations"
    [Real.toDecimal ~120.5 = decimal (NORMAL, true, [1, 2, 0, 5], 3), Real.toDecimal Real.minPos = decimal (SUBNORMAL, false, [5], ~323),
     Real.toDecimal ~0.0 = decimal (ZERO, true, [], 0), Real.toDecimal Real.negInf = decimal (INF, true, [], 0),
     exact (NORMAL, true, [], 5) = SOME "~0.0", exact (SUBNORMAL, false, [0, 2], 2) = SOME "0.2E1",
     exact (NORMAL, false, [1], maxInt) = SOME "inf", exact (NORMAL, false, [1], minInt) = SOME "0.0",
     exact (ZERO, false, [1], 1) = SOME "0.0", exact (NORMAL, false, [10], 0) = NONE, exact (NORMAL, false, [~1], 0) = NONE,
     fromString "00120.0300e2" = SOME (decimal (NORMAL, false, [1, 2, 0, 0, 3], 5)),
     fromString "~.00120" = SOME (decimal (NORMAL, true, [1, 2], ~2)), fromString "0.0e7" = SOME (decimal (ZERO, false, [], 0)),
     map (Option.map #class o fromString) ["1E12345678901234567890", "1E~12345678901234567890"] = [SOME INF, SOME ZERO],
     map (toString o decimal) [(NAN, true, [], 0), (ZERO, false, [1], 1), (NORMAL, true, [1, 2], ~3)] = ["~nan", "0.0", "~0.12E~3"],
     List.all (fn x => Real.== (valOf (Real.fromDecimal (Real.toDecimal x)), x)) (samples (1450, Real.minPos))]
end
