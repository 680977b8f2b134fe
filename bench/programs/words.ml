open Prelude

module Counts = struct
  type t = { mutable buckets : (string * int ref) list array; mutable entries : int }

  let make () = { buckets = Array.make 16 []; entries = 0 }

  let hash key =
    let h = ref 7 in
    for i = 0 to String.length key - 1 do
      h := ((!h * 31) + Char.code key.[i]) land 0xFFFFFFF
    done;
    !h

  let slot buckets key = hash key mod Array.length buckets

  let add buckets ((key, _) as entry) =
    let i = slot buckets key in
    buckets.(i) <- entry :: buckets.(i)

  let grow buckets =
    let larger = Array.make (2 * Array.length buckets) [] in
    Array.iter (List.iter (add larger)) buckets;
    larger

  let count t key =
    match List.find_opt (fun (k, _) -> String.equal k key) t.buckets.(slot t.buckets key) with
    | Some (_, n) -> incr n
    | None ->
        if t.entries > Array.length t.buckets then t.buckets <- grow t.buckets;
        add t.buckets (key, ref 1);
        t.entries <- t.entries + 1

  let fold f init t = Array.fold_left (List.fold_left f) init t.buckets
end

let syllables = [| "ka"; "Lo"; "min"; "ter"; "Su"; "ra"; "vel"; "o"; "nis"; "Pe"; "dra"; "un" |]

let line random =
  let syllable _ = syllables.(Random.below random (Array.length syllables)) in
  let word _ = String.concat "" (List.init (1 + Random.below random 2) syllable) in
  String.concat " " (List.init 12 word)

let benchmark scale =
  let random = Random.make 5 in
  let counts = Counts.make () in
  let rec count_all = function
    | first :: (second :: _ as rest) ->
        Counts.count counts first;
        Counts.count counts (first ^ "-" ^ second);
        count_all rest
    | last -> List.iter (Counts.count counts) last
  in
  for _ = 1 to 1200 * scale do
    count_all (String.split_on_char ' ' (String.lowercase_ascii (line random)))
  done;
  report "distinct" counts.Counts.entries;
  report "letters" (Counts.fold (fun sum (key, n) -> sum + (String.length key * !n)) 0 counts)

let () = run benchmark
