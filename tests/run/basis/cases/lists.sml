fun even n = n mod 2 = 0
fun half n = if even n then SOME (n div 2) else NONE

val () = expect "General"
  [exnName Div = "Div", exnName (Fail "x") = "Fail", exnMessage Div = "Div",
   String.isSubstring "Fail" (exnMessage (Fail "why")), String.isSubstring "why" (exnMessage (Fail "why")),
   let exception Local in exnName Local = "Local" end,
   (raise General.Subscript) handle Subscript => true, (raise List.Empty) handle Empty => true,
   (raise Option.Option) handle Option => true, General.LESS = LESS,
   (Int.toString o (fn n => n + 1)) 1 = "2", seen (fn log => log 1 before log 2) = [1, 2],
   let val r = ref 1 in General.:= (r, 2); General.! r = 2 end]

val () = expect "Option"
  [getOpt (SOME 1, 2) = 1, getOpt (NONE, 2) = 2, isSome (SOME 1), not (isSome NONE), valOf (SOME 1) = 1,
   raises Option (fn () => valOf NONE), Option.filter even 2 = SOME 2, Option.filter even 1 = NONE,
   Option.join (SOME (SOME 1)) = SOME 1, Option.join (SOME NONE : int option option) = NONE,
   seen (fn log => (Option.app log (SOME 1); Option.app log NONE)) = [1],
   Option.map even (SOME 1) = SOME false, Option.map even NONE = NONE,
   map (Option.mapPartial half) [SOME 2, SOME 1, NONE] = [SOME 1, NONE, NONE],
   map (Option.compose (~, half)) [2, 1] = [SOME ~1, NONE],
   map (Option.composePartial (half, half)) [4, 2, 1] = [SOME 1, NONE, NONE]]

val () = expect "Bool"
  [Bool.toString true = "true", Bool.toString false = "false", Bool.not false,
   map Bool.fromString ["true", " \n\tFaLsE", "tru", "", "t rue", "yes"] = [SOME true, SOME false, NONE, NONE, NONE, NONE],
   scanned Bool.scan " truest" = SOME (true, "st")]

val abc = [1, 2, 3]

val () = expect "List access"
  [null [], not (null abc), length abc = 3, hd abc = 1, tl abc = [2, 3], List.last abc = 3,
   List.all (fn f => raises Empty (fn () => f [])) [hd, hd o tl, List.last : int list -> int],
   List.getItem abc = SOME (1, [2, 3]), List.getItem (tl [1]) = NONE,
   List.nth (abc, 0) = 1, List.nth (abc, 2) = 3, List.take (abc, 0) = [], List.take (abc, 3) = abc,
   List.drop (abc, 1) = [2, 3], List.drop (abc, 3) = [],
   List.all (fn i => raises Subscript (fn () => List.nth (abc, i))) [~1, 3, minInt, maxInt],
   List.all (fn i => raises Subscript (fn () => List.take (abc, i))) [~1, 4, minInt, maxInt],
   List.all (fn i => raises Subscript (fn () => List.drop (abc, i))) [~1, 4, minInt, maxInt]]

val () = expect "List building"
  [abc @ [4] = [1, 2, 3, 4], [] @ abc = abc, abc @ [] = abc, rev abc = [3, 2, 1], List.revAppend (abc, [4]) = [3, 2, 1, 4],
   List.concat [[], [1], [], [2, 3], []] = abc, List.tabulate (3, fn i => i + 1) = abc, List.tabulate (0, ~) = [],
   raises Size (fn () => List.tabulate (~1, ~)), map ~ abc = [~1, ~2, ~3], List.mapPartial half [1, 2, 4] = [1, 2],
   List.filter even abc = [2], List.partition even abc = ([2], [1, 3]),
   List.find even [1, 2, 4] = SOME 2, List.find even [1] = NONE,
   foldl op :: [] abc = [3, 2, 1], foldr op :: [] abc = abc,
   map (List.collate Int.compare) [([], []), ([], [1]), ([1], []), ([1, 2], [1, 3]), ([2], [1, 3])]
     = [EQUAL, LESS, GREATER, LESS, GREATER]]

val () = expect "List order of evaluation"
  [seen (fn log => app log abc) = abc, seen (fn log => map log abc) = abc,
   seen (fn log => List.mapPartial (SOME o log) abc) = abc, seen (fn log => List.tabulate (3, log)) = [0, 1, 2],
   seen (fn log => List.filter (fn x => (log x; true)) abc) = abc,
   seen (fn log => List.partition (fn x => (log x; even x)) abc) = abc,
   seen (fn log => foldr (log o #1) () abc) = [3, 2, 1],
   seen (fn log => List.exists (fn x => (log x; even x)) abc) = [1, 2],
   seen (fn log => List.all (fn x => (log x; x < 2)) abc) = [1, 2], List.all even [], not (List.exists even [])]

val () =
  let val long = List.tabulate (100000, fn i => i)
  in expect "Long lists" [foldr op + 0 (map ~ long @ long) = 0, length (List.filter even long) = 50000] end

local
  open ListPair
  val (uneven, level) = ((abc, [4, 5]), ([1, 2], [4, 5]))
  fun cons (x, y, rest) = x + y :: rest
in
  val () = expect "ListPair"
    [zip uneven = [(1, 4), (2, 5)], zipEq level = zip uneven, unzip (zip level) = level,
     map op + uneven = [5, 7], mapEq op + level = [5, 7], foldl cons [] uneven = [7, 5], foldr cons [] uneven = [5, 7],
     foldlEq cons [] level = [7, 5], foldrEq cons [] level = [5, 7],
     seen (fn log => app log uneven) = zip level, seen (fn log => map log uneven) = zip level,
     seen (fn log => appEq log uneven handle UnequalLengths => log (0, 0)) = [(1, 4), (2, 5), (0, 0)],
     raises UnequalLengths (fn () => zipEq uneven), raises UnequalLengths (fn () => mapEq op + ([], abc)),
     raises UnequalLengths (fn () => foldlEq cons [] uneven), raises UnequalLengths (fn () => foldrEq cons [] uneven),
     all op < uneven, not (all op > uneven), allEq op < level, not (allEq op < uneven),
     exists (fn pair => pair = (2, 5)) uneven, not (exists op > uneven)]
end
