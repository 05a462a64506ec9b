//! Picks one reading of each clue, by the puzzle's having just one solution.

use super::meaning::Candidate;
use super::script::Writer;

/// The most texts that are solved for one puzzle.
const MOST_TRIALS: usize = 48;

/// A row for each person or thing, with a cell for each list.
pub type Table = Vec<Vec<String>>;

/// Runs a `.kb` text. If that has just one solution, it gives a row for each frame, with
/// the frame and then its value in each slot.
pub type Solver<'s> = &'s mut dyn FnMut(&str) -> Option<Table>;

/// The position of each clue's reading among its candidates. A clue that is left out has none.
pub type Choice = Vec<Option<usize>>;

pub struct Verdict {
    pub chosen: Choice,
    /// For each clue, the readings that give different solutions.
    pub rivals: Vec<Vec<usize>>,
    pub table: Option<Table>,
}

/// Lists at most `most` choices whose readings cost this much more than the cheapest do.
fn choices(candidates: &[&[Candidate]], cost: usize, most: usize) -> Vec<Choice> {
    let mut found = vec![(Choice::new(), 0)];
    for (at, all) in candidates.iter().enumerate() {
        let extra = |it: &Candidate| it.cost - all[0].cost;
        let room: usize =
            candidates[at + 1..].iter().filter_map(|it| Some(it.last()?.cost - it[0].cost)).sum();
        let own: Vec<_> =
            all.iter().map(extra).enumerate().map(|(at, cost)| (Some(at), cost)).collect();
        let own = if own.is_empty() { vec![(None, 0)] } else { own };
        let longer = found.iter().flat_map(|(start, spent)| {
            own.iter().map(move |(it, more)| ([&start[..], &[*it]].concat(), spent + more))
        });
        found = longer.filter(|it| it.1 <= cost && it.1 + room >= cost).take(most).collect();
    }
    found.into_iter().map(|it| it.0).collect()
}

/// Tries the cheapest readings first. Readings of one cost must agree on the solution.
pub fn choose(candidates: &[&[Candidate]], writer: &Writer<'_>, solve: Solver<'_>) -> Verdict {
    let cheapest = |all: &&[Candidate]| {
        Vec::from_iter((0..all.len()).filter(|&at| all[at].cost == all[0].cost))
    };
    let ties: Vec<_> = candidates.iter().map(cheapest).collect();
    let mut rivals = vec![Vec::new(); candidates.len()];
    let mut left = MOST_TRIALS;
    // With a clue missing, that some reading gives one solution is no sign that it is the right one.
    let is_whole = candidates.iter().all(|it| !it.is_empty());
    for cost in 0..if is_whole { 3 } else { 1 } {
        let all = choices(candidates, cost, left + 1);
        let Some(rest) = left.checked_sub(all.len()) else { break };
        left = rest;
        let solved: Vec<_> = all
            .into_iter()
            .filter_map(|it| Some((writer.table(solve(&writer.statements(&it))?), it)))
            .collect();
        let Some((table, first)) = solved.first() else { continue };
        for (_, other) in solved.iter().filter(|it| it.0 != *table) {
            for at in (0..other.len()).filter(|&at| other[at] != first[at]) {
                rivals[at] = first[at].into_iter().chain(other[at]).collect();
            }
        }
        let is_settled = rivals.iter().all(Vec::is_empty);
        let chosen = first
            .iter()
            .zip(&rivals)
            .map(|(&it, rivals)| it.filter(|_| rivals.is_empty()))
            .collect();
        return Verdict { chosen, rivals, table: is_settled.then(|| table.clone()) };
    }
    let chosen =
        ties.iter().map(|it| if let [only] = it[..] { Some(only) } else { None }).collect();
    Verdict { chosen, rivals: ties, table: None }
}

/// Says what else a clue could have meant, if its reading was a choice.
pub fn note(
    all: &[Candidate],
    own: usize,
    is_solved: bool,
    in_words: impl Fn(&Candidate) -> String,
) -> Option<String> {
    let lists =
        |it: &Candidate| Vec::from_iter(it.meaning.relations().iter().map(|it| it.category));
    let is_rival = |it: &Candidate| it.cost <= all[own].cost || lists(it) != lists(&all[own]);
    let other = (0..all.len()).find(|&at| at != own && is_rival(&all[at]))?;
    let why = match all[other].cost <= all[own].cost && is_solved {
        true => "I chose the reading with which the puzzle has one solution.",
        false => "I chose the list that comes first.",
    };
    Some(format!("It could also mean that {}. {why}", in_words(&all[other])))
}
