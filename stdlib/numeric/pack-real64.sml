local
  structure Bits =
  struct
    type real = real
    val toBits = _prim "real_to_bits" : real -> word
    val fromBits = _prim "real_from_bits" : word -> real
  end
in
  structure PackReal64Big = RealPacking (structure Bits = Bits structure Pack = PackWord64Big)
  structure PackReal64Little = RealPacking (structure Bits = Bits structure Pack = PackWord64Little)
end
