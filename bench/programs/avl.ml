open Prelude

module Avl_map (Key : Map.OrderedType) = struct
  type 'a map = Empty | Node of 'a map * Key.t * 'a * 'a map * int

  let height = function Empty -> 0 | Node (_, _, _, _, h) -> h
  let node l k v r = Node (l, k, v, r, 1 + Int.max (height l) (height r))

  let rotate_right l k2 v2 c =
    match l with Node (a, k1, v1, b, _) -> node a k1 v1 (node b k2 v2 c) | Empty -> node l k2 v2 c

  let rotate_left a k1 v1 r =
    match r with Node (b, k2, v2, c, _) -> node (node a k1 v1 b) k2 v2 c | Empty -> node a k1 v1 r

  let lean_left = function
    | Node (l, k, v, r, _) -> if height r > height l then rotate_left l k v r else node l k v r
    | Empty -> Empty

  let lean_right = function
    | Node (l, k, v, r, _) -> if height l > height r then rotate_right l k v r else node l k v r
    | Empty -> Empty

  let balance l k v r =
    if height l > height r + 1 then rotate_right (lean_left l) k v r
    else if height r > height l + 1 then rotate_left l k v (lean_right r)
    else node l k v r

  let rec insert map key value =
    match map with
    | Empty -> Node (Empty, key, value, Empty, 1)
    | Node (l, k, v, r, h) ->
        let order = Key.compare key k in
        if order < 0 then balance (insert l key value) k v r
        else if order > 0 then balance l k v (insert r key value)
        else Node (l, key, value, r, h)

  let rec find map key =
    match map with
    | Empty -> None
    | Node (l, k, v, r, _) ->
        let order = Key.compare key k in
        if order < 0 then find l key else if order > 0 then find r key else Some v

  let rec take_least = function
    | Empty -> None
    | Node (l, k, v, r, _) -> (
        match take_least l with
        | None -> Some (k, v, r)
        | Some (least, value, rest) -> Some (least, value, balance rest k v r))

  let rec remove map key =
    match map with
    | Empty -> Empty
    | Node (l, k, v, r, _) -> (
        let order = Key.compare key k in
        if order < 0 then balance (remove l key) k v r
        else if order > 0 then balance l k v (remove r key)
        else match take_least r with None -> l | Some (next, value, rest) -> balance l next value rest)

  let rec fold f acc = function Empty -> acc | Node (l, k, v, r, _) -> fold f (f k v (fold f acc l)) r
end

module Int_map = Avl_map (Int)

let benchmark scale =
  let random = Random.make 7 in
  let rec step n counts =
    if n = 0 then counts
    else
      let key = Random.below random 20000 in
      step (n - 1)
        (match Int_map.find counts key with
        | None -> Int_map.insert counts key 1
        | Some 3 -> Int_map.remove counts key
        | Some count -> Int_map.insert counts key (count + 1))
  in
  let counts = step (10000 * scale) Int_map.Empty in
  report "height" (Int_map.height counts);
  report "sum" (Int_map.fold (fun key count sum -> sum + (key * count)) 0 counts)

let () = run benchmark
