//! The tests that are code. All but `library` and `workspace` use `emlc` as a user would, through its command line.

mod best_match;
mod command;
mod dispatch;
mod faults;
mod folder;
mod interfaces;
mod library;
mod limits;
mod match_types;
mod messages;
mod modules;
mod random;
mod scale;
mod seeds;
mod source_text;
mod subtyping;
mod workspace;
