(* Reals in records: a ray tracer with spheres, shadows and reflections. *)
type vec = {x : real, y : real, z : real}
type sphere = {centre : vec, radius : real, shine : real}

fun add (a : vec, b : vec) = {x = #x a + #x b, y = #y a + #y b, z = #z a + #z b}
fun sub (a : vec, b : vec) = {x = #x a - #x b, y = #y a - #y b, z = #z a - #z b}
fun times (k, {x, y, z} : vec) = {x = k * x, y = k * y, z = k * z}
fun dot (a : vec, b : vec) = #x a * #x b + #y a * #y b + #z a * #z b
fun normalise v = times (1.0 / Math.sqrt (dot (v, v)), v)

val light = normalise {x = 1.0, y = 2.0, z = ~1.5}

fun distanceTo (origin, direction) ({centre, radius, ...} : sphere) =
  let
    val offset = sub (centre, origin)
    val along = dot (offset, direction)
    val square = along * along - dot (offset, offset) + radius * radius
  in
    if square < 0.0 then NONE
    else let val t = along - Math.sqrt square in if t > 1E~6 then SOME t else NONE end
  end

fun nearest (scene, ray) =
  let
    fun closer (sphere, best) =
      case (distanceTo ray sphere, best) of
        (NONE, _) => best
      | (SOME t, NONE) => SOME (t, sphere)
      | (SOME t, SOME (least, _)) => if t < least then SOME (t, sphere) else best
  in
    foldl closer NONE scene
  end

fun trace (_, _, 0) = 0.0
  | trace (scene, ray as (origin, direction), bounces) =
      case nearest (scene, ray) of
        NONE => 0.1
      | SOME (t, {centre, shine, ...}) =>
          let
            val point = add (origin, times (t, direction))
            val normal = normalise (sub (point, centre))
            val facing = dot (normal, light)
            val shaded = facing < 0.0 orelse List.exists (isSome o distanceTo (point, light)) scene
            val mirrored = sub (direction, times (2.0 * dot (direction, normal), normal))
          in
            (1.0 - shine) * (if shaded then 0.0 else facing) + shine * trace (scene, (point, mirrored), bounces - 1)
          end

fun benchmark scale =
  let
    fun ball i : sphere =
      { centre = {x = real (i mod 5) * 2.0 - 4.0, y = real (i div 5) * 2.0 - 3.0, z = 9.0 + real (i mod 3)}
      , radius = 0.7 + 0.1 * real (i mod 4)
      , shine = 0.2 * real (i mod 4) }
    val scene = List.tabulate (20, ball)
    val (width, height) = (400, 10 * scale)
    fun pixel row column =
      let val direction = {x = real column / real width - 0.5, y = real row / real height - 0.5, z = 1.0}
      in trunc (255.0 * trace (scene, ({x = 0.0, y = 0.0, z = 0.0}, normalise direction), 4)) end
  in
    report ("brightness", sumOver height (fn row => sumOver width (pixel row)))
  end
