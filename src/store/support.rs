//! What a row records about its origin. That is enough to rebuild its proof, but is not the proof.

use std::sync::Arc;

use super::{Batch, BuiltIn, ClueNo, FactId, RelId, RuleNo, SlotId, Tuple, Val};

/// The reason why a fact is stored. It packs into 30 bits of the fact's row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Support {
    /// A rule concluded the fact. Its premises can be found again among the facts of lower rank.
    Rule(RuleNo),
    /// The reason is the `Note` at this position in `Facts`.
    Note(u32),
}

impl Support {
    pub const TOLD: Self = Self::Note(0);
    pub const SUPPOSED: Self = Self::Note(1);
    pub const LISTED: Self = Self::Note(2);
    /// The fact follows by `BuiltIn::Member`. Its premise is the mirrored `isa` or `member` fact.
    pub const MIRRORED: Self = Self::Note(3);

    pub const REPLIED: Self = Self::Note(4);
    pub const GRANTED: Self = Self::Note(5);

    /// Whether this is a rule or one of the constants above, and so lists no premises of its own.
    #[inline]
    pub fn is_shared(self) -> bool {
        !matches!(self, Self::Note(6..))
    }

    /// Returns the notes that the constants above refer to, in order. Any number of rows share
    /// them.
    pub(super) fn shared_notes() -> Vec<Note> {
        let built_in =
            |built_in| Note::BuiltIn { built_in, slot: SlotId::ISA, premises: [None; 2] };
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

/// A reason for a fact that needs more detail than the number of a rule.
#[derive(Clone, Debug)]
pub enum Note {
    /// The fact was told, perhaps with a label.
    Told(Option<Arc<str>>),
    /// The fact was imported from a file, and counts as told.
    Imported(Arc<Batch>),
    /// The user gave the fact in reply to a question, and it counts as told.
    Replied,
    Supposed,
    /// The fact is a proviso. It has no premises: the engine watches the question that it depends
    /// on.
    Granted,
    /// The fact records frames that were created for this existential request.
    Made(FactId),
    /// A built-in inference gave the fact, by a declaration on `slot`. Premises that can be worked
    /// out from the conclusion are left out.
    BuiltIn {
        built_in: BuiltIn,
        slot: SlotId,
        premises: [Option<FactId>; 2],
    },
    /// A rule concluded the fact in a way that a join could not find again. `bindings` holds the
    /// values of the rule's variables, and then those of its constants.
    Instance {
        rule: RuleNo,
        bindings: Box<[Val]>,
    },
    Clue {
        clue: ClueNo,
        premises: Box<[FactId]>,
    },
    /// The fact's opposite was supposed and refuted. The world of a supposition is dropped, so the
    /// derivation of its contradiction is copied here first.
    Refuted(Arc<Derivation>),
    Considered(Arc<Considered>),
}

/// How `consider` came to a fact: it follows from the declarations with `clues`, `rules` and
/// `premises`, and goes when any of those does.
#[derive(Clone, Debug)]
pub struct Considered {
    /// All the clues that the statement named, whether or not this fact needs them.
    pub named: Arc<[ClueKey]>,
    pub clues: Vec<ClueNo>,
    pub rules: Vec<Citation>,
    /// The known cells and the told facts that were used.
    pub premises: Vec<FactId>,
}

/// Names a clue in the wide sense. Unlike its number in the list, this outlasts other clues.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ClueKey {
    Formula(ClueNo),
    /// The facts that were told under this label.
    Facts(Arc<str>),
    Rule(RuleNo),
}

/// A proof that is stored whole, because the facts that it uses may no longer exist.
///
/// Invariant: premises come before the inference that uses them, and the last inference is the
/// result.
#[derive(Clone, Debug, Default)]
pub struct Derivation(pub Vec<Inference>);

/// One step of a `Derivation`. Its premises are positions of earlier steps.
#[derive(Clone, Debug)]
pub struct Inference {
    /// The fact that is concluded, or `None` for `false`.
    pub claim: Option<(RelId, Tuple)>,
    pub basis: Basis,
    pub premises: Vec<usize>,
}

/// What justifies an `Inference`.
#[derive(Clone, Debug)]
pub enum Basis {
    Told(Option<Arc<str>>),
    Replied,
    Supposed,
    /// The claim is a proviso, or gives the frames of a description. Its slot tells which.
    Granted,
    Rule(Citation),
    Clue(ClueNo),
    BuiltIn(BuiltIn, SlotId),
    Refuted,
    /// The inference has its own premises. Those in `Considered` may be of a world that is gone.
    Considered(Arc<Considered>),
    /// The claim is a fact of an enclosing world, whose own derivation is found later if needed.
    Earlier(FactId),
}

impl Basis {
    pub fn clues(&self) -> &[ClueNo] {
        match self {
            Self::Clue(clue) => std::slice::from_ref(clue),
            Self::Considered(considered) => &considered.clues,
            _ => &[],
        }
    }

    pub fn rules(&self) -> &[Citation] {
        match self {
            Self::Rule(rule) => std::slice::from_ref(rule),
            Self::Considered(considered) => &considered.rules,
            _ => &[],
        }
    }
}

/// A rule as a proof quotes it. The text is copied, because the rule itself may have been dropped
/// with the world in which it was stated.
#[derive(Clone, Debug)]
pub struct Citation {
    pub number: RuleNo,
    pub label: Option<Arc<str>>,
    pub text: Arc<str>,
    pub is_default: bool,
}

impl Citation {
    /// Returns the rule's label, or its text if it has none.
    pub fn title(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.text)
    }
}
