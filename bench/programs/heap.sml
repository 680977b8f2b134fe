(* A large live heap: a forest whose trees are replaced one at a time, so that old data keeps dying. *)
datatype tree = Leaf | Node of tree * int * tree

fun build (0, _) = Leaf
  | build (depth, label) = Node (build (depth - 1, 2 * label), label, build (depth - 1, 2 * label + 1))

fun mirror Leaf = Leaf
  | mirror (Node (left, label, right)) = Node (mirror right, label + 1, mirror left)

fun fold _ acc Leaf = acc
  | fold f acc (Node (left, label, right)) = fold f (f (label, fold f acc left)) right

fun benchmark scale =
  let
    val random = Random.new 23
    val trees = 15 * scale
    val forest = Array.tabulate (trees, fn i => build (10, i))
    fun total f = Array.foldl (fn (tree, acc) => fold f acc tree) 0 forest
  in
    for (0, 2 * trees) (fn _ =>
      let val i = Random.below (random, trees)
      in Array.update (forest, i, mirror (Array.sub (forest, i))) end);
    report ("nodes", total (fn (_, n) => n + 1));
    report ("labels", total op+)
  end
