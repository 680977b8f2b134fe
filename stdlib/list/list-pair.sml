structure ListPair : LIST_PAIR =
struct
  exception UnequalLengths

  (* What to do with the two tails when one has run out. *)
  datatype excess = Ignore | Refuse

  fun finish (Ignore, _, _) = ()
    | finish (Refuse, [], []) = ()
    | finish (Refuse, _, _) = raise UnequalLengths

  fun foldLeft excess f init (xs, ys) =
    let
      fun loop (x :: xs, y :: ys, acc) = loop (xs, ys, f (x, y, acc))
        | loop (xs, ys, acc) = (finish (excess, xs, ys); acc)
    in
      loop (xs, ys, init)
    end

  fun foldRight excess f init lists =
    let
      fun loop (x :: xs, y :: ys) = f (x, y, loop (xs, ys))
        | loop (xs, ys) = (finish (excess, xs, ys); init)
    in
      loop lists
    end

  fun mapPairs excess f lists =
    let
      fun loop (x :: xs, y :: ys) = f (x, y) :: loop (xs, ys)
        | loop (xs, ys) = (finish (excess, xs, ys); [])
    in
      loop lists
    end

  fun foldl f init lists = foldLeft Ignore f init lists
  fun foldlEq f init lists = foldLeft Refuse f init lists
  fun foldr f init lists = foldRight Ignore f init lists
  fun foldrEq f init lists = foldRight Refuse f init lists
  fun map f lists = mapPairs Ignore f lists
  fun mapEq f lists = mapPairs Refuse f lists
  fun app f lists = foldl (fn (x, y, ()) => f (x, y)) () lists
  fun appEq f lists = foldlEq (fn (x, y, ()) => f (x, y)) () lists
  fun zip lists = map (fn pair => pair) lists
  fun zipEq lists = mapEq (fn pair => pair) lists

  fun unzip [] = ([], [])
    | unzip ((x, y) :: rest) = let val (xs, ys) = unzip rest in (x :: xs, y :: ys) end

  fun exists test lists =
    let
      fun loop (x :: xs, y :: ys) = test (x, y) orelse loop (xs, ys)
        | loop _ = false
    in
      loop lists
    end

  fun all test lists = not (exists (not o test) lists)

  fun allEq test lists =
    let
      fun loop (x :: xs, y :: ys) = test (x, y) andalso loop (xs, ys)
        | loop ([], []) = true
        | loop _ = false
    in
      loop lists
    end
end
