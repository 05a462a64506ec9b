//! Writes a puzzle as a `.kb` text.

use super::clue::{Clue, Link, Person, Position};
use super::dice::Dice;
use super::order::{LARGEST, Order};
use super::theme::{Attribute, Theme};
use crate::sorting::Sort;

const NUMBERS: [&str; LARGEST + 1] = ["No", "One", "Two", "Three", "Four", "Five", "Six"];

/// From how many ends a clue about the places of two people is stated.
#[derive(Clone, Copy)]
pub enum Ends {
    One,
    /// The clue then propagates as far as the sketch takes it.
    Both,
}

/// A theme, with the values that this puzzle takes from it.
struct Cast<'a> {
    theme: &'a Theme,
    places: usize,
    ends: Ends,
    attributes: Vec<(&'a Attribute, Vec<&'a str>)>,
}

pub fn write(
    Order { size, depth, seed }: Order,
    theme: &Theme,
    clues: &[Clue],
    ends: Ends,
    dice: &mut Dice,
) -> String {
    let attributes = theme.attributes[..size.attributes].iter().map(|attribute| {
        let mut values = dice.shuffled(attribute.values.split(' '));
        values.truncate(size.places);
        values.arrange();
        (attribute, values)
    });
    let cast = Cast { theme, places: size.places, ends, attributes: attributes.collect() };
    let heading = format!(
        "% {}: made by `meno puzzle --size {size} --depth {depth} --seed {seed}`\n",
        theme.title
    );
    let clues = clues
        .iter()
        .map(|&it| format!("clue \"{}\":\n  {}.\n", capital(&cast.words(it)), cast.formula(it)));
    [heading, cast.story(), cast.declarations(), cast.phrases(), clues.collect()].join("\n")
}

fn fill(pattern: &str, value: impl ToString) -> String {
    pattern.replace("{}", &value.to_string())
}

fn capital(sentence: &str) -> String {
    let mut letters = sentence.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

fn listed(items: &[&str]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

impl Cast<'_> {
    fn story(&self) -> String {
        let Theme { opening, place, .. } = self.theme;
        let kinds = self
            .attributes
            .iter()
            .map(|(it, values)| format!("{}: {}.", capital(it.set), listed(values)));
        let opening = format!(
            "{} {opening} Each has one thing from each list, and no two share one.",
            NUMBERS[self.places]
        );
        let lines = [opening]
            .into_iter()
            .chain(kinds)
            .chain([format!("Who has which {place}, and what goes with it?")]);
        lines.map(|line| format!("say \"{line}\".\n")).collect()
    }

    fn declarations(&self) -> String {
        let place = self.theme.place;
        let all = || self.attributes.iter();
        let sets =
            all().map(|(it, values)| format!("set {} = {{{}}}.\n", it.set, values.join(", ")));
        let slots =
            all().map(|(it, _)| format!("slot {}({place}s, {}): one_to_one.\n", it.slot, it.set));
        [format!("set {place}s = {{1..{}}}.\n", self.places)]
            .into_iter()
            .chain(sets)
            .chain(slots)
            .collect()
    }

    fn phrases(&self) -> String {
        let phrase = |(at, (attribute, _)): (usize, &(&Attribute, _))| {
            let [yes, no] = if at == 0 {
                self.theme.is_at.map(|it| format!("{{?v}} {}", fill(it, "{?p}")))
            } else {
                attribute
                    .has
                    .map(|it| format!("{} {}", fill(self.theme.occupant, "{?p}"), fill(it, "{?v}")))
            };
            format!("phrase {}(?p, ?v): \"{yes}\"\n  else \"{no}\".\n", attribute.slot)
        };
        self.attributes.iter().enumerate().map(phrase).collect()
    }

    fn part(&self, person: Person) -> (&Attribute, &str) {
        let (attribute, values) = &self.attributes[person.attribute];
        (attribute, values[person.value])
    }

    fn words(&self, clue: Clue) -> String {
        let theme = self.theme;
        let who = |person| fill(self.part(person).0.who, self.part(person).1);
        match clue {
            Clue::Placed(one, Position::At(place)) => {
                format!("{} {}", who(one), fill(theme.is_at[0], place + 1))
            }
            Clue::Placed(one, Position::NotAt(place)) => {
                format!("{} {}", who(one), fill(theme.is_at[1], place + 1))
            }
            Clue::Placed(one, Position::AtAnEnd) => format!("{} {}", who(one), theme.at_an_end),
            Clue::Linked(one, link, other) => {
                let (attribute, value) = self.part(other);
                let one = who(one);
                let other = who(other);
                match link {
                    Link::Same => format!("{one} {}", fill(attribute.has[0], value)),
                    Link::Different => format!("{one} {}", fill(attribute.has[1], value)),
                    Link::JustBefore => format!("{one} {} {other}", theme.just_before),
                    Link::Before => format!("{one} {} {other}", theme.before),
                    Link::Beside => format!("{one} {} {other}", theme.beside),
                    Link::OneBetween => {
                        format!("there is exactly one {} between {one} and {other}", theme.place)
                    }
                }
            }
        }
    }

    fn formula(&self, clue: Clue) -> String {
        let at = |person, place: &str| {
            format!("{}({place}, {})", self.part(person).0.slot, self.part(person).1)
        };
        let at_number = |person, place: usize| at(person, &place.to_string());
        let set = format!("{}s", self.theme.place);
        let (one, link, other) = match clue {
            Clue::Placed(one, Position::At(place)) => return at_number(one, place + 1),
            Clue::Placed(one, Position::NotAt(place)) => {
                return format!("not {}", at_number(one, place + 1));
            }
            Clue::Placed(one, Position::AtAnEnd) => {
                return format!(
                    "forall ?p in {set}: {} => ?p = 1 or ?p = {}",
                    at(one, "?p"),
                    self.places
                );
            }
            Clue::Linked(one, link, other) => (one, link, other),
        };
        let [first, second] = [one, other].map(|it| at(it, "?p"));
        let state = |[ahead, back]: [String; 2]| match self.ends {
            Ends::One => format!("{first} => {ahead}"),
            Ends::Both => format!("({first} => {ahead})\n    and ({second} => {back})"),
        };
        let apart =
            |by| {
                state([other, one].map(|it| {
                    ["-", "+"].map(|sign| at(it, &format!("?p {sign} {by}"))).join(" or ")
                }))
            };
        let body = match link {
            Link::Same => format!("{first} <=> {second}"),
            Link::Different => format!("{first} => not {second}"),
            Link::JustBefore => {
                // Nobody is in place 0, so the second person is not in place 1.
                let next = at(other, "?p + 1");
                return format!("forall ?p in {{0..{}}}: {first} <=> {next}", self.places);
            }
            Link::Before => state([(other, ">"), (one, "<")].map(|(it, side)| {
                format!("exists ?q in {set}: ?q {side} ?p and {}", at(it, "?q"))
            })),
            Link::Beside => apart(1),
            Link::OneBetween => apart(2),
        };
        format!("forall ?p in {set}: {body}")
    }
}
