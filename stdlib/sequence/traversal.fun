(* The loops over anything indexed from zero. `at` is unchecked. *)
functor Traversal (
  type 'a t
  type 'a elem
  val length : 'a t -> int
  val at : 'a t * int -> 'a elem) :
sig
  val appi : (int * 'a elem -> unit) -> 'a t -> unit
  val app : ('a elem -> unit) -> 'a t -> unit
  val foldli : (int * 'a elem * 'b -> 'b) -> 'b -> 'a t -> 'b
  val foldri : (int * 'a elem * 'b -> 'b) -> 'b -> 'a t -> 'b
  val foldl : ('a elem * 'b -> 'b) -> 'b -> 'a t -> 'b
  val foldr : ('a elem * 'b -> 'b) -> 'b -> 'a t -> 'b
  val findi : (int * 'a elem -> bool) -> 'a t -> (int * 'a elem) option
  val find : ('a elem -> bool) -> 'a t -> 'a elem option
  val exists : ('a elem -> bool) -> 'a t -> bool
  val all : ('a elem -> bool) -> 'a t -> bool
  val collate : ('a elem * 'a elem -> order) -> 'a t * 'a t -> order
end =
struct
  open Raw.Wrapping

  fun foldli f init items =
    let
      val n = length items
      fun loop (i, acc) = if i < n then loop (i + 1, f (i, at (items, i), acc)) else acc
    in
      loop (0, init)
    end

  fun foldri f init items =
    let fun loop (i, acc) = if i >= 0 then loop (i - 1, f (i, at (items, i), acc)) else acc
    in loop (length items - 1, init) end

  fun foldl f init items = foldli (fn (_, x, acc) => f (x, acc)) init items
  fun foldr f init items = foldri (fn (_, x, acc) => f (x, acc)) init items
  fun appi f items = foldli (fn (i, x, ()) => f (i, x)) () items
  fun app f items = foldli (fn (_, x, ()) => f x) () items

  (* The element is read once, as the test may change it. *)
  fun search (wanted, found, missing) items =
    let
      val n = length items
      fun loop i =
        if i < n then let val x = at (items, i) in if wanted (i, x) then found (i, x) else loop (i + 1) end
        else missing
    in
      loop 0
    end

  fun findi wanted items = search (wanted, SOME, NONE) items
  fun find wanted items = search (fn (_, x) => wanted x, fn (_, x) => SOME x, NONE) items
  fun exists test items = search (fn (_, x) => test x, fn _ => true, false) items
  fun all test items = search (fn (_, x) => not (test x), fn _ => false, true) items

  fun collate compare (left, right) =
    let
      fun loop i =
        if i = length left then (if i = length right then EQUAL else LESS)
        else if i = length right then GREATER
        else case compare (at (left, i), at (right, i)) of EQUAL => loop (i + 1) | unequal => unequal
    in
      loop 0
    end
end
