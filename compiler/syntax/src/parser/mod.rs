//! Tokens to a syntax tree, by recursive descent.
//!
//! A slip whose meaning is plain (`=` for `=>`, a comma too many) is reported, and parsing goes on
//! as if it were mended. Any other error abandons the innermost declaration: see `recovery`.

mod clauses;
mod declarations;
mod eml_types;
mod errors;
mod expressions;
mod infix;
mod interfaces;
mod modules;
mod names;
mod objects;
mod patterns;
mod recovery;
mod sequences;
mod signatures;
mod types;

pub use interfaces::{INTERFACE_HEADER, NEWEST_HEADER, newer_format};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::SourceTree;
use crate::fixity::{Fixities, FixityScope};
use crate::lexer::{self, Dialect, Tok, Token};
use crate::project::ModuleKind;
use crate::{Code, Diagnostic, FileId, Name, Span, abort};

/// How deeply brackets, blocks and other constructs may nest.
const MAX_NESTING: usize = 10_000;
/// How many operands one chain of operators, arguments or `else if` may have.
const MAX_CHAIN: usize = 200_000;

/// Why nothing more can be nested inside what is already so deep.
pub fn too_deep(depth: usize) -> Option<String> {
    match depth {
        MAX_NESTING.. => Some(format!("this is nested more than {MAX_NESTING} deep")),
        _ => abort::is_stack_low().then(|| abort::OUT_OF_STACK.into()),
    }
}

/// A name that a file may take from outside: a module's or, with no kind, a value's or a type's.
pub type Mention = (Option<ModuleKind>, Name);

pub struct Parsed {
    pub tree: SourceTree,
    /// The fixities that the file's top level declares.
    pub fixities: Fixities,
    pub mentions: FxHashSet<Mention>,
    /// Where the first of EML's own declarations starts.
    first_object: Option<Span>,
}

pub fn parse(
    text: &str,
    file: FileId,
    dialect: Dialect,
    fixities: &Fixities,
    diagnostics: &mut Vec<Diagnostic>,
) -> Parsed {
    let mut errors = Vec::new();
    let parsed = parse_as(text, file, dialect, fixities, &mut errors);
    // EML in a file with the wrong extension is one mistake, not one for each class.
    if !dialect.eml && !errors.is_empty() {
        let mut fewer = Vec::new();
        let as_eml = parse_as(text, file, Dialect { eml: true, ..dialect }, fixities, &mut fewer);
        if let Some(span) = as_eml.first_object.filter(|_| fewer.is_empty()) {
            let error = errors::syntax(span, "this is EML, but the file is named as Standard ML");
            diagnostics.push(error.help("give the file the extension `.eml`"));
            return as_eml;
        }
    }
    diagnostics.extend(errors);
    parsed
}

fn parse_as(
    text: &str,
    file: FileId,
    dialect: Dialect,
    fixities: &Fixities,
    diagnostics: &mut Vec<Diagnostic>,
) -> Parsed {
    let tokens = lexer::lex(text, file, dialect, diagnostics);
    let mut parser = Parser {
        lost_from: tokens.len() - 1,
        tokens,
        text,
        file,
        dialect,
        at: 0,
        depth: 0,
        fixities: FixityScope::new(fixities),
        mentions: FxHashSet::default(),
        dropped_names: FxHashSet::default(),
        diagnostics,
        in_type_pattern: false,
        quiet_at: None,
        last_error: None,
        skipped_openers: 0,
        long_dropped: FxHashMap::default(),
        enclosing_function: None,
        outdented_end: None,
        misused_words: Vec::new(),
        first_object: None,
    };
    let (groups, group_spans) = abort::located(&mut parser, Parser::program, Parser::span);
    let Parser { dropped_names, fixities, mentions, first_object, diagnostics, .. } = parser;
    let (is_interface, is_broken) =
        (dialect.interface, diagnostics.iter().any(Diagnostic::is_error));
    let tree = SourceTree { file, groups, group_spans, is_interface, is_broken, dropped_names };
    Parsed { tree, fixities: fixities.into_declared(), mentions, first_object }
}

/// Says that an error has been reported, and that the declaration is lost.
struct Abandon;
type Parse<T> = Result<T, Abandon>;

struct Parser<'a> {
    text: &'a str,
    file: FileId,
    dialect: Dialect,
    tokens: Vec<Token>,
    at: usize,
    depth: usize,
    fixities: FixityScope<'a>,
    mentions: FxHashSet<Mention>,
    dropped_names: FxHashSet<Name>,
    diagnostics: &'a mut Vec<Diagnostic>,
    /// The token at which a further error would only follow from the last one.
    quiet_at: Option<usize>,
    last_error: Option<Span>,
    /// How many blocks were left open in skipped text. Their `end` may still come.
    skipped_openers: usize,
    /// The token from which everything has been skipped. Outer declarations need not do it again.
    lost_from: usize,
    /// From the first token of each long declaration that was dropped, to the one after its last.
    long_dropped: FxHashMap<usize, usize>,
    in_type_pattern: bool,
    /// The function whose clause is being read.
    enclosing_function: Option<Name>,
    /// The latest block, and its `end`, that stood further left than the block's first line.
    outdented_end: Option<(Token, Token)>,
    /// EML's reserved words that have been reported as names.
    misused_words: Vec<Tok>,
    first_object: Option<Span>,
}

impl<'a> Parser<'a> {
    fn token(&self) -> Token {
        self.tokens[self.at]
    }

    fn kind(&self) -> Tok {
        self.tokens[self.at].kind
    }

    fn kind_at(&self, index: usize) -> Tok {
        self.tokens.get(index).map_or(Tok::Eof, |token| token.kind)
    }

    fn peek(&self, ahead: usize) -> Tok {
        self.kind_at(self.at + ahead)
    }

    fn is(&self, kind: Tok) -> bool {
        self.kind() == kind
    }

    fn text_of(&self, token: Token) -> &'a str {
        &self.text[token.start as usize..token.end as usize]
    }

    fn token_text(&self) -> &'a str {
        self.text_of(self.token())
    }

    fn span_of(&self, token: Token) -> Span {
        Span { file: self.file, start: token.start, end: token.end }
    }

    fn span(&self) -> Span {
        self.span_of(self.token())
    }

    /// From `first` to the last token taken.
    fn since(&self, first: Span) -> Span {
        first.to(self.span_of(self.tokens[self.at.saturating_sub(1)]))
    }

    fn bump(&mut self) -> Token {
        let token = self.token();
        self.at += usize::from(token.kind != Tok::Eof);
        token
    }

    fn eat(&mut self, kind: Tok) -> bool {
        let found = self.is(kind);
        if found {
            self.bump();
        }
        found
    }

    fn expect(&mut self, kind: Tok) -> Parse<Token> {
        if self.is(kind) {
            Ok(self.bump())
        } else {
            Err(self.expected(&format!("`{}`", kind.spelling())))
        }
    }

    /// Parses `item` if `marker` comes first.
    fn after<T>(&mut self, marker: Tok, item: fn(&mut Self) -> Parse<T>) -> Parse<Option<T>> {
        self.eat(marker).then(|| item(self)).transpose()
    }

    /// One or more items.
    fn separated<T>(
        &mut self,
        separator: Tok,
        mut item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.is(separator) && !self.drop_trailing_separator() {
            self.bump();
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// An opening bracket, any number of items with commas between, and the closing bracket.
    fn bracketed<T>(&mut self, item: impl FnMut(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let opener = self.bump();
        let is_empty = Some(self.kind()) == opener.kind.closer();
        let items = if is_empty { Vec::new() } else { self.separated(Tok::Comma, item)? };
        self.close(opener)?;
        Ok(items)
    }

    /// Every cycle of recursion passes through here, so that no input can exhaust the stack.
    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        if let Some(message) = too_deep(self.depth) {
            return Err(self.over_limit(message));
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    /// Counts one more link of a chain, each of which makes the tree one deeper.
    fn lengthen(&mut self, links: &mut usize) -> Parse<()> {
        *links += 1;
        if *links > MAX_CHAIN {
            return Err(self.over_limit(format!("this chain has more than {MAX_CHAIN} parts")));
        }
        Ok(())
    }

    /// Gives up the rest of the file, which would only break the limit again.
    fn over_limit(&mut self, message: String) -> Abandon {
        let error = Diagnostic::new(Code::LimitExceeded, self.span(), message);
        self.report(error.help("give some of the parts names of their own"));
        self.at = self.tokens.len() - 1;
        self.quiet_at = Some(self.at);
        Abandon
    }

    /// Fixities declared in `inner` end with it.
    fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        let mark = self.fixities.mark();
        let result = inner(self);
        self.fixities.leave(mark);
        result
    }
}
