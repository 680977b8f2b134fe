val a = Shown.x
val b = Secret.x (*! unbound-name *)
val c = List.length (*! unbound-name *)
