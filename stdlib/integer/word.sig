signature WORD =
sig
  eqtype word

  val wordSize : int
  val toLarge : word -> Default.word
  val toLargeX : word -> Default.word
  val toLargeWord : word -> Default.word
  val toLargeWordX : word -> Default.word
  val fromLarge : Default.word -> word
  val fromLargeWord : Default.word -> word
  val toLargeInt : word -> Bignum.int
  val toLargeIntX : word -> Bignum.int
  val fromLargeInt : Bignum.int -> word
  val toInt : word -> int
  val toIntX : word -> int
  val fromInt : int -> word
  val andb : word * word -> word
  val orb : word * word -> word
  val xorb : word * word -> word
  val notb : word -> word
  val << : word * Default.word -> word
  val >> : word * Default.word -> word
  val ~>> : word * Default.word -> word
  val + : word * word -> word
  val - : word * word -> word
  val * : word * word -> word
  val div : word * word -> word
  val mod : word * word -> word
  val compare : word * word -> order
  val < : word * word -> bool
  val <= : word * word -> bool
  val > : word * word -> bool
  val >= : word * word -> bool
  val ~ : word -> word
  val min : word * word -> word
  val max : word * word -> word
  val fmt : StringCvt.radix -> word -> string
  val toString : word -> string
  val scan : StringCvt.radix -> (char, 'a) StringCvt.reader -> (word, 'a) StringCvt.reader
  val fromString : string -> word option
end
