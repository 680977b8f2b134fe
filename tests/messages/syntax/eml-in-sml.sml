abstract class Shape()
fun area : Shape -> real
class Square(side : real) of {side}
