(* What String and Substring share: operations on a string, a start and a count that are in bounds. *)
structure Stretch :
sig
  type t = string * int * int

  val full : string -> t
  val string : t -> string
  val explode : t -> char list
  val compare : t * t -> order
  val isPrefix : string -> t -> bool
  val isSuffix : string -> t -> bool
  (* The offset of the first occurrence, or else the count. *)
  val position : string -> t -> int
  val isSubstring : string -> t -> bool
  val translate : (char -> string) -> t -> string
  val concatWith : ('piece -> t) -> string -> 'piece list -> string
  val fields : (t -> 'piece) -> (char -> bool) -> t -> 'piece list
  val tokens : (t -> 'piece) -> (char -> bool) -> t -> 'piece list
end =
struct
  open Raw.Wrapping Raw.String

  type t = string * int * int

  fun full s = (s, 0, size s)

  fun string (s, start, n) =
    if n = size s then s
    else let val array = Raw.new n in copy (s, start, array, 0, n); freeze array end

  fun explode (s, start, n) =
    let fun loop (i, chars) = if i < start then chars else loop (i - 1, sub (s, i) :: chars)
    in loop (start + n - 1, []) end

  fun compare ((left, i, m), (right, j, n)) =
    let
      val common = if m < n then m else n
      fun loop k =
        if k = common then (if m < n then LESS else if m = n then EQUAL else GREATER)
        else
          let val (a, b) = (sub (left, i + k), sub (right, j + k))
          in if a = b then loop (k + 1) else if a < b then LESS else GREATER end
    in
      loop 0
    end

  fun occursAt (part, s, start) =
    let fun loop i = i = size part orelse (sub (part, i) = sub (s, start + i) andalso loop (i + 1))
    in loop 0 end

  fun isPrefix part (s, start, n) = size part <= n andalso occursAt (part, s, start)
  fun isSuffix part (s, start, n) = size part <= n andalso occursAt (part, s, start + n - size part)

  fun position part (s, start, n) =
    let fun loop i = if i > n - size part then n else if occursAt (part, s, start + i) then i else loop (i + 1)
    in loop 0 end

  fun isSubstring part (stretch as (_, _, n)) = size part = 0 orelse position part stretch < n

  fun resize (buffer, used, capacity) =
    let val array = Raw.new capacity
    in Raw.copy (buffer, 0, array, 0, used); array end

  fun translate f (s, start, n) =
    let
      fun loop (i, buffer, used) =
        if i = n then freeze (if used = Raw.length buffer then buffer else resize (buffer, used, used))
        else
          let
            val piece = f (sub (s, start + i))
            val needed = used + size piece
            val buffer = if needed <= Raw.length buffer then buffer else resize (buffer, used, needed + used)
          in
            if size piece = 1 then Raw.update (buffer, used, sub (piece, 0))
            else copy (piece, 0, buffer, used, size piece);
            loop (i + 1, buffer, needed)
          end
    in
      loop (0, Raw.new n, 0)
    end

  fun concatWith _ _ [] = ""
    | concatWith stretch separator (first :: rest) =
        let
          fun length piece = #3 (stretch piece : t)
          fun count (piece, total) = if total > Raw.maxLen then raise Size else total + size separator + length piece
          val array = Raw.new (List.foldl count (length first) rest)
          fun put ((s, start, n), i) = (copy (s, start, array, i, n); i + n)
          fun next (piece, i) = put (stretch piece, put (full separator, i))
        in
          ignore (List.foldl next (put (stretch first, 0)) rest);
          freeze array
        end

  fun split keepEmpty make isDelimiter (s, start, n) =
    let
      val stop = start + n
      fun add (first, i, pieces) = if keepEmpty orelse first < i then make (s, first, i - first) :: pieces else pieces
      fun loop (first, i, pieces) =
        if i = stop then List.rev (add (first, i, pieces))
        else if isDelimiter (sub (s, i)) then loop (i + 1, i + 1, add (first, i, pieces))
        else loop (first, i + 1, pieces)
    in
      loop (start, start, [])
    end

  fun fields make isDelimiter stretch = split true make isDelimiter stretch
  fun tokens make isDelimiter stretch = split false make isDelimiter stretch
end
