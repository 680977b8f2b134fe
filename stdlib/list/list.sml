(* Results are built on the way out of the recursion, as the stack is large and that halves the allocation.
   Each higher-order function has an inner loop, so that inlining it specialises the loop. *)
structure List : LIST =
struct
  open Raw.Wrapping

  datatype list = datatype list
  exception Empty = Empty

  fun null [] = true
    | null _ = false

  fun hd (x :: _) = x
    | hd [] = raise Empty

  fun tl (_ :: rest) = rest
    | tl [] = raise Empty

  fun last [x] = x
    | last (_ :: rest) = last rest
    | last [] = raise Empty

  fun getItem (x :: rest) = SOME (x, rest)
    | getItem [] = NONE

  fun foldl f init list =
    let
      fun loop ([], acc) = acc
        | loop (x :: rest, acc) = loop (rest, f (x, acc))
    in
      loop (list, init)
    end

  fun foldr f init list =
    let
      fun loop [] = init
        | loop (x :: rest) = f (x, loop rest)
    in
      loop list
    end

  fun length list =
    let
      fun loop ([], n) = n
        | loop (_ :: rest, n) = loop (rest, n + 1)
    in
      loop (list, 0)
    end

  fun revAppend ([], tail) = tail
    | revAppend (x :: rest, tail) = revAppend (rest, x :: tail)

  fun rev list = revAppend (list, [])

  fun append ([], tail) = tail
    | append (x :: rest, tail) = x :: append (rest, tail)

  fun front @ [] = front
    | front @ tail = append (front, tail)

  fun concat [] = []
    | concat (list :: lists) = list @ concat lists

  (* A negative count never reaches zero, so the list runs out first. *)
  fun drop (list, 0) = list
    | drop (_ :: rest, n) = drop (rest, n - 1)
    | drop ([], _) = raise Subscript

  fun take (_, 0) = []
    | take (x :: rest, n) = x :: take (rest, n - 1)
    | take ([], _) = raise Subscript

  fun nth (x :: rest, n) = if n = 0 then x else nth (rest, n - 1)
    | nth ([], _) = raise Subscript

  fun app (f : 'a -> unit) list =
    let
      fun loop [] = ()
        | loop (x :: rest) = (f x; loop rest)
    in
      loop list
    end

  fun map f list =
    let
      fun loop [] = []
        | loop (x :: rest) = f x :: loop rest
    in
      loop list
    end

  fun mapPartial f list =
    let
      fun loop [] = []
        | loop (x :: rest) = case f x of SOME y => y :: loop rest | NONE => loop rest
    in
      loop list
    end

  fun find wanted list =
    let
      fun loop [] = NONE
        | loop (x :: rest) = if wanted x then SOME x else loop rest
    in
      loop list
    end

  fun filter keep list =
    let
      fun loop [] = []
        | loop (x :: rest) = if keep x then x :: loop rest else loop rest
    in
      loop list
    end

  fun partition test list =
    let
      fun loop ([], yes, no) = (rev yes, rev no)
        | loop (x :: rest, yes, no) = if test x then loop (rest, x :: yes, no) else loop (rest, yes, x :: no)
    in
      loop (list, [], [])
    end

  fun exists test list =
    let
      fun loop [] = false
        | loop (x :: rest) = test x orelse loop rest
    in
      loop list
    end

  fun all test list =
    let
      fun loop [] = true
        | loop (x :: rest) = test x andalso loop rest
    in
      loop list
    end

  fun tabulate (n, f) =
    let fun loop i = if i < n then f i :: loop (i + 1) else []
    in if n < 0 then raise Size else loop 0 end

  fun collate compare lists =
    let
      fun loop ([], []) = EQUAL
        | loop ([], _) = LESS
        | loop (_, []) = GREATER
        | loop (x :: xs, y :: ys) = case compare (x, y) of EQUAL => loop (xs, ys) | unequal => unequal
    in
      loop lists
    end
end
