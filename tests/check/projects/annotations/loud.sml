fun three (SOME x) = x (*! missing-rule *)
