signature PACK_REAL =
sig
  type real

  val bytesPerElem : int
  val isBigEndian : bool
  val toBytes : real -> Word8Vector.vector
  val fromBytes : Word8Vector.vector -> real
  val subVec : Word8Vector.vector * int -> real
  val subArr : Word8Array.array * int -> real
  val update : Word8Array.array * int * real -> unit
end

signature REAL_BITS =
sig
  type real
  val toBits : real -> word
  val fromBits : word -> real
end

functor RealPacking (structure Bits : REAL_BITS structure Pack : PACK_WORD) : PACK_REAL =
struct
  type real = Bits.real

  val bytesPerElem = Pack.bytesPerElem
  val isBigEndian = Pack.isBigEndian

  fun subVec place = Bits.fromBits (Pack.subVec place)
  fun subArr place = Bits.fromBits (Pack.subArr place)
  fun update (bytes, index, x) = Pack.update (bytes, index, Bits.toBits x)

  fun fromBytes bytes = subVec (bytes, 0)
  fun toBytes x = let val bytes = Raw.new bytesPerElem in update (bytes, 0, x); Raw.freeze bytes end
end
