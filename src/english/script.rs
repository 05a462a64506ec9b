//! Writes the `.kb` text of a puzzle.
//!
//! Each slot leads from one list, the *key*, to another. Its inverse gives the key of a member, so
//! that any clue can be said by comparing keys.

use std::fmt::Write;

use super::category::{Category, Thing};
use super::choice::{Choice, Table};
use super::layout::Layout;
use super::meaning::{Candidate, Gap, Meaning, Relation, label};
use super::{Clue, Sense};
use crate::sorting::Sort;
use crate::syntax::{COMMANDS, InQuotes, Quoted, is_word};

/// Names that a list's set or slot must not have.
const RESERVED: [&str; 14] = [
    "isa",
    "member",
    "same",
    "subset",
    "disjoint",
    "not",
    "of",
    "in",
    "and",
    "or",
    "the",
    "some",
    "every",
    "different",
];

struct Names {
    set: String,
    slot: String,
    inverse: String,
    /// The members as the language writes them.
    members: Vec<String>,
}

pub struct Writer<'a> {
    layout: &'a Layout,
    categories: &'a [Category],
    candidates: &'a [&'a [Candidate]],
    key: usize,
    names: Vec<Names>,
}

/// Makes a name of some words.
fn identifier(text: &str) -> String {
    let spelled = text.replace('$', "dollars").replace('%', "percent").to_lowercase();
    let parts = spelled.split(|it: char| !it.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
    Some(parts.collect::<Vec<_>>().join("_")).filter(|it| is_word(it)).unwrap_or("list".into())
}

fn plural(word: &str) -> String {
    match word.strip_suffix('y') {
        Some(stem) if !stem.ends_with(['a', 'e', 'o', 'u']) => format!("{stem}ies"),
        _ if ["ch", "sh", "x", "z"].iter().any(|it| word.ends_with(it)) => format!("{word}es"),
        _ => format!("{word}s"),
    }
}

fn singular(name: &str) -> String {
    let ending = ["sses", "shes", "ches", "xes"].iter().any(|it| name.ends_with(it));
    match (name.strip_suffix("ies"), name.strip_suffix('s')) {
        _ if name == "children" => "child".into(),
        (Some(stem), _)
            if !["spec", "ser", "mov", "calor", "smooth", "cook"]
                .iter()
                .any(|it| stem.ends_with(it)) =>
        {
            format!("{stem}y")
        }
        _ if ending => name[..name.len() - 2].into(),
        (_, Some(stem))
            if stem.len() > 2 && !stem.ends_with(['s', 'u']) && !name.ends_with("species") =>
        {
            stem.into()
        }
        _ => name.into(),
    }
}

fn integer(text: &str) -> Option<i128> {
    text.parse::<i32>().ok().filter(|it| it.to_string() == text).map(Into::into)
}

impl<'a> Writer<'a> {
    pub fn new(
        layout: &'a Layout,
        categories: &'a [Category],
        candidates: &'a [&'a [Candidate]],
    ) -> Self {
        let compared: Vec<_> = candidates
            .iter()
            .filter_map(|it| it.first())
            .flat_map(|it| it.meaning.relations())
            .collect();
        let uses = |at: &usize| compared.iter().filter(|it| it.category == *at).count();
        let key = (0..categories.len()).rev().max_by_key(uses).unwrap_or(0);

        // A set is a frame as its members are, so it must not have the name of one.
        let mut taken: Vec<_> = categories.iter().flat_map(Category::spellings).collect();
        taken.extend(RESERVED.iter().chain(COMMANDS).map(|&it| it.into()));
        let mut fresh = |mut name: String, ending: &str| {
            while taken.contains(&name) {
                name += ending;
            }
            taken.push(name.clone());
            name
        };
        let titles: Vec<_> = categories.iter().map(|it| identifier(&it.title)).collect();
        let named = |(list, title): (&Category, &String)| {
            let one = singular(title);
            let many = if one == *title && !title.ends_with('s') && !title.contains('_') {
                plural(title)
            } else {
                title.clone()
            };
            let member = |it: &String| {
                if integer(it).is_some() { it.clone() } else { Quoted(it).to_string() }
            };
            Names {
                set: fresh(many, "_list"),
                inverse: fresh(format!("{one}_{}", singular(&titles[key])), "_2"),
                slot: fresh(one, "_is"),
                members: list.spellings().iter().map(member).collect(),
            }
        };
        let names = categories.iter().zip(&titles).map(named).collect();
        Self { layout, categories, candidates, key, names }
    }

    fn others(&self) -> impl Iterator<Item = (usize, &Names)> {
        self.names.iter().enumerate().filter(|it| it.0 != self.key)
    }

    /// Puts the rows and the columns of a solution in the order of the lists.
    pub fn table(&self, mut rows: Table) -> Table {
        let keys = &self.categories[self.key].members;
        rows.arrange_by_key(|row| keys.iter().position(|it| it.spelling == row[0]));
        rows.iter_mut().for_each(|row| row[..=self.key].rotate_left(1));
        rows
    }

    /// Writes the statements alone, for a trial. Each clue is an axiom with its number as its label.
    /// Unlike a `clue`, an axiom is taken even if it is false, so `check` can name all that conflict.
    pub fn statements(&self, choice: &Choice) -> String {
        let mut out = self.declarations() + &self.phrases() + &self.tables(choice);
        for (meaning, number) in self.meanings(choice).zip(1..) {
            out.extend(meaning.map(|it| format!("axiom \"{number}\": {}.\n", self.formula(it))));
        }
        out
    }

    pub fn script(&self, choice: &Choice, clues: &[Clue]) -> String {
        let mut out = String::from(
            "% A logic grid puzzle, read from English by `meno read`.\n% `meno tutor --staircase FILE` teaches it.\n\n",
        );
        self.layout.story.iter().for_each(|it| _ = writeln!(out, "say {}.", InQuotes(it)));
        out.extend((!self.layout.story.is_empty()).then_some("\n"));
        out.extend([self.declarations(), "\n".into(), self.phrases(), self.tables(choice)]);
        for (Clue { text, sense, .. }, meaning) in clues.iter().zip(self.meanings(choice)) {
            // A comment ends with its line, and the texts have no line ends.
            let (label, why) = (InQuotes(text), comment(sense));
            let _ = match meaning {
                Some(meaning) => {
                    writeln!(out, "\n{why}clue {label}:\n  {}.", self.formula(meaning))
                }
                None => writeln!(out, "\n{why}% clue {label}:\n%   ..."),
            };
        }
        out
    }

    fn meanings(&self, choice: &Choice) -> impl Iterator<Item = Option<&'a Meaning>> {
        self.candidates.iter().zip(choice).map(|(all, at)| Some(&all[(*at)?].meaning))
    }

    fn declarations(&self) -> String {
        let mut out = String::new();
        self.names
            .iter()
            .for_each(|it| _ = writeln!(out, "set {} = {{{}}}.", it.set, it.members.join(", ")));
        let (key, example) = (&self.names[self.key], self.others().next().map(|it| it.1));
        if let Some(Names { inverse, members, .. }) = example {
            let _ = writeln!(
                out,
                "\n% `{inverse} of {}` is the one of the {} that goes with {0}.",
                members[0], key.set
            );
        }
        for (_, Names { set, slot, inverse, .. }) in self.others() {
            let _ =
                writeln!(out, "slot {slot}({}, {set}): one_to_one, inverse {inverse}.", key.set);
        }
        out
    }

    fn phrases(&self) -> String {
        let key = label(self.categories, self.key, "{?k}");
        let phrase = |(at, Names { slot, .. }): (usize, &Names)| {
            let value = label(self.categories, at, "{?v}");
            let [yes, no] =
                ["goes", "does not go"].map(|verb| format!("{value} {verb} with {key}"));
            format!("phrase {slot}(?k, ?v): {}\n  else {}.\n", InQuotes(&yes), InQuotes(&no))
        };
        self.others().map(phrase).collect()
    }

    /// Writes out each relation that arithmetic on the members cannot give.
    fn tables(&self, choice: &Choice) -> String {
        let (mut out, mut written) = (String::new(), Vec::new());
        let relations = self.meanings(choice).flatten().flat_map(Meaning::relations);
        for relation in relations.filter(|it| self.offset(it).is_none()) {
            let (name, members) =
                (self.table_name(relation), &self.names[relation.category].members);
            if !written.contains(&name) {
                let fact =
                    |&(a, b): &(usize, usize)| format!("{name}({}, {})", members[a], members[b]);
                let pairs: Vec<_> = relation.pairs().collect();
                let lines =
                    pairs.chunks(3).map(|it| it.iter().map(fact).collect::<Vec<_>>().join(", "));
                let facts: Vec<_> = lines.collect();
                let _ = writeln!(out, "\nslot {name}(_, _): complete.\n{}.", facts.join(",\n"));
                written.push(name);
            }
        }
        out
    }

    fn table_name(&self, relation: &Relation) -> String {
        let words =
            relation.in_words(self.categories).replace("exactly ", "").replace("somewhere ", "");
        identifier(&format!("{} {words}", self.names[relation.category].slot))
    }

    /// Returns the gap in the members' own numbers, if they are whole numbers in the relation's order.
    fn offset(&self, relation: &Relation) -> Option<(&'static str, i128)> {
        let numbers = self.names[relation.category]
            .members
            .iter()
            .map(|it| integer(it))
            .collect::<Option<Vec<_>>>()?;
        let differences: Vec<_> =
            relation.pairs().map(|(a, b)| (numbers[a] - numbers[b]).abs()).collect();
        let (sign, amount) = match relation.gap {
            Gap::Any => (">", 0),
            Gap::Exactly(_) => ("=", *differences.first()?),
            Gap::AtLeast(_) => (">=", *differences.iter().min()?),
            Gap::AtMost(_) => return None,
        };
        let gap = if sign == ">" {
            Gap::Any
        } else if sign == "=" {
            Gap::Exactly(amount.into())
        } else {
            Gap::AtLeast(amount.into())
        };
        let own = Relation {
            values: numbers.into_iter().map(Into::into).collect(),
            gap,
            ..relation.clone()
        };
        own.pairs().eq(relation.pairs()).then_some((sign, amount))
    }

    /// Writes the member of a list that goes with a thing.
    fn term(&self, Thing { category, member }: Thing, list: usize) -> String {
        let own = &self.names[category];
        match (category == list || category == self.key, list == self.key || list == category) {
            (true, true) => own.members[member].clone(),
            (true, false) => format!("{} of {}", self.names[list].slot, own.members[member]),
            (false, true) => format!("{} of {}", own.inverse, own.members[member]),
            (false, false) => {
                format!("{} of {} of {}", self.names[list].slot, own.inverse, own.members[member])
            }
        }
    }

    fn same(&self, a: Thing, b: Thing, holds: bool) -> String {
        let (a, b) = if b.category == self.key { (b, a) } else { (a, b) };
        let [first, second] = [a, b].map(|it| self.term(it, self.key));
        if a.category != self.key || b.category == self.key {
            return format!("{first} {} {second}", if holds { "=" } else { "!=" });
        }
        let Names { slot, members, .. } = &self.names[b.category];
        format!("{}{slot}({first}, {})", if holds { "" } else { "not " }, members[b.member])
    }

    fn formula(&self, meaning: &Meaning) -> String {
        let inner = |it: &Meaning| match (it, self.formula(it)) {
            (Meaning::Same(..) | Meaning::Differ(_) | Meaning::Not(_), text) => text,
            (Meaning::Related(relation, ..), text) if !relation.is_symmetric => text,
            (_, text) => format!("({text})"),
        };
        let joined =
            |parts: &[Meaning], word| parts.iter().map(inner).collect::<Vec<_>>().join(word);
        match meaning {
            Meaning::Same(a, b) => self.same(*a, *b, true),
            Meaning::Differ(things) if let [a, b] = things[..] => self.same(a, b, false),
            Meaning::Differ(things) => {
                format!(
                    "different{{{}}}",
                    things.iter().map(|&it| self.term(it, self.key)).collect::<Vec<_>>().join(", ")
                )
            }
            Meaning::Related(relation, a, b) => {
                let [a, b] = [a, b].map(|&it| self.term(it, relation.category));
                let above = |a, b| match self.offset(relation) {
                    Some((sign, 0)) => format!("{a} {sign} {b}"),
                    Some((sign, amount)) => format!("{a} {sign} {b} + {amount}"),
                    None => format!("{}({a}, {b})", self.table_name(relation)),
                };
                match relation.is_symmetric && self.offset(relation).is_some() {
                    true => format!("{} or {}", above(&a, &b), above(&b, &a)),
                    false => above(&a, &b),
                }
            }
            Meaning::Not(denied) if let Meaning::Same(a, b) = **denied => self.same(a, b, false),
            Meaning::Not(denied) => format!("not ({})", self.formula(denied)),
            Meaning::All(parts) => joined(parts, " and "),
            Meaning::Any(parts) => joined(parts, "\n  or "),
            Meaning::JustOne(parts) => {
                format!("{} <=> {}", inner(&parts[0]), inner(&parts[1].clone().negated()))
            }
        }
    }
}

fn comment(sense: &Sense) -> String {
    match sense {
        Sense::Read { note, .. } => note.iter().map(|it| format!("% {it}\n")).collect(),
        Sense::Ambiguous(meanings) => {
            format!("% To fill in. It may mean: {}.\n", meanings.join("; or: "))
        }
        Sense::Unread(remark) => format!("% To fill in: {}.\n", remark.message),
    }
}
