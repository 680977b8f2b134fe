open Prelude

let swap a i j =
  let x = a.(i) in
  a.(i) <- a.(j);
  a.(j) <- x

let quicksort less a =
  let rec sort low high =
    if low < high then begin
      let pivot = a.((low + high) / 2) in
      let rec up i = if less a.(i) pivot then up (i + 1) else i in
      let rec down j = if less pivot a.(j) then down (j - 1) else j in
      let rec partition i j =
        let i = up i and j = down j in
        if i >= j then j else (swap a i j; partition (i + 1) (j - 1))
      in
      let middle = partition low high in
      sort low middle;
      sort (middle + 1) high
    end
  in
  sort 0 (Array.length a - 1)

let common_length (a : int array) b =
  let width = Array.length b in
  let next_row above x =
    let row = Array.make (width + 1) 0 in
    for j = 0 to width - 1 do
      row.(j + 1) <- (if x = b.(j) then above.(j) + 1 else Int.max row.(j) above.(j + 1))
    done;
    row
  in
  (Array.fold_left next_row (Array.make (width + 1) 0) a).(width)

let benchmark scale =
  let random = Random.make 13 in
  let numbers n limit = Array.init n (fun _ -> Random.below random limit) in
  let round _ =
    let ints = numbers 15000 1000000 in
    let pairs = Array.init 5000 (fun i -> (ints.(i) mod 100, i)) in
    let first = numbers 600 4 in
    let second = numbers 600 4 in
    quicksort (fun (a : int) b -> a < b) ints;
    quicksort (fun ((a : int), (b : int)) (c, d) -> a < c || (a = c && b < d)) pairs;
    ints.(7500) + snd pairs.(2500) + common_length first second
  in
  report "sum" (sum_over scale round)

let () = run benchmark
