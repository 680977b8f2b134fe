functor MonoArray2 (type elem type vector val freeze : elem array -> vector)
  :> MONO_ARRAY2 where type elem = elem where type vector = vector =
struct
  open Matrix
  type elem = elem
  type vector = vector
  type array = elem array
  type region = elem region
  fun row place = freeze (copyRow place)
  fun column place = freeze (copyColumn place)
end

functor PlainArray2 (type elem) = MonoArray2 (type elem = elem type vector = elem vector val freeze = Raw.freeze)

structure CharArray2 = MonoArray2 (type elem = char type vector = string val freeze = Raw.String.freeze)
structure BoolArray2 = PlainArray2 (type elem = bool)
structure IntArray2 = PlainArray2 (type elem = int)
structure Int8Array2 = PlainArray2 (type elem = Int8.int)
structure Int16Array2 = PlainArray2 (type elem = Int16.int)
structure Int32Array2 = PlainArray2 (type elem = Int32.int)
structure LargeIntArray2 = PlainArray2 (type elem = Bignum.int)
structure WordArray2 = PlainArray2 (type elem = word)
structure Word8Array2 = PlainArray2 (type elem = Word8.word)
structure Word16Array2 = PlainArray2 (type elem = Word16.word)
structure Word32Array2 = PlainArray2 (type elem = Word32.word)
structure RealArray2 = PlainArray2 (type elem = real)
structure Real32Array2 = PlainArray2 (type elem = Real32.real)
