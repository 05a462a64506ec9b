//! Imports Turtle and N-Triples.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use super::batch::tell_batch;
use crate::engine::Engine;
use crate::formats::rdf::{
    self, Claim, Graph, GraphError, Meaning, Node, NodeNames, Predicate, SlotAxiom, Tally,
};
use crate::host::Host;
use crate::session::commands::declare;
use crate::session::context::Context;
use crate::session::failure::Failure;
use crate::session::libraries::uses_rdfs;
use crate::session::log::Log;
use crate::session::outcome::{Change, Imported, Outcome};
use crate::session::problem::Error;
use crate::session::source::Source;
use crate::store::{Batch, Label, Mention, SlotId, Val};
use crate::syntax::ast::{Name, Span, Statement};
use crate::syntax::{Diagnostic, InQuotes, Quoted};

/// The most kinds, or names, that one note lists.
const LISTED: usize = 6;

pub fn import(
    engine: &mut Engine,
    log: &mut Log,
    file: &Name<'_>,
    bytes: Vec<u8>,
    ctx: &mut Context<'_>,
) -> Result<Imported, Failure> {
    let graph = read_graph(engine, &**ctx.env.host(), &ctx.path_of(file), bytes)?;
    let mut meaning = rdf::meaning(&graph);
    if uses_rdfs(engine) {
        meaning.inert.remove("rdfs:domain");
        meaning.inert.remove("rdfs:range");
    }
    let called = rdf::names(engine, &graph, &meaning)?;
    // A declaration that fails has no place in the user's text but the import itself.
    let here = |failure| match failure {
        Failure::Refused(Diagnostic { code, remark }) => {
            (*remark).at(file.span, "").error(code).into()
        }
        other => other,
    };
    let mut text = String::new();
    let declarations = declarations(engine, &meaning, &called);
    called
        .new
        .iter()
        .for_each(|(name, term)| _ = writeln!(text, "rdf {} = {}.", Quoted(name), InQuotes(term)));
    engine.set_term_names(called.terms.clone());
    run_declarations(engine, &declarations, ctx).map_err(here)?;
    log.record_generated(engine, text + &declarations);
    let batch = batch(engine, file, &graph, &meaning.claims, &called)?;
    let read = graph.triples.len();
    let facts = batch.len();
    let notes = notes(&meaning, &called);
    drop((graph, meaning, called));
    let new = tell_batch(engine, log, batch)?;
    Ok(Imported {
        name: file.text.as_ref().into(),
        read,
        unit: "triple",
        facts,
        new,
        concluded: 0,
        notes,
    })
}

fn read_graph(
    engine: &Engine,
    host: &dyn Host,
    path: &Path,
    bytes: Vec<u8>,
) -> Result<Graph, Failure> {
    let source = Source::named(&path.display().to_string(), bytes).map_err(Failure::Placed)?;
    rdf::read(source.text(), &host.identity(path), engine).map_err(|unread| match unread {
        GraphError::Halted(halt) => halt.into(),
        GraphError::Refused(Diagnostic { code, remark }) => Failure::Placed(Error {
            code,
            notice: Box::new(source.notice(*remark, Span::default())),
        }),
    })
}

/// Writes what a graph declares as statements. A slot that is declared already keeps its sets.
fn declarations(engine: &Engine, meaning: &Meaning, called: &NodeNames) -> String {
    let words = &engine.words;
    let mut text = String::new();
    for (set, members) in &meaning.closed_sets {
        let members: Vec<_> =
            members.iter().map(|&member| label(called, member).to_string()).collect();
        _ = writeln!(text, "set {} = {{{}}}.", label(called, *set), members.join(", "));
    }
    let mut slots = BTreeMap::<_, ([Option<Label<'_>>; 2], Vec<String>)>::new();
    for &(slot, said) in &meaning.axioms {
        let slot = label(called, slot);
        let (sets, facets) = slots.entry(slot).or_default();
        match said {
            SlotAxiom::Is(facet) => facets.push(facet.into()),
            SlotAxiom::Inverse(other) => facets.push(format!("inverse {}", label(called, other))),
            SlotAxiom::Implies(other) => facets.push(format!("implies {}", label(called, other))),
            SlotAxiom::Set(side, set) => sets[side.place()] = Some(label(called, set)),
        }
    }
    for (slot, (sets, facets)) in slots {
        let known = slot
            .as_name()
            .and_then(|name| words.find_slot(name))
            .filter(|&it| words.arity(it) == Some(2));
        let before = known.and_then(|known| engine.world().store.catalogue.slots.get(&known));
        let [frame, value] = [0, 1].map(|place| {
            let set = sets[place].or_else(|| Some(words.label(before?.set(place)?)));
            set.map_or("_".into(), |set| set.to_string())
        });
        let colon = if facets.is_empty() { "" } else { ": " };
        _ = writeln!(text, "slot {slot}({frame}, {value}){colon}{}.", facets.join(", "));
    }
    text
}

/// Runs the statements that `declarations` wrote.
fn run_declarations(engine: &mut Engine, text: &str, ctx: &mut Context<'_>) -> Result<(), Failure> {
    let last = ctx.run_generated(text, |statement, _| {
        match statement {
            Statement::Set { name, members } => declare::set(engine, name, members)?,
            Statement::Slot { name, args, given, facets } => {
                declare::slot(engine, name, args, given, facets)?
            }
            other => unreachable!("`{other}` was written as a `set` or a `slot`"),
        };
        Ok(Outcome::done(Change::Setting))
    });
    last.map(drop)
}

/// Turns the claims of a graph into facts.
fn batch(
    engine: &mut Engine,
    file: &Name<'_>,
    graph: &Graph,
    claims: &[Claim],
    called: &NodeNames,
) -> Result<Batch, Failure> {
    let mut batch = Batch::new(&file.text);
    let mut frames: Vec<Option<Val>> = vec![None; graph.terms.len()];
    let mut slots: Vec<Option<SlotId>> = vec![None; graph.terms.len()];
    for claim in claims {
        let slot = match claim.slot {
            Predicate::BuiltIn(slot) => slot,
            Predicate::Named(node) if let Some(slot) = slots[node.index()] => slot,
            Predicate::Named(node) => {
                let name = Name {
                    text: label(called, node).as_name().unwrap_or_default().into(),
                    span: file.span,
                };
                *slots[node.index()].insert(engine.compiler().slot(&name, 2, Mention::Stated)?)
            }
        };
        let args = claim.args.map(|node| {
            *frames[node.index()].get_or_insert_with(|| match label(called, node) {
                Label::Name(name) => engine.words.name(name, Mention::Stated),
                Label::Number(number) => engine.words.number(number),
                Label::Term(_) => unreachable!("a node is called by a name or a number"),
            })
        });
        batch.push(slot.positive(), &args, claim.line);
    }
    Ok(batch)
}

/// Lists at most `most` kinds with their counts, as in `rules (2), clues (1)`.
pub fn listed(counts: &[(String, usize)], most: usize) -> String {
    let rest: usize = counts.iter().skip(most).map(|(_, count)| count).sum();
    let shown = counts.iter().take(most).map(|(kind, count)| format!("{kind} ({count})"));
    shown.chain((rest > 0).then(|| format!("others ({rest})"))).collect::<Vec<_>>().join(", ")
}

/// Says what the import declared, left out or renamed.
fn notes(meaning: &Meaning, called: &NodeNames) -> Vec<String> {
    let tallied =
        |tally: &Tally| Some(listed(&tally.counts(), LISTED)).filter(|list| !list.is_empty());
    let declared = meaning.axioms.len() + meaning.closed_sets.len();
    let mut notes =
        Vec::from_iter((declared > 0).then(|| format!("Declarations made: {declared}.")));
    notes.extend(
        tallied(&meaning.inert)
            .map(|list| format!("Kept as facts, but not reasoned with: {list}.")),
    );
    if let Some((list, line)) = tallied(&meaning.left_out).zip(meaning.first_left_out) {
        notes.push(format!("Left out, the first at line {line}: {list}."));
    }
    if !called.displaced.is_empty() {
        let short = called.displaced.iter().filter(|name| name.len() <= 40).take(LISTED);
        let mut names: Vec<_> = short.map(|name| Quoted(name).to_string()).collect();
        let rest = called.displaced.len() - names.len();
        names.extend((rest > 0).then(|| format!("others ({rest})")));
        notes.push(format!("Named apart, as their plain names are taken: {}.", names.join(", ")));
    }
    notes
}

fn label(called: &NodeNames, node: Node) -> Label<'_> {
    called.label(node).expect("every term of a fact or a declaration is named")
}
