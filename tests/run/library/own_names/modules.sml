(* A plain SML program may use the names of EML's additions for modules of its own. *)
signature ORDERED = sig type t val least : t end
structure Ordered : ORDERED = struct type t = int val least = 0 end
structure Show = struct val show = Int.toString end
