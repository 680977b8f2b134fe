//! Any two `.mlb` files, parted by `%`, load and check, or get errors that can be shown.
#![no_main]

use emlc_fuzz::{assert_presentable, load};

const LIBRARY: &str =
    "structure Process = struct fun finish () = () fun uncaught (_ : exn) = () end";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(2, |&byte| byte == b'%');
    let files = [
        ("a.mlb", parts.next().unwrap_or_default()),
        ("b.mlb", parts.next().unwrap_or_default()),
        ("a.sml", b"infix 3 f signature G = sig end structure S = struct end functor F () = S"),
        ("b.sml", b"structure T : G = F () fun x f () = x"),
        ("a.eml", b"structure C = struct class A fun f : A -> unit extend fun f _ = () end"),
        ("b.eml", b"structure D = struct class B extends C.A extend fun C.f (B _) = () end"),
    ];
    let loaded = load(&files, LIBRARY);
    if let Some(project) = &loaded.project {
        let (_, diagnostics) = emlc_check::program(project, &loaded.sources, Default::default());
        assert_presentable(&diagnostics, &loaded.sources);
    }
});
