(* Graphs: Dijkstra's shortest paths over adjacency lists, with a pairing heap. *)
structure Queue = struct
  datatype 'a t = Empty | Heap of int * 'a * 'a t list

  fun meld (Empty, h) = h
    | meld (h, Empty) = h
    | meld (a as Heap (p, x, xs), b as Heap (q, y, ys)) = if p <= q then Heap (p, x, b :: xs) else Heap (q, y, a :: ys)

  fun meldAll [] = Empty
    | meldAll [h] = h
    | meldAll (a :: b :: rest) = meld (meld (a, b), meldAll rest)

  fun push (queue, priority, x) = meld (Heap (priority, x, []), queue)

  fun pop Empty = NONE
    | pop (Heap (priority, x, children)) = SOME (priority, x, meldAll children)
end

type edge = {target : int, cost : int}

fun distances (graph : edge list vector, source) =
  let
    val best = Array.array (Vector.length graph, NONE)
    fun relax distance ({target, cost}, queue) =
      if isSome (Array.sub (best, target)) then queue else Queue.push (queue, distance + cost, target)
    fun visit queue =
      case Queue.pop queue of
        NONE => best
      | SOME (distance, town, rest) =>
          if isSome (Array.sub (best, town)) then visit rest
          else (Array.update (best, town, SOME distance); visit (foldl (relax distance) rest (Vector.sub (graph, town))))
  in
    visit (Queue.push (Queue.Empty, 0, source))
  end

fun benchmark scale =
  let
    val random = Random.new 29
    val towns = 5000
    fun edge _ = {target = Random.below (random, towns), cost = 1 + Random.below (random, 100)}
    val graph = Vector.tabulate (towns, fn _ => List.tabulate (5, edge))
    fun total source = Array.foldl (fn (d, sum) => sum + getOpt (d, 0)) 0 (distances (graph, source mod towns))
  in
    report ("distance", sumOver scale total)
  end
