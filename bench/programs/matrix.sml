(* Reals in arrays: matrix products, and Gaussian elimination with pivoting. *)
type matrix = real array array

fun get (m : matrix, i, j) = Array.sub (Array.sub (m, i), j)
fun tabulate (n, f) : matrix = Array.tabulate (n, fn i => Array.tabulate (n, fn j => f (i, j)))

fun multiply (a, b) =
  let
    val n = Array.length a
    fun entry (i, j) =
      let fun loop (k, sum) = if k = n then sum else loop (k + 1, sum + get (a, i, k) * get (b, k, j))
      in loop (0, 0.0) end
  in
    tabulate (n, entry)
  end

fun raisePivot (m, column) =
  let
    val best = ref column
    val () = for (column + 1, Array.length m) (fn i =>
      if abs (get (m, i, column)) > abs (get (m, !best, column)) then best := i else ())
    val row = Array.sub (m, !best)
  in
    Array.update (m, !best, Array.sub (m, column));
    Array.update (m, column, row);
    row
  end

(* The logarithm of the determinant's magnitude. Leaves the matrix triangular. *)
fun logDeterminant m =
  let
    val n = Array.length m
    fun eliminate (column, total) =
      if column = n then total
      else
        let val pivot = raisePivot (m, column)
        in
          for (column + 1, n) (fn i =>
            let
              val row = Array.sub (m, i)
              val factor = Array.sub (row, column) / Array.sub (pivot, column)
            in
              for (column, n) (fn j => Array.update (row, j, Array.sub (row, j) - factor * Array.sub (pivot, j)))
            end);
          eliminate (column + 1, total + Math.ln (abs (Array.sub (pivot, column))))
        end
  in
    eliminate (0, 0.0)
  end

fun benchmark scale =
  let
    val random = Random.new 3
    fun fresh () = tabulate (90, fn _ => Random.fraction random - 0.5)
    fun round _ = let val a = fresh () in trunc (100.0 * logDeterminant (multiply (a, a))) end
  in
    report ("determinants", sumOver scale round)
  end
