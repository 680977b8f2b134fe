local
  structure Bits =
  struct
    type real = Real32.real
    val toBits = _prim "real_to_single_bits" : real -> word
    val fromBits = _prim "real_from_single_bits" : word -> real
  end
in
  structure PackReal32Big = RealPacking (structure Bits = Bits structure Pack = PackWord32Big)
  structure PackReal32Little = RealPacking (structure Bits = Bits structure Pack = PackWord32Little)
end
