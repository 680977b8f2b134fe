open OS.Path

fun table function cases = map (fn (argument, result) => function argument = result) cases

val () = expect "Arcs"
  (table (#arcs o fromString) [("", []), ("/", [""]), ("//a", ["", "a"]), ("a//", ["a", "", ""]), ("a/b", ["a", "b"])]
   @ [List.all (fn path => toString (fromString path) = path) ["", "/", "//", "a/", "/a/./b", "../a"],
      raises Path (fn () => toString {isAbs = false, vol = "", arcs = ["", "a"]}),
      raises Path (fn () => toString {isAbs = true, vol = "C:", arcs = ["a"]}),
      raises InvalidArc (fn () => toString {isAbs = true, vol = "", arcs = ["a/b"]}),
      isAbsolute "/a", isRelative "", isRoot "/", not (isRoot "/a"), getVolume "/a" = "", validVolume {isAbs = true, vol = ""}])

val () = expect "Parents"
  (table getParent
     [("/", "/"), ("a", "."), ("/a", "/"), ("a/", "a/.."), ("a///", "a///.."), ("a/b", "a"), ("..", "../.."), (".", ".."),
      ("a/.", "a/.."), ("", "..")])

val () = expect "Directories and files"
  (table (fn path => (dir path, file path)) [("", ("", "")), ("b", ("", "b")), ("b/", ("b", "")), ("/a", ("/", "a"))]
   @ [List.all (fn path => joinDirFile (splitDirFile path) = path) ["", "/", "b/", "/a", "a/b/c", "."],
      raises InvalidArc (fn () => joinDirFile {dir = "a", file = "b/c"})]
   @ table concat [(("a", "b"), "a/b"), (("a/", "b"), "a/b"), (("", "b"), "b"), (("/", ""), "/"), (("a/b", "../c"), "a/b/../c")]
   @ [raises Path (fn () => concat ("a", "/b"))])

val () = expect "Extensions"
  (table (fn path => (base path, ext path))
     [("", ("", NONE)), ("/.login", ("/.login", NONE)), ("a.", ("a.", NONE)), ("a.b.c", ("a.b", SOME "c")),
      ("a.b/c", ("a.b/c", NONE)), ("x/.a.b", ("x/.a", SOME "b")), ("..", ("..", NONE))]
   @ table joinBaseExt [({base = "a", ext = SOME ""}, "a"), ({base = "a", ext = SOME "b"}, "a.b")])

val () = expect "Canonical paths"
  (table mkCanonical
     [("", "."), ("/..", "/"), ("//a//", "/a"), ("a/..", "."), ("a/../../b/./c", "../b/c"), ("../..", "../..")]
   @ [isCanonical "../a", not (isCanonical "a/")])

val () = expect "Relative and absolute"
  (table (fn (path, origin) => mkRelative {path = path, relativeTo = origin})
     [(("a/b", "/c"), "a/b"), (("/", "/a/b"), "../.."), (("/a/b/", "/a/c/"), "../b/"), (("/", "/.."), "."),
      (("/a/b/../c", "/a/d"), "../b/../c"), (("/c/d/a", "/c/d"), "a"), (("/a", "/a"), ".")]
   @ [raises Path (fn () => mkRelative {path = "/a", relativeTo = "b"}), mkAbsolute {path = "../c", relativeTo = "/a/b"} = "/a/c",
      mkAbsolute {path = "/a/..", relativeTo = "/b"} = "/a/..", raises Path (fn () => mkAbsolute {path = "a", relativeTo = "b"})])
