val concat = String.concat
val explode = String.explode
val implode = String.implode
val str = String.str
val substring = String.substring
