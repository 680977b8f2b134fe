structure Shown = struct val x = 1 end
structure Secret = Shown
