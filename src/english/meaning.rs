//! What a clue says, as a value and in plain English.

use num_traits::{Signed, Zero};

use super::category::{Category, Thing};
use super::vocabulary::Kind;
use super::words::Amount;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gap {
    Any,
    Exactly(Amount),
    AtLeast(Amount),
    AtMost(Amount),
}

/// How far one member of an ordered list stands above another.
#[derive(Clone, Debug, PartialEq)]
pub struct Relation {
    pub category: usize,
    /// Each member's value, in the unit of the gap.
    pub values: Vec<Amount>,
    pub gap: Gap,
    /// Either may be the higher.
    pub is_symmetric: bool,
    /// The gap in words, such as "15 dollars". It is empty for any gap.
    pub words: String,
}

impl Relation {
    /// Lists the pairs of members between which it holds.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let all = 0..self.values.len();
        all.clone().flat_map(move |a| all.clone().map(move |b| (a, b))).filter(|&(a, b)| {
            let difference = self.values[a] - self.values[b];
            let gap = if self.is_symmetric { difference.abs() } else { difference };
            gap > Amount::zero()
                && match self.gap {
                    Gap::Any => true,
                    Gap::Exactly(amount) => gap == amount,
                    Gap::AtLeast(amount) => gap >= amount,
                    Gap::AtMost(amount) => gap <= amount,
                }
        })
    }

    /// Returns the words that stand between the two things, such as "exactly 2 months after".
    pub fn in_words(&self, categories: &[Category]) -> String {
        let side = match categories[self.category].kind() {
            _ if self.is_symmetric => "away from",
            Some(Kind::Time | Kind::Rank | Kind::Row) => "after",
            Some(Kind::Depth) => "deeper than",
            _ => "above",
        };
        match self.gap {
            Gap::Any => format!("somewhere {side}"),
            Gap::Exactly(_) => format!("exactly {} {side}", self.words),
            Gap::AtLeast(_) => format!("at least {} {side}", self.words),
            Gap::AtMost(_) => format!("at most {} {side}", self.words),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    /// One person has both.
    Same(Thing, Thing),
    /// No person has two of these.
    Differ(Vec<Thing>),
    Related(Relation, Thing, Thing),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
    /// One of the two holds, and the other does not.
    JustOne(Box<[Self; 2]>),
}

/// One reading of a clue. A reading of a higher cost is taken only if the puzzle needs it.
#[derive(Clone)]
pub struct Candidate {
    pub meaning: Meaning,
    pub cost: usize,
}

impl From<Meaning> for Candidate {
    fn from(meaning: Meaning) -> Self {
        Self { meaning, cost: 0 }
    }
}

impl Meaning {
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let flat = |it| if let Self::All(inner) = it { inner } else { vec![it] };
        let mut parts: Vec<_> = parts.into_iter().flat_map(flat).collect();
        if parts.len() == 1 { parts.remove(0) } else { Self::All(parts) }
    }

    /// Says that two people who differ are two others, in some order.
    pub fn paired([a, b]: [Thing; 2], [c, d]: [Thing; 2]) -> Self {
        let way = |c, d| Self::All(vec![Self::Same(a, c), Self::Same(b, d)]);
        let are_apart = a.category == b.category || c.category == d.category;
        let differ = (!are_apart).then(|| Self::Differ(vec![a, b]));
        Self::all(differ.into_iter().chain([Self::Any(vec![way(c, d), way(d, c)])]))
    }

    pub fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    /// Whether it is false by the lists alone, as "Ann is Bob" is. It has then been misread.
    pub fn is_absurd(&self) -> bool {
        match self {
            Self::Same(a, b) => a.category == b.category,
            Self::Related(_, a, b) => a == b,
            Self::Differ(things) => (1..things.len()).any(|at| things[..at].contains(&things[at])),
            Self::Not(inner) => matches!(**inner, Self::Same(a, b) if a == b),
            Self::All(parts) => parts.iter().any(Self::is_absurd),
            Self::Any(parts) => parts.iter().all(Self::is_absurd),
            Self::JustOne(parts) => parts.iter().all(Self::is_absurd),
        }
    }

    pub fn relations(&self) -> Vec<&Relation> {
        match self {
            Self::Same(..) | Self::Differ(_) => Vec::new(),
            Self::Related(relation, ..) => vec![relation],
            Self::Not(inner) => inner.relations(),
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::relations).collect(),
            Self::JustOne(parts) => parts.iter().flat_map(Self::relations).collect(),
        }
    }

    pub fn in_words(&self, categories: &[Category]) -> String {
        let name = |&it: &Thing| {
            label(categories, it.category, &categories[it.category].members[it.member].spelling)
        };
        let each =
            |parts: &[Self]| parts.iter().map(|it| it.in_words(categories)).collect::<Vec<_>>();
        let related = |relation: &Relation, a, verb, b| {
            let (title, words) =
                (&categories[relation.category].title, relation.in_words(categories));
            format!("in {title}, {} {verb} {words} {}", name(a), name(b))
        };
        match self {
            Self::Same(a, b) => format!("{} goes with {}", name(a), name(b)),
            Self::Differ(things) => {
                let names: Vec<_> = things.iter().map(name).collect();
                let (last, others) = names.split_last().expect("two or more differ");
                format!(
                    "{} and {last} are {}different",
                    others.join(", "),
                    if others.len() > 1 { "all " } else { "" }
                )
            }
            Self::Related(relation, a, b) => related(relation, a, "is", b),
            Self::Not(inner) => match &**inner {
                Self::Same(a, b) => format!("{} does not go with {}", name(a), name(b)),
                Self::Related(relation, a, b) => related(relation, a, "is not", b),
                other => format!("it is not so that {}", other.in_words(categories)),
            },
            Self::All(parts)
                if parts.iter().any(|it| matches!(it, Self::Any(_) | Self::JustOne(_))) =>
            {
                each(parts).join("; and ")
            }
            Self::All(parts) => each(parts).join(" and "),
            Self::Any(parts) => format!("either {}", each(parts).join(", or ")),
            Self::JustOne(parts) => {
                format!("either {}, but not both", each(&parts[..]).join(" or "))
            }
        }
    }
}

/// Adds the title of its list to a member, if the members of that list do not speak for themselves.
pub fn label(categories: &[Category], own: usize, member: &str) -> String {
    let Category { title, members, .. } = &categories[own];
    let others =
        || categories.iter().enumerate().filter(|it| it.0 != own).flat_map(|it| &it.1.members);
    let is_bare = members
        .iter()
        .all(|it| !it.spelling.contains(|it: char| !it.is_ascii_digit() && !",.-".contains(it)));
    match categories[own].kind() {
        Some(Kind::Row | Kind::Floor | Kind::Rank) if is_bare && !title.contains(' ') => {
            format!("{} {member}", title.trim_end_matches('s'))
        }
        _ if is_bare
            || members.iter().any(|it| others().any(|other| other.spelling == it.spelling)) =>
        {
            format!("{member} ({title})")
        }
        _ => member.into(),
    }
}
