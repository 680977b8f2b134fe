(* Strings and hashing: split a text into words, and count words and pairs of words in a growing hash table. *)
structure Counts = struct
  type t = {buckets : (string * int ref) list array ref, entries : int ref}

  fun new () : t = {buckets = ref (Array.array (16, [])), entries = ref 0}

  fun hash key =
    CharVector.foldl (fn (c, h) => Word.andb (h * 0w31 + Word.fromInt (ord c), 0wxFFFFFFF)) 0w7 key

  fun slot (buckets, key) = Word.toInt (hash key) mod Array.length buckets

  fun add buckets (entry as (key, _)) =
    let val i = slot (buckets, key)
    in Array.update (buckets, i, entry :: Array.sub (buckets, i)) end

  fun grow buckets =
    let val larger = Array.array (2 * Array.length buckets, [])
    in Array.app (app (add larger)) buckets; larger end

  fun count ({buckets, entries} : t) key =
    case List.find (fn (k, _) => k = key) (Array.sub (!buckets, slot (!buckets, key))) of
      SOME (_, n) => n := !n + 1
    | NONE =>
        ( if !entries > Array.length (!buckets) then buckets := grow (!buckets) else ()
        ; add (!buckets) (key, ref 1)
        ; entries := !entries + 1 )

  fun fold f init ({buckets, ...} : t) = Array.foldl (fn (bucket, acc) => foldl f acc bucket) init (!buckets)
end

val syllables = Vector.fromList ["ka", "Lo", "min", "ter", "Su", "ra", "vel", "o", "nis", "Pe", "dra", "un"]

fun line random =
  let
    fun syllable _ = Vector.sub (syllables, Random.below (random, Vector.length syllables))
    fun word _ = concat (List.tabulate (1 + Random.below (random, 2), syllable))
  in
    String.concatWith " " (List.tabulate (12, word))
  end

fun benchmark scale =
  let
    val random = Random.new 5
    val counts = Counts.new ()
    fun countAll (first :: (rest as second :: _)) =
          (Counts.count counts first; Counts.count counts (first ^ "-" ^ second); countAll rest)
      | countAll last = app (Counts.count counts) last
  in
    for (0, 1200 * scale) (fn _ => countAll (String.fields (fn c => c = #" ") (String.map Char.toLower (line random))));
    report ("distinct", !(#entries counts));
    report ("letters", Counts.fold (fn ((key, n), sum) => sum + size key * !n) 0 counts)
  end
