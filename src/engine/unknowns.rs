use crate::store::Val;

/// Why a name that is in use already cannot become an unknown.
#[derive(Clone, Copy, Debug)]
pub enum LateUnknown {
    /// It is a set that a declaration names.
    IsSet,
    /// This closed set lists it.
    Listed(Val),
    /// A conclusion may rest on its being different from other names.
    ToldApart,
}
