(* Balanced trees: a persistent map, made by a functor, under insertions, look-ups and removals. *)
functor AvlMap (Key : sig type t val compare : t * t -> order end) = struct
  datatype 'a map = Empty | Node of 'a map * Key.t * 'a * 'a map * int

  fun height Empty = 0
    | height (Node (_, _, _, _, h)) = h

  fun node (l, k, v, r) = Node (l, k, v, r, 1 + Int.max (height l, height r))

  fun rotateRight (Node (a, k1, v1, b, _), k2, v2, c) = node (a, k1, v1, node (b, k2, v2, c))
    | rotateRight parts = node parts

  fun rotateLeft (a, k1, v1, Node (b, k2, v2, c, _)) = node (node (a, k1, v1, b), k2, v2, c)
    | rotateLeft parts = node parts

  fun leanLeft (Node (l, k, v, r, _)) = if height r > height l then rotateLeft (l, k, v, r) else node (l, k, v, r)
    | leanLeft Empty = Empty

  fun leanRight (Node (l, k, v, r, _)) = if height l > height r then rotateRight (l, k, v, r) else node (l, k, v, r)
    | leanRight Empty = Empty

  fun balance (l, k, v, r) =
    if height l > height r + 1 then rotateRight (leanLeft l, k, v, r)
    else if height r > height l + 1 then rotateLeft (l, k, v, leanRight r)
    else node (l, k, v, r)

  fun insert (Empty, key, value) = Node (Empty, key, value, Empty, 1)
    | insert (Node (l, k, v, r, h), key, value) =
        case Key.compare (key, k) of
          LESS => balance (insert (l, key, value), k, v, r)
        | GREATER => balance (l, k, v, insert (r, key, value))
        | EQUAL => Node (l, key, value, r, h)

  fun find (Empty, _) = NONE
    | find (Node (l, k, v, r, _), key) =
        case Key.compare (key, k) of
          LESS => find (l, key)
        | GREATER => find (r, key)
        | EQUAL => SOME v

  fun takeLeast Empty = NONE
    | takeLeast (Node (l, k, v, r, _)) =
        case takeLeast l of
          NONE => SOME (k, v, r)
        | SOME (least, value, rest) => SOME (least, value, balance (rest, k, v, r))

  fun remove (Empty, _) = Empty
    | remove (Node (l, k, v, r, _), key) =
        case Key.compare (key, k) of
          LESS => balance (remove (l, key), k, v, r)
        | GREATER => balance (l, k, v, remove (r, key))
        | EQUAL => case takeLeast r of NONE => l | SOME (next, value, rest) => balance (l, next, value, rest)

  fun fold _ acc Empty = acc
    | fold f acc (Node (l, k, v, r, _)) = fold f (f (k, v, fold f acc l)) r
end

structure IntMap = AvlMap (type t = int val compare = Int.compare)

fun benchmark scale =
  let
    val random = Random.new 7
    fun step (0, counts) = counts
      | step (n, counts) =
          let val key = Random.below (random, 20000)
          in
            step (n - 1, case IntMap.find (counts, key) of
                           NONE => IntMap.insert (counts, key, 1)
                         | SOME 3 => IntMap.remove (counts, key)
                         | SOME count => IntMap.insert (counts, key, count + 1))
          end
    val counts = step (10000 * scale, IntMap.Empty)
  in
    report ("height", IntMap.height counts);
    report ("sum", IntMap.fold (fn (key, count, sum) => sum + key * count) 0 counts)
  end
