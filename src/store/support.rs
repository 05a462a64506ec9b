//! What a row keeps of where it came from: enough to rebuild its proof, not the proof.

use std::sync::Arc;

use super::{Batch, BuiltIn, ClueNo, FactId, RelId, RuleNo, SlotId, Tuple, Val};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Support {
    /// Its premises are found again, among the facts of lower rank.
    Rule(RuleNo),
    /// A position among the notes.
    Note(u32),
}

impl Support {
    pub const TOLD: Self = Self::Note(0);
    pub const SUPPOSED: Self = Self::Note(1);
    pub const LISTED: Self = Self::Note(2);
    /// `BuiltIn::Member`; the premise is the same fact the other way round.
    pub const MIRRORED: Self = Self::Note(3);

    pub const REPLIED: Self = Self::Note(4);
    pub const GRANTED: Self = Self::Note(5);

    /// Whether it is a rule's or one of the constants, and so lists no premises of its own.
    #[inline]
    pub fn is_shared(self) -> bool {
        !matches!(self, Self::Note(6..))
    }

    /// The notes of the constants above, which any number of rows share.
    pub(super) fn shared_notes() -> Vec<Note> {
        let built_in = |built_in| Note::BuiltIn { built_in, slot: SlotId::ISA, premises: [None; 2] };
        vec![
            Note::Told(None),
            Note::Supposed,
            built_in(BuiltIn::Listed),
            built_in(BuiltIn::Member),
            Note::Replied,
            Note::Granted,
        ]
    }

    #[inline]
    pub(super) fn pack(self) -> u32 {
        match self {
            Self::Rule(rule) => rule.0 << 1,
            Self::Note(note) => note << 1 | 1,
        }
    }

    #[inline]
    pub(super) fn unpack(bits: u32) -> Self {
        if bits & 1 == 0 { Self::Rule(RuleNo(bits >> 1)) } else { Self::Note(bits >> 1) }
    }
}

#[derive(Clone, Debug)]
pub enum Note {
    /// With its label.
    Told(Option<Arc<str>>),
    /// It counts as told.
    Imported(Arc<Batch>),
    /// By the user, when asked. It counts as told.
    Replied,
    Supposed,
    /// A proviso, which is watched rather than supported.
    Granted,
    /// Created for this wish.
    Made(FactId),
    /// `slot` has the declaration. Premises that follow from the conclusion are left out.
    BuiltIn {
        built_in: BuiltIn,
        slot: SlotId,
        premises: [Option<FactId>; 2],
    },
    /// A rule with the values of its variables and then of its constants, where a join could not find them again.
    Instance {
        rule: RuleNo,
        bindings: Box<[Val]>,
    },
    Clue {
        clue: ClueNo,
        premises: Box<[FactId]>,
    },
    /// The world of a supposition is dropped, so the way to its contradiction is copied out first.
    Refuted(Arc<Derivation>),
}

/// Invariant: premises come before their inference, and the last inference is the result.
#[derive(Clone, Debug, Default)]
pub struct Derivation(pub Vec<Inference>);

#[derive(Clone, Debug)]
pub struct Inference {
    /// `None` is `false`.
    pub claim: Option<(RelId, Tuple)>,
    pub basis: Basis,
    pub premises: Vec<usize>,
}

#[derive(Clone, Debug)]
pub enum Basis {
    Told(Option<Arc<str>>),
    Replied,
    Supposed,
    /// A proviso, or the frames of a description: its claim says which.
    Granted,
    Rule(Citation),
    Clue(ClueNo),
    BuiltIn(BuiltIn, SlotId),
    Refuted,
    /// A fact of an enclosing world, whose own derivation is left for later.
    Earlier(FactId),
}

/// A rule as a proof quotes it. The rule itself may have gone with the world in which it was made.
#[derive(Clone, Debug)]
pub struct Citation {
    pub number: RuleNo,
    pub label: Option<Arc<str>>,
    pub text: Arc<str>,
    pub is_default: bool,
}

impl Citation {
    /// Its label, or else its text.
    pub fn title(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.text)
    }
}
