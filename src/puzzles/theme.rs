//! The words of the stories. In a pattern, `{}` stands for a value.

use super::order::LARGEST;

pub struct Theme {
    pub title: &'static str,
    /// The words that follow the number of people.
    pub opening: &'static str,
    /// The word for one place. With an `s` it is the name of their set.
    pub place: &'static str,
    /// The word for whoever is in a place.
    pub occupant: &'static str,
    /// The words for being in a place, and for not being there.
    pub is_at: [&'static str; 2],
    pub at_an_end: &'static str,
    pub just_before: &'static str,
    pub before: &'static str,
    pub beside: &'static str,
    /// Invariant: the first attribute is `NAME`.
    pub attributes: [Attribute; LARGEST],
}

pub struct Attribute {
    pub slot: &'static str,
    pub set: &'static str,
    /// The pattern for whoever has a value.
    pub who: &'static str,
    /// The patterns for having a value, and for not having it.
    pub has: [&'static str; 2],
    /// The values in alphabetical order, with spaces between them.
    pub values: &'static str,
}

const fn attribute([slot, set, who, has, lacks, values]: [&'static str; 6]) -> Attribute {
    Attribute { slot, set, who, has: [has, lacks], values }
}

const NAME: Attribute = attribute([
    "name",
    "names",
    "{}",
    "is {}",
    "is not {}",
    "Ada Boris Chloe Dev Elif Femi Greta Hugo Ines Jun",
]);

#[rustfmt::skip]
pub const THEMES: &[Theme] = &[
    Theme {
        title: "Neighbours",
        opening: "neighbours live in a row of houses, one to a house, numbered from 1 on the left.",
        place: "house",
        occupant: "the owner of house {}",
        is_at: ["lives in house {}", "does not live in house {}"],
        at_an_end: "lives at one end of the row",
        just_before: "lives directly to the left of",
        before: "lives somewhere to the left of",
        beside: "lives next to",
        attributes: [
            NAME,
            attribute(["pet", "pets", "the {} owner", "keeps the {}", "does not keep the {}", "cat dog ferret goldfish parrot rabbit tortoise"]),
            attribute(["drink", "drinks", "the {} drinker", "drinks {}", "does not drink {}", "cider cocoa coffee lemonade milk tea water"]),
            attribute(["job", "jobs", "the {}", "is the {}", "is not the {}", "baker dentist florist judge nurse pilot tailor"]),
            attribute(["instrument", "instruments", "the {} player", "plays the {}", "does not play the {}", "banjo cello flute harp oboe piano tuba"]),
            attribute(["crop", "crops", "the neighbour who grows {}", "grows {}", "does not grow {}", "beans figs leeks pears plums roses tulips"]),
        ],
    },
    Theme {
        title: "Market day",
        opening: "traders have a row of market stalls, one each, numbered from 1 on the left.",
        place: "stall",
        occupant: "the trader at stall {}",
        is_at: ["has stall {}", "does not have stall {}"],
        at_an_end: "has a stall at one end of the row",
        just_before: "is directly to the left of",
        before: "is somewhere to the left of",
        beside: "is next to",
        attributes: [
            NAME,
            attribute(["sells", "wares", "the {} seller", "sells {}", "does not sell {}", "bread cheese fish fruit honey pottery soap"]),
            attribute(["awning", "colours", "the trader with the {} awning", "has the {} awning", "does not have the {} awning", "blue green orange purple red white yellow"]),
            attribute(["town", "towns", "the trader from {}", "comes from {}", "does not come from {}", "Bath Derby Ely Hull Leeds Truro York"]),
            attribute(["came_by", "vehicles", "the trader who came by {}", "came by {}", "did not come by {}", "barge bicycle bus cart tractor train van"]),
            attribute(["wears", "hats", "the trader in the {}", "wears the {}", "does not wear the {}", "beret boater bonnet bowler cap fedora trilby"]),
        ],
    },
    Theme {
        title: "The night train",
        opening: "passengers are on the night train, one to a carriage. The carriages are numbered from 1 at the front.",
        place: "carriage",
        occupant: "the passenger in carriage {}",
        is_at: ["is in carriage {}", "is not in carriage {}"],
        at_an_end: "is in the first carriage or the last",
        just_before: "is directly in front of",
        before: "is somewhere in front of",
        beside: "is one carriage away from",
        attributes: [
            NAME,
            attribute(["bound_for", "cities", "the passenger for {}", "is going to {}", "is not going to {}", "Basel Graz Lyon Milan Prague Turin Vienna"]),
            attribute(["job", "jobs", "the {}", "is the {}", "is not the {}", "actor banker chemist diplomat painter singer spy"]),
            attribute(["carries", "luggage", "the passenger with the {}", "has the {}", "does not have the {}", "basket birdcage briefcase hatbox rucksack trunk violin"]),
            attribute(["reads", "subjects", "the {} reader", "reads {}", "does not read {}", "biography fantasy history philosophy poetry romance science"]),
            attribute(["ordered", "suppers", "the passenger who ordered {}", "ordered {}", "did not order {}", "curry goulash noodles risotto salad soup trout"]),
        ],
    },
];
