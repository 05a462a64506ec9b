//! `clue`, `clues`, `retract clue`, `check`, `models` and `grid`.

use super::axioms::cite_sentence;
use super::base::Turn;
use super::deciding::{cite, needed, refusal};
use super::decision::Needed;
use super::failure::Failure;
use super::inspect::{RULES_SHOWN, cut};
use super::report::Topic;
use super::socratic::{Grid, Socratic, Solutions};
use super::statements::Executed;
use super::{Change, KnowledgeBase, Outcome};
use crate::compile;
use crate::decide::Theory;
use crate::engine::Engine;
use crate::explain::Namer;
use crate::socratic::{PuzzleSlot, cells};
use crate::store::Undo;
use crate::syntax::ast::{self, Name};
use crate::syntax::{Code, Quoted, Remark, nearest};

const CELLS_SHOWN: usize = 24;
const MODELS: u64 = 3;
const MOST_MODELS: u64 = 10_000;

/// `values` has the cells of all the slots, in order.
fn grids_of(engine: &Engine, slots: &[PuzzleSlot], values: impl IntoIterator<Item = Option<bool>>) -> Vec<Grid> {
    let (namer, mut values) = (Namer(engine), values.into_iter());
    let grid = |PuzzleSlot { slot, sets }: &PuzzleSlot| Grid {
        slot: Quoted(engine.words.slot_name(*slot)).to_string(),
        sets: sets
            .iter()
            .map(|(name, set)| (namer.value(*name), set.members().iter().map(|&it| namer.value(it)).collect()))
            .collect(),
        cells: values.by_ref().take(sets.iter().map(|(_, set)| set.members().len()).product()).collect(),
    };
    slots.iter().map(grid).collect()
}

impl KnowledgeBase {
    pub(super) fn clue(&mut self, written: &ast::Sentence<'_>, turn: &mut Turn<'_>) -> Result<bool, Failure> {
        let (sentence, mut unknown_names) = compile::lower_sentence(&mut self.engine.compiler(), written)?;
        // A set that is not there is an error, which says more.
        let sets = sentence.formula.sets();
        unknown_names
            .retain(|(word, _)| !matches!(word, crate::compile::UnknownName::Frame(frame) if sets.contains(frame)));
        self.warn_of(&unknown_names, turn);
        Ok(self.engine.add_clue(sentence)?)
    }

    pub(super) fn clues(&self) -> Outcome {
        let clues = self.engine.world().clues.in_force();
        Outcome::report(Topic::Clues(cut(clues, RULES_SHOWN, |(_, it)| cite_sentence("clue", it))))
    }

    pub(super) fn retract_clue(&mut self, label: &Name<'_>) -> Executed {
        let labelled =
            || self.engine.world().clues.in_force().filter_map(|(clue, it)| Some((clue, it.label.as_deref()?)));
        let clues: Vec<_> = labelled().filter(|(_, its)| *its == label.text).map(|(clue, _)| clue).collect();
        if clues.is_empty() {
            let help = match nearest(&label.text, labelled().map(|(_, its)| its)) {
                Some(near) => format!("did you mean \"{near}\"?"),
                None => "`clues.` lists them; one without a label is taken back by `undo`".into(),
            };
            return Err(Remark::new("no clue has this label")
                .at(label.span, "")
                .help(help)
                .error(Code::NotTold)
                .into());
        }
        self.engine.retract_clues(&clues)?;
        let withdrawn = self.recheck(true, true)?.len();
        Ok(Outcome::done(Change::RetractedClues { count: clues.len(), withdrawn }))
    }

    /// Those named, or else all. `otherwise` is a further help for where there are none.
    pub(super) fn puzzle_slots(&self, names: &[Name<'_>], otherwise: &str) -> Result<Vec<PuzzleSlot>, Failure> {
        const HELP: &str =
            "a puzzle slot is declared over closed sets: `set people = {...}.`, then `slot knight(people).`";
        let (words, all) = (&self.engine.words, PuzzleSlot::all(&self.engine));
        if all.is_empty() && names.is_empty() && !otherwise.is_empty() {
            return Err(Remark::new("there is no puzzle here")
                .help(HELP)
                .help(otherwise)
                .error(Code::Unsupported)
                .into());
        }
        let named = |name: &Name<'_>| {
            all.iter().find(|it| words.slot_name(it.slot) == name.text).cloned().ok_or_else(|| {
                let near = nearest(&name.text, all.iter().map(|it| words.slot_name(it.slot)));
                let help = near.map_or(HELP.into(), |near| format!("did you mean `{}`?", Quoted(near)));
                Remark::new(format!("`{name}` is not a puzzle slot"))
                    .at(name.span, "")
                    .help(help)
                    .error(Code::Unsupported)
                    .into()
            })
        };
        if names.is_empty() { Ok(all) } else { names.iter().map(named).collect() }
    }

    /// It leaves no word behind.
    fn with_theory<T>(&mut self, work: impl FnOnce(&mut Theory<'_>) -> Result<T, Failure>) -> Result<T, Failure> {
        let (words, assumed) = (self.engine.words.mark(), self.assumed());
        let result = work(&mut Theory::read(&mut self.engine, &assumed, &[]));
        self.engine.words.rollback(words);
        result
    }

    /// For a knowledge base that has no model.
    pub(super) fn conflict(&mut self, with_axioms: bool) -> Result<Needed, Failure> {
        self.with_theory(|theory| Ok(needed(theory, theory.conflict(with_axioms)?)))
    }

    pub(super) fn check(&mut self, names: &[Name<'_>]) -> Executed {
        let cells = cells(&self.engine, &self.puzzle_slots(names, "")?)?;
        let checked = self.with_theory(|theory| {
            let Some(census) = theory.census(&cells).map_err(|it| refusal(theory, it))? else { return Ok(None) };
            let open =
                cut(census.open.into_iter(), CELLS_SHOWN, |at| Namer(theory.engine).fact(cells[at].0, &cells[at].1));
            let solutions = match open.shown.is_empty() {
                true if cells.is_empty() => Solutions::NoPuzzle,
                true => Solutions::One,
                false => Solutions::Several(open),
            };
            Ok(Some(Socratic::Checked(
                solutions,
                census.spare.map(|it| cut(it.into_iter(), RULES_SHOWN, |at| cite(theory, at))),
            )))
        })?;
        let checked = match checked {
            Some(checked) => checked,
            None => Socratic::Checked(Solutions::None(self.conflict(true)?), None),
        };
        Ok(Outcome::report(Topic::Socratic(checked)))
    }

    pub(super) fn models(&mut self, most: Option<u64>) -> Executed {
        if most > Some(MOST_MODELS) {
            let remark = Remark::new(format!("`models` shows at most {MOST_MODELS}"))
                .help("`check.` says where solutions differ");
            return Err(remark.error(Code::Limit).into());
        }
        let slots = self.puzzle_slots(&[], "`decide` shows a model in which a formula is false")?;
        let (cells, most) = (cells(&self.engine, &slots)?, most.unwrap_or(MODELS) as usize);
        let (found, has_more) =
            self.with_theory(|theory| theory.fillings(&cells, most).map_err(|it| refusal(theory, it)))?;
        let models = found.into_iter().map(|values| grids_of(&self.engine, &slots, values.into_iter().map(Some)));
        Ok(Outcome::report(Topic::Socratic(Socratic::Models(models.collect(), has_more))))
    }

    /// What is known now; no rule is run.
    pub(super) fn grids(&mut self, slots: &[PuzzleSlot]) -> Result<Vec<Grid>, Failure> {
        let (mark, mut values) = (self.engine.mark(), Vec::new());
        let is_contradictory = self.assumptions.last().is_some_and(|open| open.clash.is_some());
        for (rel, tuple) in cells(&self.engine, slots)? {
            if !is_contradictory {
                self.engine.materialise(rel.opposite(), &tuple)?;
            }
            values.push(self.engine.clue_reading(rel, &tuple).map(|(value, _)| value));
        }
        self.engine.rollback(mark);
        Ok(grids_of(&self.engine, slots, values))
    }

    pub(super) fn grid(&mut self, name: Option<&Name<'_>>) -> Executed {
        let slots = self
            .puzzle_slots(name.map_or(&[], std::slice::from_ref), "`show FRAME.` lists what is known of one frame")?;
        Ok(Outcome::report(Topic::Socratic(Socratic::Grids(self.grids(&slots)?))))
    }
}
