(* Names for the built-in types, for signatures that shadow them. *)
structure Default : sig eqtype int and word and char and string end =
struct
  type int = int
  type word = word
  type char = char
  type string = string
end

(* Unchecked operations. Whoever calls one has checked the bounds. *)
structure Raw :
sig
  val add : int * int -> int
  val subtract : int * int -> int
  (* Opened where indices are known to be small. *)
  structure Wrapping : sig val + : int * int -> int val - : int * int -> int end
  (* Unsigned: `below (i, n)` is `0 <= i andalso i < n` for a length `n`. *)
  val below : int * int -> bool
  (* The count of `(length, start, count)`, which must lie in bounds. NONE means the rest. *)
  val span : int * int * int option -> int

  val maxLen : int
  val new : int -> 'a array
  val length : 'a array -> int
  val sub : 'a array * int -> 'a
  val update : 'a array * int * 'a -> unit
  (* Source, start, target, start, count. *)
  val copy : 'a array * int * 'a array * int * int -> unit
  val freeze : 'a array -> 'a vector

  structure String :
  sig
    val size : string -> int
    val sub : string * int -> char
    val copy : string * int * char array * int * int -> unit
    val freeze : char array -> string
  end
end =
struct
  val add = _prim "word_add" : int * int -> int
  val subtract = _prim "word_sub" : int * int -> int
  structure Wrapping = struct val op + = add val op - = subtract end
  val below = _prim "word_less" : int * int -> bool

  fun span (length, start, count) =
    if below (length, start) then raise Subscript
    else
      case count of
        NONE => subtract (length, start)
      | SOME n => if below (subtract (length, start), n) then raise Subscript else n

  val maxLen = 0xFFFFFFFFFF
  val new = _prim "array_new" : int -> 'a array
  val length = _prim "seq_length" : 'a array -> int
  val sub = _prim "seq_sub_unchecked" : 'a array * int -> 'a
  val update = _prim "array_update_unchecked" : 'a array * int * 'a -> unit
  val copy = _prim "seq_copy" : 'a array * int * 'a array * int * int -> unit
  val freeze = _prim "array_freeze" : 'a array -> 'a vector

  structure String =
  struct
    val size = _prim "seq_length" : string -> int
    val sub = _prim "seq_sub_unchecked" : string * int -> char
    val copy = _prim "seq_copy" : string * int * char array * int * int -> unit
    val freeze = _prim "array_freeze" : char array -> string
  end
end
