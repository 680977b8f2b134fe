(* Arrays of any rank in one vector, with the last axis varying fastest. NDArray adds the shapes' types.
   A size that is only an `int` tells the checker nothing, so every operation checks its sizes too. *)
structure Dense :
sig
  type 'e t

  val tabulate : int list * (int list -> 'e) -> 'e t
  val fill : int list * 'e -> 'e t
  val fromList : int list * 'e list -> 'e t
  val sizes : 'e t -> int list
  val toVector : 'e t -> 'e vector
  val sub : 'e t * int list -> 'e
  val map : ('e -> 'f) -> 'e t -> 'f t
  val map2 : ('e * 'f -> 'g) -> 'e t * 'f t -> 'g t
  val reshape : 'e t * int list -> 'e t
  val transpose : 'e t -> 'e t
  val reduce : ('e * 'f -> 'f) -> 'f -> 'e t * int list -> 'f t
  val matmul : real t * real t -> real t
end =
struct
  type 'e t = {sizes : int list, cells : 'e vector}

  fun sizes (array : 'e t) = #sizes array
  fun toVector (array : 'e t) = #cells array

  fun count sizes =
    if List.exists (fn n => n < 0) sizes then raise Size
    else if List.exists (fn n => n = 0) sizes then 0
    else List.foldl op * 1 sizes handle Overflow => raise Size

  fun shaped (sizes, cells) = if count sizes = Vector.length cells then {sizes = sizes, cells = cells} else raise Size

  fun fill (sizes, x) = shaped (sizes, Vector.tabulate (count sizes, fn _ => x))
  fun fromList (sizes, elements) = shaped (sizes, Vector.fromList elements)
  fun reshape (array, sizes) = shaped (sizes, toVector array)

  fun tabulate (sizes, f) =
    let fun index offset = #2 (List.foldr (fn (n, (rest, index)) => (rest div n, rest mod n :: index)) (offset, []) sizes)
    in shaped (sizes, Vector.tabulate (count sizes, f o index)) end

  fun sub ({sizes, cells}, index) =
    let
      fun offset ([], [], total) = total
        | offset (n :: sizes, i :: index, total) =
            if Raw.below (i, n) then offset (sizes, index, total * n + i) else raise Subscript
        | offset _ = raise Subscript
    in
      Vector.sub (cells, offset (sizes, index, 0))
    end

  fun map f {sizes, cells} = {sizes = sizes, cells = Vector.map f cells}

  fun map2 f ({sizes = own, cells}, other) =
    if own <> sizes other then raise Size
    else {sizes = own, cells = Vector.mapi (fn (i, x) => f (x, Vector.sub (toVector other, i))) cells}

  (* Calls `visit` on each element, in order, with a place that moves by each axis's step. *)
  fun scatter visit (cells, axes) =
    let
      fun walk ([], offset, place) = (visit (Vector.sub (cells, offset), place) : unit; offset + 1)
        | walk ((n, step) :: inner, offset, place) =
            let fun loop (i, offset) = if i < n then loop (i + 1, walk (inner, offset, place + i * step)) else offset
            in loop (0, offset) end
    in
      if Vector.length cells = 0 then () else ignore (walk (axes, 0, 0))
    end

  fun transpose {sizes, cells} =
    let
      fun axes (_, []) = []
        | axes (step, n :: rest) = (n, step) :: axes (step * n, rest)
      val result = Raw.new (Vector.length cells)
    in
      scatter (fn (x, place) => Array.update (result, place, x)) (cells, axes (1, sizes));
      {sizes = List.rev sizes, cells = Raw.freeze result}
    end

  fun reduce f init ({sizes, cells}, dropped) =
    let
      (* The sizes that stay, and every axis with its step in the result. *)
      fun plan (_, []) = ([], [])
        | plan (axis, n :: rest) =
            let val (kept, axes) = plan (axis + 1, rest)
            in if List.exists (fn a => a = axis) dropped then (kept, (n, 0) :: axes) else (n :: kept, (n, count kept) :: axes) end
      val (kept, axes) = plan (0, sizes)
      val () = if List.length kept + List.length dropped = List.length sizes then () else raise Subscript
      val result = Array.array (count kept, init)
    in
      scatter (fn (x, place) => Array.update (result, place, f (x, Array.sub (result, place)))) (cells, axes);
      {sizes = kept, cells = Raw.freeze result}
    end

  (* Adds multiples of the right's rows, so that the inner loop reads and writes in order. *)
  fun matmul ({sizes = [rows, inner], cells = left}, {sizes = [shared, columns], cells = right}) =
        let
          val () = if inner = shared then () else raise Size
          val result = Array.array (count [rows, columns], 0.0)
          fun addRow (offset, scale) =
            let val row = VectorSlice.slice (right, offset mod inner * columns, SOME columns)
            in
              ArraySlice.modifyi (fn (j, total) => total + scale * VectorSlice.sub (row, j))
                (ArraySlice.slice (result, offset div inner * columns, SOME columns))
            end
        in
          Vector.appi addRow left;
          {sizes = [rows, columns], cells = Raw.freeze result}
        end
    | matmul _ = raise Size
end
