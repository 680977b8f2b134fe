(* The OCaml counterpart of prelude.sml and main.sml. *)

module Random = struct
  let make (seed : int) = ref seed

  let next state =
    state := !state * 48271 mod 2147483647;
    !state

  let below state limit = next state mod limit
  let fraction state = float (next state) /. 2147483647.0
end

let report label n = Printf.printf "%s %d\n" label n

let sum_over n f =
  let rec loop i sum = if i = n then sum else loop (i + 1) (sum + f i) in
  loop 0 0

let run benchmark = benchmark (if Array.length Sys.argv > 1 then int_of_string Sys.argv.(1) else 100)
