(* New arrays, for callers to keep or to freeze into vectors and strings. *)
structure Fresh :
sig
  val tabulate : int * (int -> 'a) -> 'a array
  val fromList : 'a list -> 'a array
  val fromReversed : 'a list -> 'a array
  (* Joins pieces, given the length of one and a way to copy it to an index of the result. *)
  val concat : ('piece -> int) * ('piece * 'a array * int -> unit) -> 'piece list -> 'a array
end =
struct
  open Raw.Wrapping

  fun tabulate (n, f) =
    let
      val array = Raw.new n
      fun loop i = if i < n then (Raw.update (array, i, f i); loop (i + 1)) else array
    in
      loop 0
    end

  fun fill (array, [], _, _) = array
    | fill (array, x :: rest, i, step) = (Raw.update (array, i, x); fill (array, rest, i + step, step))

  fun fromList list = fill (Raw.new (List.length list), list, 0, 1)

  fun fromReversed list =
    let val n = List.length list
    in fill (Raw.new n, list, n - 1, ~1) end

  fun concat (length, copy) pieces =
    let
      fun count (piece, total) = if total > Raw.maxLen then raise Size else total + length piece
      val array = Raw.new (List.foldl count 0 pieces)
      fun loop ([], _) = array
        | loop (piece :: rest, i) = (copy (piece, array, i) : unit; loop (rest, i + length piece))
    in
      loop (pieces, 0)
    end
end
