(* Weight-balanced trees: all that needs no comparison of keys. *)
structure Tree :
sig
  (* A node starts with the size of its tree. *)
  datatype ('k, 'v) tree = Leaf | Node of int * ('k, 'v) tree * 'k * 'v * ('k, 'v) tree

  val size : ('k, 'v) tree -> int
  (* These take trees of any sizes, whose keys are in order from left to right. *)
  val join : ('k, 'v) tree * 'k * 'v * ('k, 'v) tree -> ('k, 'v) tree
  val append : ('k, 'v) tree * ('k, 'v) tree -> ('k, 'v) tree

  val first : ('k, 'v) tree -> ('k * 'v) option
  val last : ('k, 'v) tree -> ('k * 'v) option
  val map : ('k * 'v -> 'w) -> ('k, 'v) tree -> ('k, 'w) tree
  val filter : ('k * 'v -> bool) -> ('k, 'v) tree -> ('k, 'v) tree
  val foldl : ('k * 'v * 'a -> 'a) -> 'a -> ('k, 'v) tree -> 'a
  val foldr : ('k * 'v * 'a -> 'a) -> 'a -> ('k, 'v) tree -> 'a
end =
struct
  datatype ('k, 'v) tree = Leaf | Node of int * ('k, 'v) tree * 'k * 'v * ('k, 'v) tree

  fun size Leaf = 0
    | size (Node (n, _, _, _, _)) = n

  fun node (left, key, value, right) = Node (size left + size right + 1, left, key, value, right)

  (* 3 and 2 are the only whole ratios with which one rotation always restores the balance. *)
  fun outweighs (heavy, light) = size heavy + 1 > 3 * (size light + 1)
  fun needsTwoTurns (inner, outer) = size inner + 1 >= 2 * (size outer + 1)

  fun turnLeft (a, k, v, Node (_, b, k', v', c)) = node (node (a, k, v, b), k', v', c)
    | turnLeft parts = node parts

  fun turnRight (Node (_, a, k, v, b), k', v', c) = node (a, k, v, node (b, k', v', c))
    | turnRight parts = node parts

  fun mendRight (parts as (left, key, value, right as Node (_, inner, k, v, outer))) =
        if not (outweighs (right, left)) then node parts
        else if needsTwoTurns (inner, outer) then turnLeft (left, key, value, turnRight (inner, k, v, outer))
        else turnLeft parts
    | mendRight parts = node parts

  fun mendLeft (parts as (left as Node (_, outer, k, v, inner), key, value, right)) =
        if not (outweighs (left, right)) then node parts
        else if needsTwoTurns (inner, outer) then turnRight (turnLeft (outer, k, v, inner), key, value, right)
        else turnRight parts
    | mendLeft parts = node parts

  fun join (parts as (left, key, value, right)) =
    case (left, outweighs (left, right), right, outweighs (right, left)) of
      (Node (_, outer, k, v, inner), true, _, _) => mendRight (outer, k, v, join (inner, key, value, right))
    | (_, _, Node (_, inner, k, v, outer), true) => mendLeft (join (left, key, value, inner), k, v, outer)
    | _ => node parts

  fun first Leaf = NONE
    | first (Node (_, Leaf, key, value, _)) = SOME (key, value)
    | first (Node (_, left, _, _, _)) = first left

  fun last Leaf = NONE
    | last (Node (_, _, key, value, Leaf)) = SOME (key, value)
    | last (Node (_, _, _, _, right)) = last right

  fun dropFirst Leaf = Leaf
    | dropFirst (Node (_, Leaf, _, _, right)) = right
    | dropFirst (Node (_, left, key, value, right)) = mendRight (dropFirst left, key, value, right)

  fun append (left, right) =
    case first right of
      SOME (key, value) => join (left, key, value, dropFirst right)
    | NONE => left

  fun map _ Leaf = Leaf
    | map f (Node (n, left, key, value, right)) = Node (n, map f left, key, f (key, value), map f right)

  fun filter _ Leaf = Leaf
    | filter keep (Node (_, left, key, value, right)) =
        case (filter keep left, keep (key, value), filter keep right) of
          (left, true, right) => join (left, key, value, right)
        | (left, false, right) => append (left, right)

  fun foldl _ acc Leaf = acc
    | foldl f acc (Node (_, left, key, value, right)) = foldl f (f (key, value, foldl f acc left)) right

  fun foldr _ acc Leaf = acc
    | foldr f acc (Node (_, left, key, value, right)) = foldr f (f (key, value, foldr f acc right)) left
end
