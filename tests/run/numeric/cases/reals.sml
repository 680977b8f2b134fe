local open IEEEReal in
  val modes = [TO_NEAREST, TO_NEGINF, TO_POSINF, TO_ZERO]
  fun inMode mode action = (setRoundingMode mode; action () before setRoundingMode TO_NEAREST)
end

(* What holds at either precision. *)
functor Check (val name : string structure R : REAL) =
struct
  val real = valOf o R.fromString
  fun shown values = String.concatWith " " (map R.toString values)
  val (zero, one, two, nan, inf) = (real "0", real "1", real "2", real "nan", R.posInf)
  val specials = [R.negInf, R.~ zero, zero, inf, nan]
  fun large n = IntInf.<< (1, Word.fromInt n)
  val limit = large R.precision

  val () = expect (name ^ " classes")
    [map R.class [nan, inf, zero, R.minPos, R.nextAfter (R.minNormalPos, zero), R.minNormalPos, R.maxFinite]
       = let open IEEEReal in [NAN, INF, ZERO, SUBNORMAL, SUBNORMAL, NORMAL, NORMAL] end,
     map R.isFinite specials = [false, true, true, false, false], not (List.exists R.isNormal specials),
     map R.signBit [R.negInf, R.~ zero, zero, real "~nan"] = [true, true, false, true],
     map R.sign [R.negInf, R.~ zero, R.minPos] = [~1, 0, 1], raises Domain (fn () => R.sign nan),
     raises Overflow (fn () => R.checkFloat inf), raises Div (fn () => R.checkFloat nan),
     shown (map R.abs specials) = "inf 0 0 inf nan", shown (map (fn y => R.copySign (two, y)) [R.~ zero, inf]) = "~2 2"]

  val () = expect (name ^ " order")
    [R.== (zero, R.~ zero), R.!= (nan, nan), R.?= (nan, one), not (R.?= (one, two)), R.unordered (one, nan),
     not (List.exists (fn test => test (nan, one) orelse test (one, nan)) [R.<, R.<=, R.>, R.>=, R.==]),
     R.compare (one, two) = LESS, raises IEEEReal.Unordered (fn () => R.compare (nan, one)),
     R.compareReal (nan, nan) = IEEEReal.UNORDERED, R.compareReal (inf, two) = IEEEReal.GREATER,
     shown [R.min (nan, one), R.min (one, nan), R.min (two, one), R.max (nan, one), R.max (one, nan), R.max (nan, nan)]
       = "1 1 1 1 1 nan"]

  val () = expect (name ^ " arithmetic")
    [shown [R./ (one, R.~ zero), R./ (zero, zero), R.+ (R.maxFinite, R.maxFinite), R./ (R.minPos, two)] = "~inf nan inf 0",
     R.== (R.+ (R.fromLargeInt limit, one), R.fromLargeInt limit), shown [R.*+ (two, two, one), R.*- (two, two, one)] = "5 3",
     shown (map R.rem [(real "~7.5", two), (real "7.5", R.~ two), (one, inf), (inf, one), (one, zero), (R.~ two, one)])
       = "~1.5 1.5 1 nan nan ~0",
     R.== (R.rem (R.fromLargeInt (large 100), real "3"), one)]

  fun manExp x = let val {man, exp} = R.toManExp x in (R.toString man, exp) end

  val () = expect (name ^ " parts")
    [map manExp [real "~12", one, R.~ zero] = [("~0.75", 4), ("0.5", 1), ("~0", 0)], #1 (manExp R.minPos) = "0.5",
     List.all (fn x => R.== (R.fromManExp (R.toManExp x), x)) [R.minPos, R.minNormalPos, R.maxFinite, real "0.1", inf],
     shown (map (fn exp => R.fromManExp {man = one, exp = exp}) [maxInt, minInt, 3]) = "inf 0 8",
     shown (map R.realMod (real "~2.25" :: R.~ two :: specials)) = "~0.25 ~0 ~0 ~0 0 0 nan",
     shown (map (#whole o R.split) [real "~0.25", real "2.75", inf]) = "~0 2 inf",
     R.== (R.nextAfter (zero, R.negInf), R.~ R.minPos), R.== (R.nextAfter (R.maxFinite, inf), inf),
     R.toLargeInt IEEEReal.TO_ZERO (R.nextAfter (R.fromLargeInt (~ limit), zero)) = 1 - limit,
     shown (map R.nextAfter [(inf, zero), (one, nan), (nan, one), (R.~ R.minPos, one)]) = "inf nan nan ~0"]

  val halves = map real ["~2.5", "~1.5", "~0.25", "0.5", "1.5", "2.75"]

  val () = expect (name ^ " to integers")
    [map R.round halves = [~2, ~2, 0, 0, 2, 3], map R.floor halves = [~3, ~2, ~1, 0, 1, 2],
     map R.ceil halves = [~2, ~1, 0, 1, 2, 3], map R.trunc halves = [~2, ~1, 0, 0, 1, 2],
     shown (map R.realRound halves) = "~2 ~2 ~0 0 2 3", shown (map R.realCeil specials) = shown specials,
     R.round (R.nextAfter (real "0.5", one)) = 1, R.round (R.nextAfter (real "0.5", zero)) = 0,
     map (fn mode => R.toInt mode (real "~1.5")) modes = [~2, ~2, ~1, ~1],
     List.all (fn mode => inMode mode (fn () => R.round (real "2.5")) = 2) modes,
     R.floor (R.fromInt minInt) = minInt, raises Overflow (fn () => R.floor (R.fromInt maxInt)),
     raises Overflow (fn () => R.ceil R.negInf), raises Domain (fn () => R.round nan),
     List.all (fn n => R.toLargeInt IEEEReal.TO_NEAREST (R.fromLargeInt n) = n) [large 63, ~ (large 63), ~3 * large 100],
     raises Overflow (fn () => R.toLargeInt IEEEReal.TO_ZERO inf), raises Domain (fn () => R.toLargeInt IEEEReal.TO_ZERO nan)]

  (* Rounds `limit + half ulps + extra`, all scaled up, and gives the ulps above the limit. *)
  fun rounded scale (halfUlps, extra) =
    R.toLargeInt IEEEReal.TO_ZERO (R.fromLargeInt ((limit + halfUlps) * large scale + extra)) div large (scale + 1)
    - limit div 2

  val () = expect (name ^ " from integers")
    [List.all (fn scale => map (rounded scale) [(1, 0), (1, 1), (3, 0), (3, ~1)] = [0, 1, 2, 1]) [2, 9, 37, 70, 100],
     map (fn mode => inMode mode (fn () => rounded 70 (0, 1))) modes = [0, 0, 1, 0],
     shown (map R.fromLargeInt [large 1024, ~ (large 5000), 0]) = "inf ~inf 0",
     R.== (R.fromLargeInt (R.toLargeInt IEEEReal.TO_ZERO R.maxFinite), R.maxFinite)]

  val () = expect (name ^ " rounding modes")
    [List.all (fn mode => inMode mode IEEEReal.getRoundingMode = mode) modes,
     let fun third mode = inMode mode (fn () => R./ (real "1", real "3"))
     in R.== (R.nextAfter (third IEEEReal.TO_NEGINF, inf), third IEEEReal.TO_POSINF) end,
     let fun tenth mode = inMode mode (fn () => real "~0.1")
     in R.== (R.nextAfter (tenth IEEEReal.TO_NEGINF, inf), tenth IEEEReal.TO_ZERO) end]

  val () = expect (name ^ " Math")
    let
      open R.Math
      fun near (x, text) = R.< (R.abs (R.- (x, real text)), real "1E~6")
    in
      [List.all near
         [(pi, "3.1415927"), (e, "2.7182818"), (sqrt two, "1.4142136"), (sin one, "0.841471"), (cos one, "0.5403023"),
          (tan one, "1.5574077"), (asin one, "1.5707963"), (acos zero, "1.5707963"), (atan one, "0.7853982"),
          (atan2 (one, R.~ one), "2.3561945"), (exp one, "2.7182818"), (ln two, "0.6931472"), (log10 two, "0.30103"),
          (sinh one, "1.1752012"), (cosh one, "1.5430806"), (tanh one, "0.7615942")],
       shown [sqrt (R.~ zero), sqrt (R.~ one), ln zero, asin two, sin inf, exp R.negInf] = "~0 nan ~inf nan nan 0",
       shown (map pow [(nan, zero), (one, nan), (one, inf), (R.~ one, R.negInf), (R.~ zero, R.~ one), (R.~ two, real "3")])
         = "1 nan nan nan ~inf ~8"]
    end
end

structure Double = Check (val name = "Real" structure R = Real)
structure Single = Check (val name = "Real32" structure R = Real32)

val () = expect "Between precisions"
  [Real.precision = 53, Real32.precision = 24, Real32.radix = 2, Real.== (Real32.toLarge 0.1, 0.100000001490116119384765625),
   Real32.== (16777216.0 + 1.0, 16777216.0), Real32.== (~ (abs (1.0 / 4.0 * 2.0 - 1.0)), ~0.5), (1.0 : Real32.real) < 1.5,
   map (fn mode => Real32.fmt StringCvt.EXACT (Real32.fromLarge mode 0.1)) modes = ["0.1", "0.99999994E~1", "0.1", "0.99999994E~1"],
   Real32.toString (Real32.fromLarge IEEEReal.TO_NEAREST 1E300) = "inf", floor (real 7 / 2.0) + round 0.5 + ceil 0.1 = 4]

fun hex bytes = concat (Word8Vector.foldr (fn (b, rest) => StringCvt.padLeft #"0" 2 (Word8.toString b) :: rest) [] bytes)

val () = expect "PackReal"
  let val bytes = Word8Array.array (17, 0w0)
  in
    PackRealLittle.update (bytes, 1, ~2.5);
    [hex (PackRealBig.toBytes 0.1) = "3FB999999999999A", hex (PackReal64Little.toBytes ~0.0) = "0000000000000080",
     hex (PackReal32Big.toBytes 0.1) = "3DCCCCCD", hex (PackReal32Little.toBytes ~2.0) = "000000C0",
     Real.== (PackRealLittle.subArr (bytes, 1), ~2.5), Real.== (PackReal64Little.subVec (Word8Array.vector bytes, 1), ~2.5),
     Real32.== (PackReal32Big.fromBytes (PackReal32Big.toBytes Real32.minPos), Real32.minPos),
     List.all (fn i => raises Subscript (fn () => PackRealBig.update (bytes, i, 0.0))) [~1, 2, maxInt],
     raises Subscript (fn () => PackRealBig.fromBytes (PackReal32Big.toBytes 1.0))]
  end
