//! The JSON form of the result of `valid`.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::render::validity::word;
use crate::textbook::{Counterexample, Validity};

#[derive(Serialize)]
pub struct Found<'a> {
    value: &'static str,
    countermodel: Option<Model<'a>>,
    gave_up: Option<String>,
}

#[derive(Serialize)]
struct Model<'a> {
    domain: &'a [String],
    aliases: BTreeMap<&'a str, &'a str>,
    letters: BTreeMap<&'a str, bool>,
    facts: &'a [String],
    sides: Vec<Part<'a>>,
}

#[derive(Serialize)]
struct Part<'a> {
    formula: &'a str,
    holds: bool,
    reason: &'a str,
}

impl<'a> Found<'a> {
    pub fn new(validity: &'a Validity) -> Self {
        let (countermodel, gave_up) = match validity {
            Validity::Valid => (None, None),
            Validity::Invalid(found) => (found.as_ref().map(model), None),
            Validity::Unknown(why) => (None, Some(why.to_string())),
        };
        Self { value: word(validity), countermodel, gave_up }
    }
}

fn model(Counterexample { situation, sides }: &Counterexample) -> Model<'_> {
    let sides =
        sides.iter().map(|it| Part { formula: &it.formula, holds: it.holds, reason: &it.reason });
    Model {
        domain: &situation.domain,
        aliases: situation.aliases.iter().map(|(name, thing)| (&**name, &**thing)).collect(),
        letters: situation.letters.iter().map(|(letter, holds)| (&**letter, *holds)).collect(),
        facts: &situation.facts,
        sides: sides.collect(),
    }
}
