//! The functions and tests that a program has defined for one knowledge base.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use super::OwnedLabel;
use crate::syntax::{Function, Number, Signature};

/// Gives a value, or no answer, or the reason for a failure. A test gives 1 or 0.
type Compute = dyn Fn(&[OwnedLabel]) -> Result<Option<OwnedLabel>, String> + Send + Sync;

/// One function or test of a program's.
pub struct Definition {
    /// The name in NFC, without the `@`.
    pub name: String,
    pub arity: usize,
    pub is_test: bool,
    /// A pure function has no state that a panic could leave broken.
    pub compute: AssertUnwindSafe<Box<Compute>>,
}

impl Definition {
    /// Returns a call with placeholders for its arguments, such as `@tax(x1, x2)`.
    pub fn usage(&self) -> String {
        let parameters = match self.arity {
            1 => vec!["x".into()],
            few @ ..5 => (1..=few).map(|place| format!("x{place}")).collect(),
            many => vec![format!("x1, ..., x{many}")],
        };
        format!("@{}({})", self.name, parameters.join(", "))
    }
}

/// What a lowered call calls. It fits in the padding of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Callee {
    BuiltIn(Function),
    /// The definition at a position in `Functions`.
    Defined {
        at: u16,
        is_test: bool,
    },
}

impl Callee {
    pub const IN: Self = Self::BuiltIn(Function::IN);

    pub fn built_in(self) -> Option<Function> {
        if let Self::BuiltIn(function) = self { Some(function) } else { None }
    }

    #[inline]
    pub fn signature(self) -> Signature {
        match self {
            Self::BuiltIn(function) => function.signature(),
            Self::Defined { is_test: true, .. } => Signature::Test,
            Self::Defined { is_test: false, .. } => Signature::Other,
        }
    }
}

/// The definitions of one base. Invariant: none is changed or removed, so a `Callee` stays valid
/// and no stored conclusion goes stale.
#[derive(Clone, Default)]
pub struct Functions(Vec<Arc<Definition>>);

impl Functions {
    /// As many as a `Callee` can tell apart.
    pub const MOST: usize = 1 << u16::BITS;

    /// Adds a definition under a new name. Returns false if there are too many.
    pub fn add(&mut self, definition: Definition) -> bool {
        let has_room = self.0.len() < Self::MOST;
        self.0.extend(has_room.then(|| Arc::new(definition)));
        has_room
    }

    pub fn all(&self) -> impl Iterator<Item = &Definition> {
        self.0.iter().map(|it| &**it)
    }

    pub fn get(&self, at: u16) -> &Definition {
        &self.0[usize::from(at)]
    }

    pub fn find(&self, name: &str) -> Option<(Callee, &Definition)> {
        let (at, found) = self.all().enumerate().find(|(_, it)| it.name == name)?;
        Some((Callee::Defined { at: at as u16, is_test: found.is_test }, found))
    }

    /// Returns the name of a function as it is written in a call.
    pub fn written(&self, callee: Callee) -> String {
        match callee {
            Callee::BuiltIn(function) => function.to_string(),
            Callee::Defined { at, .. } => format!("@{}", self.get(at).name),
        }
    }

    /// Applies a function to numbers. Returns `None` unless that gives a number.
    pub fn of_numbers(&self, callee: Callee, args: Vec<Number>) -> Option<Number> {
        match callee {
            Callee::BuiltIn(function) => function.of_numbers(args),
            Callee::Defined { at, .. } => {
                let args: Vec<_> = args.into_iter().map(OwnedLabel::Number).collect();
                match (self.get(at).compute.0)(&args) {
                    Ok(Some(OwnedLabel::Number(number))) => Some(number),
                    _ => None,
                }
            }
        }
    }
}
