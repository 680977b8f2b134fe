//! Running the modular rules, and reporting what they find.

use emlc_core::Work;
use emlc_syntax::{Code, Span, abort};

use crate::context::Context;
use crate::errors::rules::RuleError;
use crate::names::resolve::Site;
use crate::state::world::World;

/// These speak of what a program lacks, and a syntax error may have hidden just that.
pub fn needs_whole_text(error: &RuleError) -> bool {
    !matches!(error.code(), Code::OrphanCase | Code::InterfaceTest)
}

/// A limit that `rules` reach ends only them, and is reported at `span`.
pub fn apply_rules(
    world: &mut World,
    site: Site,
    span: Span,
    rules: impl FnOnce(&mut World) -> Vec<RuleError>,
) {
    let budget = &world.tables.types.budget;
    let earlier = budget.grant(Work::Types, budget.source_bytes);
    let outcome = abort::within_limits(|| abort::located(world, rules, |_| span));
    let found = outcome.map_err(|limit| world.log.report_abort(*limit)).unwrap_or_default();
    for error in found {
        if !(needs_whole_text(&error)
            && world.facts.broken_files.contains_key(&error.span(&world.tables).file))
        {
            world.names(site).report(error);
        }
    }
    world.tables.types.budget.restore(earlier);
}
