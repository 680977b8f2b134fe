(* Two-dimensional arrays, stored by rows. Array2 and its monomorphic forms each hide the type. *)
structure Matrix :
sig
  include ARRAY2
  val copyRow : 'a array * int -> 'a Array.array
  val copyColumn : 'a array * int -> 'a Array.array
end =
struct
  open Raw.Wrapping

  type 'a array = {cells : 'a array, rows : int, cols : int}
  type 'a region = {base : 'a array, row : int, col : int, nrows : int option, ncols : int option}
  datatype traversal = RowMajor | ColMajor

  val times = _prim "word_mul" : int * int -> int

  fun nRows (matrix : 'a array) = #rows matrix
  fun nCols (matrix : 'a array) = #cols matrix
  fun dimensions matrix = (nRows matrix, nCols matrix)

  fun offset (matrix, i, j) = times (i, nCols matrix) + j
  fun at (matrix : 'a array, i, j) = Raw.sub (#cells matrix, offset (matrix, i, j))
  fun set (matrix : 'a array, i, j, x) = Raw.update (#cells matrix, offset (matrix, i, j), x)

  fun holds (matrix, i, j) = Raw.below (i, nRows matrix) andalso Raw.below (j, nCols matrix)
  fun sub (matrix, i, j) = if holds (matrix, i, j) then at (matrix, i, j) else raise Subscript
  fun update (matrix, i, j, x) = if holds (matrix, i, j) then set (matrix, i, j, x) else raise Subscript

  (* Folds over the coordinates of a rectangle. An empty one may be very long, so it is not walked. *)
  fun walk order f init {row, col, rows, cols} =
    let
      fun range (start, count, step) init =
        let fun loop (i, acc) = if i < start + count then loop (i + 1, step (i, acc)) else acc
        in loop (start, init) end
    in
      if rows = 0 orelse cols = 0 then init
      else
        case order of
          RowMajor => range (row, rows, fn (i, acc) => range (col, cols, fn (j, acc) => f (i, j, acc)) acc) init
        | ColMajor => range (col, cols, fn (j, acc) => range (row, rows, fn (i, acc) => f (i, j, acc)) acc) init
    end

  fun rectangle ({base, row, col, nrows, ncols} : 'a region) =
    {row = row, col = col, rows = Raw.span (nRows base, row, nrows), cols = Raw.span (nCols base, col, ncols)}

  fun whole matrix = {base = matrix, row = 0, col = 0, nrows = NONE, ncols = NONE}

  fun area (rows, cols) =
    if rows < 0 orelse cols < 0 orelse (cols > 0 andalso rows > Raw.maxLen div cols) then raise Size
    else times (rows, cols)

  fun array (rows, cols, x) = {cells = Fresh.tabulate (area (rows, cols), fn _ => x), rows = rows, cols = cols}

  fun tabulate order (rows, cols, f) =
    let val matrix = {cells = Raw.new (area (rows, cols)), rows = rows, cols = cols}
    in walk order (fn (i, j, ()) => set (matrix, i, j, f (i, j))) () (rectangle (whole matrix)); matrix end

  fun fromList lists =
    let
      val cols = case lists of [] => 0 | first :: _ => List.length first
      fun put (list, cells, start) = ignore (List.foldl (fn (x, i) => (Raw.update (cells, i, x); i + 1)) start list)
    in
      if List.all (fn list => List.length list = cols) lists then
        {cells = Fresh.concat (fn _ => cols, put) lists, rows = List.length lists, cols = cols}
      else raise Size
    end

  fun copyRow (matrix, i) =
    if Raw.below (i, nRows matrix) then Fresh.tabulate (nCols matrix, fn j => at (matrix, i, j)) else raise Subscript

  fun copyColumn (matrix, j) =
    if Raw.below (j, nCols matrix) then Fresh.tabulate (nRows matrix, fn i => at (matrix, i, j)) else raise Subscript

  fun row place = Raw.freeze (copyRow place)
  fun column place = Raw.freeze (copyColumn place)

  (* Where the regions overlap, a row must be read before it is overwritten. *)
  fun copy {src as {base, ...} : 'a region, dst : 'a array, dst_row, dst_col} =
    let
      val {row, col, rows, cols} = rectangle src
      val _ = rectangle {base = dst, row = dst_row, col = dst_col, nrows = SOME rows, ncols = SOME cols}
      fun move i =
        Raw.copy (#cells base, offset (base, row + i, col), #cells dst, offset (dst, dst_row + i, dst_col), cols)
      fun loop i = if i < rows then (move (if dst_row <= row then i else rows - 1 - i); loop (i + 1)) else ()
    in
      if cols = 0 then () else loop 0
    end

  fun foldi order f init (region : 'a region) =
    walk order (fn (i, j, acc) => f (i, j, at (#base region, i, j), acc)) init (rectangle region)

  fun appi order f region = foldi order (fn (i, j, x, ()) => f (i, j, x)) () region

  fun modifyi order f (region : 'a region) = appi order (fn (i, j, x) => set (#base region, i, j, f (i, j, x))) region

  fun fold order f init matrix = foldi order (fn (_, _, x, acc) => f (x, acc)) init (whole matrix)
  fun app order f matrix = appi order (fn (_, _, x) => f x) (whole matrix)
  fun modify order f matrix = modifyi order (fn (_, _, x) => f x) (whole matrix)
end
