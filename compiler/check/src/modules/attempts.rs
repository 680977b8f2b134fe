//! Keeping a failure local: trying a declaration again with hindsight, and giving one up at a limit.

use emlc_core::Journal;
use emlc_syntax::{Span, abort};

use super::elaborator::{CoreRun, Modules};
use crate::context::Context;
use crate::state::file::{Hindsight, Lesson};

/// Each can take a good part of a second to reach, so after so many the rest goes unchecked.
const MOST_LIMITS: usize = 32;

impl Modules<'_> {
    pub fn set_point(&mut self) {
        self.world.begin();
        self.file.begin();
        self.points += 1;
    }

    pub fn keep_changes(&mut self) {
        self.world.commit();
        self.file.commit();
        self.points -= 1;
    }

    pub fn undo_changes(&mut self) {
        self.world.roll_back();
        self.file.roll_back();
        self.points -= 1;
    }

    /// Runs `body` again for as long as it learns too late something about the text at `span`.
    /// What it learns of other text is left to the attempts around it.
    pub fn with_hindsight<S: Journal, T>(
        &mut self,
        span: Span,
        state: &mut S,
        body: impl Fn(&mut Self, &mut S) -> T,
    ) -> T {
        let (first_lesson, params_before) =
            (self.file.hindsight.lessons.len(), self.world.tables.ty_params.len());
        let errors_before = self.world.log.error_count();
        let (mut without_labels, open) = (None, self.file.hindsight.open_count());
        loop {
            self.set_point();
            state.begin();
            let result = body(self, state);
            let outcome = |it: &Self| {
                // How many type parameters it has made says how general its functions are.
                (it.world.log.error_count() == errors_before)
                    .then(|| it.world.tables.ty_params.len() - params_before)
            };
            let Some(has_labels) = self.take_lessons(first_lesson, span) else {
                self.file.hindsight.has_changed_types |=
                    without_labels.is_some() && without_labels != outcome(self);
                state.commit();
                self.keep_changes();
                return result;
            };
            without_labels = without_labels.or(has_labels.then(|| outcome(self)).flatten());
            self.file.hindsight.forget_open(open);
            state.roll_back();
            self.undo_changes();
        }
    }

    /// Keeps the labels that the lessons from `first` on give for the text at `span`.
    pub fn learn_labels(&mut self, first: usize, span: Span) {
        let Hindsight { lessons, labels, .. } = &mut self.file.hindsight;
        for (place, lesson) in lessons.extract_if(first.., |it| span.holds(it.0)) {
            if let Lesson::Labels(found) = lesson {
                labels.entry(place).or_insert(found);
            }
        }
    }

    /// Unless none of them is news, says whether any gives labels.
    fn take_lessons(&mut self, first: usize, span: Span) -> Option<bool> {
        let Hindsight { lessons, labels, is_literal, .. } = &mut self.file.hindsight;
        let mut news = None;
        for (place, lesson) in lessons.extract_if(first.., |it| span.holds(it.0)) {
            match lesson {
                Lesson::Labels(found) if !*is_literal && !labels.contains_key(&place) => {
                    labels.insert(place, found);
                    news = Some(true);
                }
                Lesson::Labels(_) => {}
                Lesson::Subclasses(count) => {
                    let known = self.world.inference.final_children.entry(place).or_default();
                    news = news.or((count > *known).then_some(false));
                    *known = count.max(*known);
                }
            }
        }
        news
    }

    /// Says whether `body` ended. If it reached a limit, that is reported, and its work is undone.
    pub fn within_limits(
        &mut self,
        span: Span,
        run: &mut CoreRun,
        body: impl FnOnce(&mut Self, &mut CoreRun),
    ) -> bool {
        // The body of a functor that is elaborated again is a part of its application.
        if self.world.inference.is_repeat {
            self.at(span, |it| body(it, run));
            return true;
        } else if self.world.spent.limits >= MOST_LIMITS {
            return false;
        }
        let (points, open) = (self.points, self.file.hindsight.open_count());
        self.set_point();
        run.begin();
        let outcome =
            self.with_budget(0, |it| abort::within_limits(|| it.at(span, |it| body(it, run))));
        let Err(limit) = outcome else {
            run.commit();
            self.keep_changes();
            return true;
        };
        let is_about_modules = self.world.tables.types.budget.take_module_refusal();
        self.file.hindsight.forget_open(open);
        run.roll_back();
        while self.points > points {
            self.undo_changes();
        }
        // All that builds on a module that is too large would be too large as well.
        match is_about_modules
            && std::mem::replace(&mut self.world.spent.has_too_many_modules, true)
        {
            true => self.note_silent_error(),
            false => self.world.log.report_abort(*limit),
        }
        self.world.spent.limits += 1;
        let count = self.world.tables.types.count();
        self.world.tables.types.budget.allow_more_types(count);
        false
    }
}
