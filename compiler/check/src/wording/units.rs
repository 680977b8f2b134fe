//! How messages speak of units.

use emlc_syntax::Sources;

use crate::errors::modules::UnitKind;

/// `prefix` qualifies the names that the unit declares.
pub fn describe_unit(kind: &UnitKind, prefix: &str, sources: &Sources) -> String {
    match (kind, prefix.strip_suffix('.')) {
        (UnitKind::File(file), _) => format!("the top level of `{}`", sources[*file].path),
        (UnitKind::Signature, _) => "a signature".into(),
        (UnitKind::Parameter(functor), _) => format!("the parameter of `{functor}`"),
        (_, Some(name)) => format!("structure `{name}`"),
        (UnitKind::Structure, None) => "the functor's body".into(),
        (UnitKind::Described, None) => "an interface file".into(),
    }
}
