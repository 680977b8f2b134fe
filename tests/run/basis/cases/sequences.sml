val badIndices = [~1, 3, minInt, maxInt]
val badRanges = [(~1, NONE), (4, NONE), (0, SOME ~1), (2, SOME 2), (1, SOME maxInt), (maxInt, SOME 1), (minInt, SOME 0)]

(* Checks the four structures of one element type, with three different elements. *)
functor Check (
  val name : string
  structure V : MONO_VECTOR
  structure VS : MONO_VECTOR_SLICE where type elem = V.elem where type vector = V.vector
  structure A : MONO_ARRAY where type elem = V.elem where type vector = V.vector
  structure AS : MONO_ARRAY_SLICE
    where type elem = V.elem where type vector = V.vector where type array = A.array where type vector_slice = VS.slice
  val elements : V.elem list
  val equal : V.elem * V.elem -> bool) =
struct
  fun element i = List.nth (elements, i mod 3)
  fun rank x = if equal (x, element 0) then 0 else if equal (x, element 1) then 1 else 2
  fun next x = element (rank x + 1)
  fun push (x, ranks) = rank x :: ranks
  fun pushi (i, x, ranks) = (i, rank x) :: ranks
  fun is n x = rank x = n
  fun compare (x, y) = Int.compare (rank x, rank y)
  val ranks = V.foldr push []
  val v = V.fromList elements
  fun after change = let val array = A.tabulate (5, element) in change array; ranks (A.vector array) end

  val () = expect (name ^ " vector")
    [ranks v = [0, 1, 2], V.length v = 3, rank (V.sub (v, 2)) = 2, ranks (V.update (v, 1, element 0)) = [0, 0, 2],
     List.all (fn i => raises Subscript (fn () => V.sub (v, i))) badIndices,
     List.all (fn i => raises Subscript (fn () => V.update (v, i, element 0))) badIndices,
     List.all (fn n => raises Size (fn () => V.tabulate (n, element))) [~1, V.maxLen + 1, maxInt],
     ranks (V.concat [v, V.fromList [], v]) = [0, 1, 2, 0, 1, 2], ranks (V.map next v) = [1, 2, 0],
     ranks (V.mapi (fn (i, x) => element (i + rank x)) v) = [0, 2, 1], V.foldl push [] v = [2, 1, 0],
     V.foldli pushi [] v = [(2, 2), (1, 1), (0, 0)], V.foldri pushi [] v = [(0, 0), (1, 1), (2, 2)],
     seen (fn log => V.app (log o rank) v) = [0, 1, 2], seen (fn log => V.appi (log o #1) v) = [0, 1, 2],
     seen (fn log => V.tabulate (3, fn i => (log i; element i))) = [0, 1, 2],
     Option.map rank (V.find (not o is 0) v) = SOME 1, Option.map #1 (V.findi (is 2 o #2) v) = SOME 2,
     not (isSome (V.find (is 3) v)), V.exists (is 2) v, not (V.all (is 0) v), V.all (is 3) (V.fromList []),
     map (fn other => V.collate compare (v, other)) [v, V.concat [v, v], V.fromList [], V.map next v]
       = [EQUAL, LESS, GREATER, LESS]]

  val tail = VS.slice (v, 1, NONE)

  val () = expect (name ^ " vector slice")
    [VS.length tail = 2, rank (VS.sub (tail, 0)) = 1, raises Subscript (fn () => VS.sub (tail, ~1)),
     raises Subscript (fn () => VS.sub (VS.slice (v, 0, SOME 1), 1)), #2 (VS.base (VS.subslice (tail, 2, NONE))) = 3,
     List.all (fn (i, n) => raises Subscript (fn () => VS.slice (v, i, n))) badRanges,
     raises Subscript (fn () => VS.subslice (tail, ~1, NONE)), ranks (VS.vector tail) = [1, 2],
     ranks (VS.concat [tail, VS.full v]) = [1, 2, 0, 1, 2], VS.isEmpty (VS.slice (v, 3, NONE)),
     Option.map (fn (x, rest) => (rank x, VS.length rest)) (VS.getItem tail) = SOME (1, 1),
     not (isSome (VS.getItem (VS.slice (v, 1, SOME 0)))), VS.foldri pushi [] tail = [(0, 1), (1, 2)],
     ranks (VS.map next tail) = [2, 0], ranks (VS.mapi (element o #1) tail) = [0, 1],
     Option.map #1 (VS.findi (is 2 o #2) tail) = SOME 1, not (VS.exists (is 0) tail),
     VS.collate compare (tail, VS.full v) = GREATER]

  val () = expect (name ^ " array")
    [ranks (A.vector (A.array (2, element 1))) = [1, 1], A.foldl push [] (A.fromList elements) = [2, 1, 0],
     A.fromList [] <> A.fromList [], let val array = A.fromList [] in array = array end,
     List.all (fn n => raises Size (fn () => A.array (n, element 0))) [~1, A.maxLen + 1],
     List.all (fn i => raises Subscript (fn () => A.sub (A.fromList elements, i))) badIndices,
     List.all (fn i => raises Subscript (fn () => A.update (A.fromList elements, i, element 0))) badIndices,
     after (fn array => A.update (array, 4, element 2)) = [0, 1, 2, 0, 2], after (A.modify next) = [1, 2, 0, 1, 2],
     after (A.modifyi (fn (i, _) => element (i div 2))) = [0, 0, 1, 1, 2],
     after (fn array => A.copyVec {src = v, dst = array, di = 2}) = [0, 1, 0, 1, 2],
     after (fn array => A.copy {src = A.fromList elements, dst = array, di = 1}) = [0, 0, 1, 2, 1],
     List.all (fn i => raises Subscript (fn () => after (fn array => A.copyVec {src = v, dst = array, di = i}))) badIndices,
     raises Subscript (fn () => after (fn array => A.copy {src = array, dst = array, di = 1})),
     let val array = A.fromList elements val frozen = A.vector array in A.modify next array; ranks frozen = [0, 1, 2] end]

  fun middle array = AS.slice (array, 1, SOME 3)

  val () = expect (name ^ " array slice")
    [after (fn array => AS.update (middle array, 0, element 0)) = [0, 0, 2, 0, 1],
     List.all (fn i => raises Subscript (fn () => after (fn array => AS.update (middle array, i, element 0)))) badIndices,
     after (AS.modify next o middle) = [0, 2, 0, 1, 1], after (AS.modifyi (element o #1) o middle) = [0, 0, 1, 2, 1],
     after (fn array => AS.copy {src = middle array, dst = array, di = 2}) = [0, 1, 1, 2, 0],
     after (fn array => AS.copy {src = middle array, dst = array, di = 0}) = [1, 2, 0, 0, 1],
     after (fn array => AS.copyVec {src = tail, dst = array, di = 3}) = [0, 1, 2, 1, 2],
     List.all (fn i => raises Subscript (fn () => after (fn array => AS.copy {src = middle array, dst = array, di = i})))
       badIndices,
     raises Subscript (fn () => after (fn array => AS.copyVec {src = tail, dst = array, di = 4})),
     ranks (AS.vector (middle (A.tabulate (5, element)))) = [1, 2, 0]]
end

structure Checked = Check (val name = "char" val elements = explode "a\000\255" val equal = op = : char * char -> bool
  structure V = CharVector and VS = CharVectorSlice and A = CharArray and AS = CharArraySlice)
structure Checked = Check (val name = "int8" val elements : Int8.int list = [~128, ~1, 127]
  val equal = op = : Int8.int * Int8.int -> bool
  structure V = Int8Vector and VS = Int8VectorSlice and A = Int8Array and AS = Int8ArraySlice)
structure Checked = Check (val name = "word32" val elements : Word32.word list = [0wxFFFFFFFF, 0wx80000000, 0w1]
  val equal = op = : Word32.word * Word32.word -> bool
  structure V = Word32Vector and VS = Word32VectorSlice and A = Word32Array and AS = Word32ArraySlice)
structure Checked = Check (val name = "real32" val elements : Real32.real list = [0.1, ~2.5, 3E30] val equal = Real32.==
  structure V = Real32Vector and VS = Real32VectorSlice and A = Real32Array and AS = Real32ArraySlice)
structure Checked = Check (val name = "big integer" val elements : LargeInt.int list = [100000000000000000000, 0, ~1]
  val equal = op = : LargeInt.int * LargeInt.int -> bool
  structure V = LargeIntVector and VS = LargeIntVectorSlice and A = LargeIntArray and AS = LargeIntArraySlice)

val () = expect "Polymorphic sequences"
  [Vector.map size (vector ["a", "bc"]) = vector [1, 2], vector [1] <> vector [1, 2],
   VectorSlice.map Int.toString (VectorSlice.slice (vector [1, 2], 1, NONE)) = vector ["2"],
   Array.vector (Array.array (2, ())) = vector [(), ()], Array.foldl op @ [] (Array.tabulate (3, fn i => [i])) = [2, 1, 0],
   Vector.foldl (fn (f, x) => f x) 1 (Vector.tabulate (3, fn i => fn x => x * 10 + i)) = 1012,
   BoolVector.foldr op :: [] (BoolVector.tabulate (2, fn i => i = 1)) = [false, true],
   Real.== (RealArray.foldl op + 0.0 (Real64Array.array (4, 0.25)), 1.0),
   Int16Array.sub (Int16Array.array (1, ~2), 0) + 1 = ~1, Word16Vector.sub (Word16Vector.fromList [0wxFFFF], 0) = 0wxFFFF]

local
  open Array2
  fun grid () = tabulate RowMajor (3, 3, fn (i, j) => 10 * i + j)
  fun cells matrix = rev (fold RowMajor op :: [] matrix)
  fun after change = let val matrix = grid () in change matrix; cells matrix end
  fun region (matrix, row, col, nrows, ncols) = {base = matrix, row = row, col = col, nrows = nrows, ncols = ncols}
  fun move (from, to) matrix =
    copy {src = region (matrix, from, from, SOME 2, SOME 2), dst = matrix, dst_row = to, dst_col = to}
in
  val () = expect "Array2"
    [dimensions (array (2, 3, ())) = (2, 3), dimensions (fromList [[], []] : int array) = (2, 0), nRows (fromList []) = 0,
     nCols (array (0, maxInt, 0)) = maxInt, cells (tabulate RowMajor (maxInt, 0, op +)) = [],
     cells (fromList [[1, 2], [3, 4]]) = [1, 2, 3, 4], raises Size (fn () => fromList [[1], []]),
     List.all (fn (m, n) => raises Size (fn () => array (m, n, 0))) [(~1, 0), (0, ~1), (~1, ~1), (maxInt, maxInt)],
     grid () <> grid (), array (0, 0, 0) <> array (0, 0, 0), sub (grid (), 2, 1) = 21,
     List.all (fn i => raises Subscript (fn () => sub (grid (), i, 0))) badIndices,
     List.all (fn j => raises Subscript (fn () => update (grid (), 1, j, 0))) badIndices,
     row (grid (), 1) = vector [10, 11, 12], column (grid (), 1) = vector [1, 11, 21],
     raises Subscript (fn () => row (grid (), 3)), raises Subscript (fn () => column (grid (), ~1)),
     seen (fn log => tabulate ColMajor (2, 2, log)) = [(0, 0), (1, 0), (0, 1), (1, 1)],
     seen (fn log => appi ColMajor log (region (grid (), 1, 1, NONE, SOME 1))) = [(1, 1, 11), (2, 1, 21)],
     seen (fn log => app ColMajor log (fromList [[1, 2], [3, 4]])) = [1, 3, 2, 4],
     List.all (fn (i, n) => raises Subscript (fn () => appi RowMajor ignore (region (grid (), 0, i, NONE, n)))) badRanges,
     after (fn matrix => modifyi RowMajor (~ o #3) (region (matrix, 2, 1, NONE, NONE))) = [0, 1, 2, 10, 11, 12, 20, ~21, ~22],
     after (modify ColMajor (fn x => x mod 10)) = [0, 1, 2, 0, 1, 2, 0, 1, 2],
     after (move (0, 1)) = [0, 1, 2, 10, 0, 1, 20, 10, 11], after (move (1, 0)) = [11, 12, 2, 21, 22, 12, 20, 21, 22],
     raises Subscript (fn () => after (move (0, 2))),
     CharArray2.column (CharArray2.fromList [explode "ab", explode "cd"], 1) = "bd",
     let val matrix = RealArray2.tabulate ColMajor (2, 2, real o op +) in matrix = matrix end]
end
