open Prelude

type tree = Leaf | Node of tree * int * tree

let rec build depth label =
  if depth = 0 then Leaf else Node (build (depth - 1) (2 * label), label, build (depth - 1) ((2 * label) + 1))

let rec mirror = function Leaf -> Leaf | Node (left, label, right) -> Node (mirror right, label + 1, mirror left)
let rec fold f acc = function Leaf -> acc | Node (left, label, right) -> fold f (f label (fold f acc left)) right

let benchmark scale =
  let random = Random.make 23 in
  let trees = 15 * scale in
  let forest = Array.init trees (build 10) in
  let total f = Array.fold_left (fold f) 0 forest in
  for _ = 1 to 2 * trees do
    let i = Random.below random trees in
    forest.(i) <- mirror forest.(i)
  done;
  report "nodes" (total (fun _ n -> n + 1));
  report "labels" (total ( + ))

let () = run benchmark
