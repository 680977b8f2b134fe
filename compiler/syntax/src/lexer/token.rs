//! The kinds of token.

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Tok,
    /// Whether no other token stands before it on its line.
    pub starts_line: bool,
    /// The width of its line's indentation. It guides messages and recovery, never the grammar.
    pub indent: u16,
    pub start: u32,
    pub end: u32,
}

macro_rules! tokens {
    ($($group:ident { $($kind:ident $text:literal)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Tok {
            /// An alphanumeric identifier.
            Word,
            /// A symbolic identifier other than `=` and `*`.
            Symbol,
            /// A qualified identifier.
            Long,
            TyVar,
            Number,
            String,
            Char,
            /// Text that the lexer has reported.
            Invalid,
            Eof,
            $($($kind,)*)*
        }

        impl Tok {
            $(pub fn $group(text: &str) -> Option<Tok> {
                match text {
                    $($text => Some(Tok::$kind),)*
                    _ => None,
                }
            })*

            /// The text of a reserved word or of punctuation.
            pub fn spelling(self) -> &'static str {
                match self {
                    $($(Tok::$kind => $text,)*)*
                    _ => "",
                }
            }
        }
    };
}

tokens! {
    sml_word {
        Abstype "abstype" And "and" AndAlso "andalso" As "as" Case "case" Datatype "datatype"
        Do "do" Else "else" End "end" Eqtype "eqtype" Exception "exception" Fn "fn" Fun "fun"
        Functor "functor" Handle "handle" If "if" In "in" Include "include" Infix "infix"
        Infixr "infixr" Let "let" Local "local" Nonfix "nonfix" Of "of" Op "op" Open "open"
        OrElse "orelse" Raise "raise" Rec "rec" Sharing "sharing" Sig "sig"
        Signature "signature" Struct "struct" Structure "structure" Then "then" Type "type"
        Val "val" Where "where" While "while" With "with" Withtype "withtype"
    }
    eml_word {
        Abstract "abstract" Class "class" Extend "extend" Extends "extends"
        Implements "implements" Interface "interface" Sealed "sealed" Super "super"
        Typecase "typecase"
    }
    library_word { Prim "_prim" Import "_import" Overload "_overload" }
    reserved_symbol {
        Colon ":" Opaque ":>" Bar "|" Equals "=" FatArrow "=>" Arrow "->" Hash "#" Star "*"
    }
    punctuation {
        LParen "(" RParen ")" LBracket "[" RBracket "]" LBrace "{" RBrace "}" Comma ","
        Semicolon ";" Underscore "_" Ellipsis "..." Dot "."
    }
}

impl Tok {
    pub fn is_eml_word(self) -> bool {
        Tok::eml_word(self.spelling()).is_some()
    }

    /// Whether it is an unqualified identifier that a declaration may bind.
    pub fn is_name(self) -> bool {
        matches!(self, Tok::Word | Tok::Symbol | Tok::Star)
    }

    /// The token that ends the bracket or block that this one begins.
    pub fn closer(self) -> Option<Tok> {
        match self {
            Tok::LParen => Some(Tok::RParen),
            Tok::LBracket => Some(Tok::RBracket),
            Tok::LBrace => Some(Tok::RBrace),
            Tok::Let | Tok::Local | Tok::Struct | Tok::Sig | Tok::Abstype => Some(Tok::End),
            _ => None,
        }
    }

    pub fn is_closer(self) -> bool {
        matches!(self, Tok::RParen | Tok::RBracket | Tok::RBrace | Tok::End)
    }
}
