//! `import` and `export` of Turtle and N-Triples, and `rdf`, which says what term a name stands for.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use super::base::Turn;
use super::failure::Failure;
use super::statements::Executed;
use super::{Change, Error, Imported, KnowledgeBase, Outcome, Source};
use crate::formats::rdf::{self, Called, Claim, Export, Graph, Meaning, Node, Predicate, Syntax, Tally, Trait, Unread};
use crate::store::{Batch, Label, Mention, RelId, SlotId, Val};
use crate::syntax::ast::{Name, Span};
use crate::syntax::{Code, Diagnostic, InQuotes, Quoted, Remark};

/// The most kinds, or names, that one note lists.
const LISTED: usize = 6;

/// `rules (2), clues (1)`
fn listed(counts: &[(String, usize)], most: usize) -> String {
    let rest: usize = counts.iter().skip(most).map(|(_, count)| count).sum();
    let shown = counts.iter().take(most).map(|(kind, count)| format!("{kind} ({count})"));
    shown.chain((rest > 0).then(|| format!("others ({rest})"))).collect::<Vec<_>>().join(", ")
}

fn notes(meaning: &Meaning, called: &Called) -> Vec<String> {
    let tallied = |tally: &Tally| Some(listed(&tally.counts(), LISTED)).filter(|list| !list.is_empty());
    let declared = meaning.traits.len() + meaning.closed_sets.len();
    let mut notes = Vec::from_iter((declared > 0).then(|| format!("Declarations made: {declared}.")));
    notes.extend(tallied(&meaning.inert).map(|list| format!("Kept as facts, but not reasoned with: {list}.")));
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

fn label(called: &Called, node: Node) -> Label<'_> {
    called.label(node).expect("every term of a fact or a declaration is named")
}

impl KnowledgeBase {
    pub(super) fn import_rdf(
        &mut self,
        file: &Name<'_>,
        bytes: Vec<u8>,
        turn: &mut Turn<'_>,
    ) -> Result<Imported, Failure> {
        let graph = self.read_graph(&turn.path_of(file), bytes)?;
        let meaning = rdf::meaning(&graph);
        let called = rdf::names(&self.engine, &graph, &meaning)?;
        // A declaration that fails has no place in the user's text but the import itself.
        let here = |failure| match failure {
            Failure::Refused(Diagnostic { code, remark }) => (*remark).at(file.span, "").error(code).into(),
            other => other,
        };
        let (mut text, declarations) = (String::new(), self.declarations(&meaning, &called));
        called.new.iter().for_each(|(name, term)| _ = writeln!(text, "rdf {} = {}.", Quoted(name), InQuotes(term)));
        self.engine.set_term_names(called.terms.clone());
        self.execute_text(&declarations).map_err(here)?;
        self.transcribe_setting();
        self.transcript.add_text(text + &declarations);
        let batch = self.batch(file, &graph, &meaning.claims, &called)?;
        let (read, facts, notes) = (graph.triples.len(), batch.len(), notes(&meaning, &called));
        drop((graph, meaning, called));
        let new = self.tell_batch(batch)?;
        Ok(Imported { name: file.text.as_ref().into(), read, unit: "triple", facts, new, concluded: 0, notes })
    }

    fn read_graph(&self, path: &Path, bytes: Vec<u8>) -> Result<Graph, Failure> {
        let source = Source::named(&path.display().to_string(), bytes).map_err(Failure::Placed)?;
        rdf::read(source.text(), &super::loading::identity(path), &self.engine).map_err(|unread| match unread {
            Unread::Halted(halt) => halt.into(),
            Unread::Refused(Diagnostic { code, remark }) => {
                Failure::Placed(Error { code, notice: Box::new(source.notice(*remark, Span::default())) })
            }
        })
    }

    /// As statements. A slot that is declared already keeps its sets.
    fn declarations(&self, meaning: &Meaning, called: &Called) -> String {
        let (words, mut text) = (&self.engine.words, String::new());
        for (set, members) in &meaning.closed_sets {
            let members: Vec<_> = members.iter().map(|&member| label(called, member).to_string()).collect();
            _ = writeln!(text, "set {} = {{{}}}.", label(called, *set), members.join(", "));
        }
        let mut slots = BTreeMap::<_, ([Option<Label<'_>>; 2], Vec<String>)>::new();
        for &(slot, said) in &meaning.traits {
            let slot = label(called, slot);
            let (sets, facets) = slots.entry(slot).or_default();
            match said {
                Trait::Is(facet) => facets.push(facet.into()),
                Trait::Inverse(other) => facets.push(format!("inverse {}", label(called, other))),
                Trait::Implies(other) => facets.push(format!("implies {}", label(called, other))),
                Trait::Set(side, set) => sets[side.place()] = Some(label(called, set)),
            }
        }
        for (slot, (sets, facets)) in slots {
            let known = slot.as_name().and_then(|name| words.find_slot(name)).filter(|&it| words.arity(it) == Some(2));
            let before = known.and_then(|known| self.engine.world().store.catalogue.slots.get(&known));
            let [frame, value] = [0, 1].map(|place| {
                let set = sets[place].or_else(|| Some(words.label(before?.set(place)?)));
                set.map_or("_".into(), |set| set.to_string())
            });
            let colon = if facets.is_empty() { "" } else { ": " };
            _ = writeln!(text, "slot {slot}({frame}, {value}){colon}{}.", facets.join(", "));
        }
        text
    }

    fn batch(&mut self, file: &Name<'_>, graph: &Graph, claims: &[Claim], called: &Called) -> Result<Batch, Failure> {
        let (engine, mut batch) = (&mut self.engine, Batch::new(&file.text));
        let mut frames: Vec<Option<Val>> = vec![None; graph.terms.len()];
        let mut slots: Vec<Option<SlotId>> = vec![None; graph.terms.len()];
        for claim in claims {
            let slot = match claim.slot {
                Predicate::BuiltIn(slot) => slot,
                Predicate::Named(node) if let Some(slot) = slots[node.index()] => slot,
                Predicate::Named(node) => {
                    let name = Name { text: label(called, node).as_name().unwrap_or_default().into(), span: file.span };
                    *slots[node.index()].insert(engine.slot(&name, 2, Mention::Stated)?)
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

    /// False if it adds nothing.
    pub(super) fn name_term(&mut self, name: &Name<'_>, written: &Name<'_>) -> Result<bool, Failure> {
        let Some(term) = rdf::term(&written.text).map(|term| rdf::spelling(&term)) else {
            let remark = Remark::new("this is no absolute IRI, blank node or literal").at(written.span, "");
            let help = "write it as N-Triples does: `rdf Ann = \"<http://example.org/Ann>\".`";
            return Err(remark.help(help).error(Code::Syntax).into());
        };
        let catalogue = &self.engine.world().store.catalogue;
        let (message, span) = match (catalogue.terms.term(&name.text), catalogue.terms.name(&term)) {
            (None, None) => {
                self.engine.name_term(&name.text, &term);
                return Ok(true);
            }
            (Some(same), _) if **same == *term => return Ok(false),
            (Some(other), _) => (format!("`{}` stands for {other} already", Quoted(&name.text)), name.span),
            (_, Some(other)) => (format!("this term is called `{}` already", Quoted(other)), written.span),
        };
        let help = "a name has one term and a term one name: choose it before the import, or `undo` back to there";
        Err(Remark::new(message).at(span, "").help(help).error(Code::Contradiction).into())
    }

    pub(super) fn export_rdf(
        &mut self,
        file: &Name<'_>,
        syntax: Syntax,
        only: Option<RelId>,
        turn: &mut Turn<'_>,
    ) -> Executed {
        let export = Export::new(&self.engine, only);
        self.loads.dealings.write(file, turn, |out| export.write(syntax, out))?;
        let left_out = export.left_out.counts();
        if !left_out.is_empty() {
            let remark = Remark::new(format!("left out of the triples: {}", listed(&left_out, usize::MAX)));
            turn.warn(remark.help("`save` keeps everything"));
        }
        Ok(Outcome::done(Change::ExportedTriples {
            name: file.text.as_ref().into(),
            triples: export.triples(),
            left_out,
        }))
    }
}
