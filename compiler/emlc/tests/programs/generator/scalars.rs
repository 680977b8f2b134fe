//! The types that have constants.

#[derive(PartialEq)]
pub struct Scalar {
    pub name: &'static str,
    pub structure: &'static str,
    /// In how many programs of ten it is used freely.
    pub tenths: u8,
    /// The first four are small, and the rest lie at the edges.
    pub constants: &'static str,
    /// A function from it to `word`.
    pub digest: &'static str,
}

const fn scalar(
    [name, structure]: [&'static str; 2],
    tenths: u8,
    constants: &'static str,
    digest: &'static str,
) -> Scalar {
    Scalar { name, structure, tenths, constants, digest }
}

pub static SCALARS: [Scalar; 11] = [
    scalar(
        ["int", "Int"],
        10,
        "0 1 2 3 ~1 ~3 7 8 255 65536 4294967296 ~2147483649 9223372036854775807 ~9223372036854775808",
        "Word.fromInt",
    ),
    scalar(["bool", "Bool"], 8, "true false true false", "(fn true => 0w1 | false => 0w2)"),
    scalar(
        ["word", "Word"],
        5,
        "0w0 0w1 0w2 0w3 0w7 0w8 0w31 0w63 0w64 0wxFFFFFFFF 0wx8000000000000000 0wxFFFFFFFFFFFFFFFF",
        "",
    ),
    scalar(["real", "Real"], 6, "0.0 1.0 2.5 ~0.5 3.0 0.1 ~0.0 1E18 1E300 1E~300", "digestReal"),
    scalar(
        ["string", "String"],
        7,
        r#""" "a" "b" "ab" "abcdefgh" "abcdefghi" "\000\255""#,
        "digestText",
    ),
    scalar(
        ["char", "Char"],
        3,
        r##"#"a" #"b" #"c" #"z" #"\000" #"\200" #"\255""##,
        "(Word.fromInt o ord)",
    ),
    scalar(["unit", ""], 3, "() () () ()", "(fn () => 0w4)"),
    scalar(["Int8.int", "Int8"], 1, "0 1 2 ~1 16 127 ~128", "(Word.fromInt o Int8.toInt)"),
    scalar(
        ["Int32.int", "Int32"],
        1,
        "0 1 2 ~1 65536 2147483647 ~2147483648",
        "(Word.fromInt o Int32.toInt)",
    ),
    scalar(["Word8.word", "Word8"], 2, "0w0 0w1 0w2 0w3 0w127 0w128 0w255", "Word8.toLarge"),
    scalar(
        ["Word32.word", "Word32"],
        1,
        "0w0 0w1 0w2 0w3 0wx10000 0wx80000000 0wxFFFFFFFF",
        "Word32.toLarge",
    ),
];
