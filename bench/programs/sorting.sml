(* Arrays: a polymorphic quicksort on integers and on pairs, then a longest common subsequence. *)
fun swap (a, i, j) =
  let val x = Array.sub (a, i)
  in Array.update (a, i, Array.sub (a, j)); Array.update (a, j, x) end

fun quicksort less a =
  let
    fun sort (low, high) =
      if low >= high then ()
      else
        let
          val pivot = Array.sub (a, (low + high) div 2)
          fun up i = if less (Array.sub (a, i), pivot) then up (i + 1) else i
          fun down j = if less (pivot, Array.sub (a, j)) then down (j - 1) else j
          fun partition (i, j) =
            let val (i, j) = (up i, down j)
            in if i >= j then j else (swap (a, i, j); partition (i + 1, j - 1)) end
          val middle = partition (low, high)
        in
          sort (low, middle);
          sort (middle + 1, high)
        end
  in
    sort (0, Array.length a - 1)
  end

fun commonLength (a : int array, b) =
  let
    val width = Array.length b
    fun nextRow (x, above) =
      let val row = Array.array (width + 1, 0)
      in
        for (0, width) (fn j =>
          Array.update (row, j + 1,
            if x = Array.sub (b, j) then Array.sub (above, j) + 1
            else Int.max (Array.sub (row, j), Array.sub (above, j + 1))));
        row
      end
  in
    Array.sub (Array.foldl nextRow (Array.array (width + 1, 0)) a, width)
  end

fun benchmark scale =
  let
    val random = Random.new 13
    fun numbers (n, limit) = Array.tabulate (n, fn _ => Random.below (random, limit))
    fun round _ =
      let
        val ints = numbers (15000, 1000000)
        val pairs = Array.tabulate (5000, fn i => (Array.sub (ints, i) mod 100, i))
        val first = numbers (600, 4)
        val second = numbers (600, 4)
      in
        quicksort op< ints;
        quicksort (fn ((a, b), (c, d)) => a < c orelse a = c andalso b < d) pairs;
        Array.sub (ints, 7500) + #2 (Array.sub (pairs, 2500)) + commonLength (first, second)
      end
  in
    report ("sum", sumOver scale round)
  end
