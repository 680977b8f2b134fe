//! What it takes to read a type, or a declaration of one. It can ask for no constraint.

use emlc_core::{Tables, TyParamId};
use emlc_infer::Inference;
use emlc_syntax::ast::Ident;

use super::unguarded::Unguarded;
use crate::context::{Context, Reporter};
use crate::log::Log;
use crate::names::derive::Derived;
use crate::names::resolve::{Names, Site};
use crate::names::scopes::Scopes;
use crate::state::declaration::{Lexical, TypeVariable, Written};

pub struct Reader<'c> {
    pub tables: &'c mut Tables,
    pub inference: &'c mut Inference,
    pub derived: &'c mut Derived,
    pub scopes: &'c mut Scopes,
    pub has_wildcards: &'c mut bool,
    pub lexical: &'c mut Lexical,
    pub written: &'c mut Written,
    pub log: &'c mut Log,
    pub site: Site<'c>,
}

impl Context for Reader<'_> {
    fn reporter(&mut self) -> Reporter<'_> {
        let Reader { tables, inference, log, site, lexical, .. } = self;
        Reporter { tables, inference, log, sources: site.sources, prefix: &lexical.prefix }
    }
}

impl Reader<'_> {
    pub fn names(&mut self) -> Names<'_> {
        let Reader { tables, inference, derived, scopes, log, site, .. } = self;
        Names { tables, inference, derived, scopes, log, site: *site }
    }
}

/// The scopes of the type variables that the user writes, for what can read types.
pub trait Reading: Sized {
    fn reader(&mut self) -> Reader<'_>;

    /// Runs `body` with existing parameters in scope under these names.
    fn with_type_variables<T>(
        &mut self,
        names: &[Ident],
        params: &[TyParamId],
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let Reader { tables, lexical, .. } = self.reader();
        let outer = lexical.variables.len();
        let variables = names.iter().zip(tables.param_types(params));
        lexical
            .variables
            .extend(variables.map(|(name, ty)| TypeVariable { name: name.clone(), ty }));
        let result = body(self);
        self.reader().lexical.variables.truncate(outer);
        result
    }

    /// Runs `body` with new parameters in scope: those `listed`, then those `used` that are not
    /// in scope yet.
    fn with_new_type_variables<T>(
        &mut self,
        listed: &[Ident],
        used: Unguarded<'_>,
        body: impl FnOnce(&mut Self, &[TyParamId]) -> T,
    ) -> T {
        let mut reader = self.reader();
        // A call must know from its start that something in it may capture.
        *reader.has_wildcards |= used.has_wildcard;
        let outer = reader.lexical.variables.len();
        let mut params = reader.declare_type_variables(listed);
        let implicit =
            used.found.into_iter().filter(|name| reader.lexical.find_type_variable(name).is_none());
        params.extend(reader.declare_type_variables(implicit.collect::<Vec<_>>()));
        let result = body(self, &params);
        self.reader().lexical.variables.truncate(outer);
        result
    }
}

impl Reading for Reader<'_> {
    fn reader(&mut self) -> Reader<'_> {
        let Reader {
            tables,
            inference,
            derived,
            scopes,
            has_wildcards,
            lexical,
            written,
            log,
            site,
        } = self;
        Reader {
            tables,
            inference,
            derived,
            scopes,
            has_wildcards,
            lexical,
            written,
            log,
            site: *site,
        }
    }
}
