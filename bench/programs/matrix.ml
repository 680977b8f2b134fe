open Prelude

let tabulate n f = Array.init n (fun i -> Array.init n (fun j -> f i j))

let multiply a b =
  let n = Array.length a in
  tabulate n (fun i j ->
      let sum = ref 0.0 in
      for k = 0 to n - 1 do
        sum := !sum +. (a.(i).(k) *. b.(k).(j))
      done;
      !sum)

let raise_pivot m column =
  let best = ref column in
  for i = column + 1 to Array.length m - 1 do
    if abs_float m.(i).(column) > abs_float m.(!best).(column) then best := i
  done;
  let row = m.(!best) in
  m.(!best) <- m.(column);
  m.(column) <- row;
  row

let log_determinant m =
  let n = Array.length m in
  let total = ref 0.0 in
  for column = 0 to n - 1 do
    let pivot = raise_pivot m column in
    for i = column + 1 to n - 1 do
      let row = m.(i) in
      let factor = row.(column) /. pivot.(column) in
      for j = column to n - 1 do
        row.(j) <- row.(j) -. (factor *. pivot.(j))
      done
    done;
    total := !total +. log (abs_float pivot.(column))
  done;
  !total

let benchmark scale =
  let random = Random.make 3 in
  let round _ =
    let a = tabulate 90 (fun _ _ -> Random.fraction random -. 0.5) in
    truncate (100.0 *. log_determinant (multiply a a))
  in
  report "determinants" (sum_over scale round)

let () = run benchmark
