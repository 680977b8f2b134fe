signature PACK_WORD =
sig
  val bytesPerElem : int
  val isBigEndian : bool
  val subVec : Word8Vector.vector * int -> word
  val subVecX : Word8Vector.vector * int -> word
  val subArr : Word8Array.array * int -> word
  val subArrX : Word8Array.array * int -> word
  val update : Word8Array.array * int * word -> unit
end

functor PackWord (val bytesPerElem : int val isBigEndian : bool) : PACK_WORD =
struct
  open Raw.Wrapping

  val bytesPerElem = bytesPerElem
  val isBigEndian = isBigEndian

  val vectorAt = _prim "seq_sub_unchecked" : Word8Vector.vector * int -> Word8.word

  fun startOf (i, length) = if Raw.below (i, length div bytesPerElem) then i * bytesPerElem else raise Subscript

  (* The index of the byte that is `rank` places above the least significant. *)
  fun place (start, rank) = start + (if isBigEndian then bytesPerElem - 1 - rank else rank)

  fun read (at, bytes, start) =
    let
      fun loop (rank, w) =
        if rank < 0 then w
        else loop (rank - 1, Word.orb (Word.<< (w, 0w8), Word8.toLarge (at (bytes, place (start, rank)))))
    in
      loop (bytesPerElem - 1, 0w0)
    end

  fun extend w =
    let val spare = Word.fromInt (64 - 8 * bytesPerElem)
    in Word.~>> (Word.<< (w, spare), spare) end

  fun subVec (vector, i) = read (vectorAt, vector, startOf (i, Word8Vector.length vector))
  fun subArr (array, i) = read (Raw.sub, array, startOf (i, Raw.length array))
  fun subVecX element = extend (subVec element)
  fun subArrX element = extend (subArr element)

  fun update (array, i, w) =
    let
      val start = startOf (i, Raw.length array)
      fun loop (rank, w) =
        if rank = bytesPerElem then ()
        else (Raw.update (array, place (start, rank), Word8.fromLarge w); loop (rank + 1, Word.>> (w, 0w8)))
    in
      loop (0, w)
    end
end

structure PackWord8Big = PackWord (val bytesPerElem = 1 val isBigEndian = true)
structure PackWord8Little = PackWord (val bytesPerElem = 1 val isBigEndian = false)
structure PackWord16Big = PackWord (val bytesPerElem = 2 val isBigEndian = true)
structure PackWord16Little = PackWord (val bytesPerElem = 2 val isBigEndian = false)
structure PackWord32Big = PackWord (val bytesPerElem = 4 val isBigEndian = true)
structure PackWord32Little = PackWord (val bytesPerElem = 4 val isBigEndian = false)
structure PackWord64Big = PackWord (val bytesPerElem = 8 val isBigEndian = true)
structure PackWord64Little = PackWord (val bytesPerElem = 8 val isBigEndian = false)
