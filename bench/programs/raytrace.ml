open Prelude

type vec = { x : float; y : float; z : float }
type sphere = { centre : vec; radius : float; shine : float }

let add a b = { x = a.x +. b.x; y = a.y +. b.y; z = a.z +. b.z }
let sub a b = { x = a.x -. b.x; y = a.y -. b.y; z = a.z -. b.z }
let times k { x; y; z } = { x = k *. x; y = k *. y; z = k *. z }
let dot a b = (a.x *. b.x) +. (a.y *. b.y) +. (a.z *. b.z)
let normalise v = times (1.0 /. sqrt (dot v v)) v
let light = normalise { x = 1.0; y = 2.0; z = -1.5 }

let distance_to origin direction { centre; radius; _ } =
  let offset = sub centre origin in
  let along = dot offset direction in
  let square = (along *. along) -. dot offset offset +. (radius *. radius) in
  if square < 0.0 then None
  else
    let t = along -. sqrt square in
    if t > 1e-6 then Some t else None

let nearest scene origin direction =
  let closer best sphere =
    match (distance_to origin direction sphere, best) with
    | None, _ -> best
    | Some t, None -> Some (t, sphere)
    | Some t, Some (least, _) -> if t < least then Some (t, sphere) else best
  in
  List.fold_left closer None scene

let rec trace scene origin direction bounces =
  if bounces = 0 then 0.0
  else
    match nearest scene origin direction with
    | None -> 0.1
    | Some (t, { centre; shine; _ }) ->
        let point = add origin (times t direction) in
        let normal = normalise (sub point centre) in
        let facing = dot normal light in
        let shaded = facing < 0.0 || List.exists (fun s -> Option.is_some (distance_to point light s)) scene in
        let mirrored = sub direction (times (2.0 *. dot direction normal) normal) in
        ((1.0 -. shine) *. if shaded then 0.0 else facing) +. (shine *. trace scene point mirrored (bounces - 1))

let benchmark scale =
  let ball i =
    {
      centre = { x = (float (i mod 5) *. 2.0) -. 4.0; y = (float (i / 5) *. 2.0) -. 3.0; z = 9.0 +. float (i mod 3) };
      radius = 0.7 +. (0.1 *. float (i mod 4));
      shine = 0.2 *. float (i mod 4);
    }
  in
  let scene = List.init 20 ball in
  let width, height = (400, 10 * scale) in
  let pixel row column =
    let direction = { x = (float column /. float width) -. 0.5; y = (float row /. float height) -. 0.5; z = 1.0 } in
    truncate (255.0 *. trace scene { x = 0.0; y = 0.0; z = 0.0 } (normalise direction) 4)
  in
  report "brightness" (sum_over height (fun row -> sum_over width (pixel row)))

let () = run benchmark
