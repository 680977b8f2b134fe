structure Int = FixedInteger (
  type int = int
  val bits = 64
  val least = ~9223372036854775808
  val greatest = 9223372036854775807)
