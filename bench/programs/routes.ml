open Prelude

module Queue = struct
  type 'a t = Empty | Heap of int * 'a * 'a t list

  let meld a b =
    match (a, b) with
    | Empty, h | h, Empty -> h
    | Heap (p, x, xs), Heap (q, y, ys) -> if p <= q then Heap (p, x, b :: xs) else Heap (q, y, a :: ys)

  let rec meld_all = function [] -> Empty | [ h ] -> h | a :: b :: rest -> meld (meld a b) (meld_all rest)
  let push queue priority x = meld (Heap (priority, x, [])) queue
  let pop = function Empty -> None | Heap (priority, x, children) -> Some (priority, x, meld_all children)
end

type edge = { target : int; cost : int }

let distances graph source =
  let best = Array.make (Array.length graph) None in
  let relax distance queue { target; cost } =
    if Option.is_some best.(target) then queue else Queue.push queue (distance + cost) target
  in
  let rec visit queue =
    match Queue.pop queue with
    | None -> best
    | Some (_, town, rest) when Option.is_some best.(town) -> visit rest
    | Some (distance, town, rest) ->
        best.(town) <- Some distance;
        visit (List.fold_left (relax distance) rest graph.(town))
  in
  visit (Queue.push Queue.Empty 0 source)

let benchmark scale =
  let random = Random.make 29 in
  let towns = 5000 in
  let edge _ =
    let target = Random.below random towns in
    { target; cost = 1 + Random.below random 100 }
  in
  let graph = Array.init towns (fun _ -> List.init 5 edge) in
  let total source =
    Array.fold_left (fun sum d -> sum + Option.value d ~default:0) 0 (distances graph (source mod towns))
  in
  report "distance" (sum_over scale total)

let () = run benchmark
