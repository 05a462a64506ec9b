//! `decide`, and `why` after it.

use super::axioms::cite_sentence;
use super::base::Turn;
use super::decision::{Case, Cited, Decision, Finding, Needed, Ruling};
use super::failure::Failure;
use super::inspect::cut;
use super::questions::LastAnswer;
use super::report::Topic;
use super::statements::Executed;
use super::{Answers, KnowledgeBase, Outcome, Truth};
use crate::compile::{self, Query, UnknownNames};
use crate::decide::{
    Closure, Countermodel, Decided, Feature, Predicate, Reasons, Statement, Theory, Undecided, Verdict,
};
use crate::engine::Engine;
use crate::explain::Namer;
use crate::store::{Declaration, RelId, Undo, Val};
use crate::syntax::ast::{self, Formula, Literal, Quantifier};
use crate::syntax::{Code, Diagnostic, Ending, Quoted, Reader, Remark};

const FACTS_SHOWN: usize = 40;
const STATEMENTS_SHOWN: usize = 200;
const SUPPORTS_SHOWN: usize = 12;
const MEMBERS_SHOWN: usize = 20;

impl KnowledgeBase {
    pub(super) fn decide(&mut self, question: &Formula<'_>, turn: &mut Turn<'_>) -> Executed {
        let (finding, closure) = self.find(question, false, |base, unknown_names| base.warn_of(unknown_names, turn))?;
        self.warn_of_closure(closure, turn);
        self.last_decided = Some(question.to_string());
        self.note_answer(LastAnswer::Decision);
        Ok(Outcome::Decided(Decision(Box::new(finding))))
    }

    /// Decides the last question again, as the knowledge base is now.
    pub(super) fn explain_decision(&mut self) -> Executed {
        let text = self.last_decided.as_ref().map(|question| format!("decide {question}")).unwrap_or_default();
        let Some(Ok(ast::Statement::Decide(question))) =
            Reader::new(&text, Ending::Optional).next().map(|parsed| parsed.map(|it| it.statement))
        else {
            let remark = Remark::new("the last `decide` cannot be read again");
            return Err(remark.help("name a literal, as in `why parent(John, Mary).`").error(Code::Syntax).into());
        };
        let (finding, _) = self.find(&question, true, |_, _| {})?;
        Ok(Outcome::report(Topic::Grounds { question: question.to_string(), finding }))
    }

    /// For a literal that `ask` does not know. Once `decide` is in use, it may know better.
    pub(super) fn why_by_deciding(&mut self, literal: &Literal<'_>) -> Option<Outcome> {
        self.last_decided.as_ref().filter(|_| !self.forbids("decide"))?;
        let (finding, _) = self.find(&Formula::Literal(literal.clone()), true, |_, _| {}).ok()?;
        let is_settled = !matches!(finding.ruling, Ruling::Truth(Truth::Unknown));
        is_settled.then(|| Outcome::report(Topic::Grounds { question: literal.to_string(), finding }))
    }

    /// It leaves no word behind, not even the arity of a slot.
    fn find(
        &mut self,
        question: &Formula<'_>,
        explains: bool,
        notice: impl FnOnce(&mut Self, &UnknownNames),
    ) -> Result<(Finding, Closure), Failure> {
        let (words, assumed) = (self.engine.words.mark(), self.assumed());
        let found = compile::lower_query(&mut self.engine.compiler(), question).map_err(Failure::from).and_then(
            |(query, unknown_names)| {
                notice(self, &unknown_names);
                let mut theory = Theory::read(&mut self.engine, &assumed, &[&query]);
                let decided = theory.decide(&query).map_err(|undecided| match undecided {
                    // `ask` may have sent the user here for want of an access path.
                    Undecided::Unsupported(at, feature) if !query.free.is_empty() => {
                        let mut error = unsupported(&theory, at, feature);
                        error
                            .remark
                            .help
                            .push("for `ask`, bind a variable frame first, as with `member(SET, ?x)`".into());
                        error.into()
                    }
                    other => refusal(&theory, other),
                })?;
                Ok((finding(&theory, &decided, question, query, explains)?, decided.closure))
            },
        );
        self.engine.words.rollback(words);
        found
    }

    fn warn_of_closure(&self, closure: Closure, turn: &mut Turn<'_>) {
        let open = |more: usize| self.engine.world().axioms.nameless + more;
        turn.warn(match closure {
            Closure::Unneeded => return,
            Closure::Needed(more) => Remark::new("this answer holds only because the domain is closed over the names")
                .help(format!(
                    "`domain open {}.` adds individuals that have no name, and the answer changes",
                    open(more)
                )),
            Closure::Unchecked => Remark::new("this answer may hold only because the domain is closed over the names")
                .help(format!("that was too much work to check; try it after `domain open {}.`", open(1))),
        });
    }
}

pub(super) fn refusal(theory: &Theory<'_>, undecided: Undecided) -> Failure {
    match undecided {
        Undecided::Halted(halt) => halt.into(),
        Undecided::Unsupported(at, feature) => unsupported(theory, at, feature).into(),
    }
}

fn unsupported(theory: &Theory<'_>, at: usize, feature: Feature) -> Diagnostic {
    let (what, help) = match feature {
        Feature::Default => ("is a default", "state the exceptions in a rule or an axiom instead"),
        Feature::Description => ("comes of `some` or `the`", "say it with `exists` in an axiom instead"),
        Feature::Aggregate => ("has an aggregate", "count with `exactly`, `atleast` or `atmost` in an axiom instead"),
        Feature::Unless => ("has an `unless`", "declare the slot `complete`, and write `not` instead"),
        Feature::Term => (
            "has a compound term",
            "`ask` and `whynot` reason about terms, and `locality` says whether they miss anything",
        ),
        Feature::Arithmetic => ("computes a number", "state it as an axiom, with the numbers in a closed set"),
    };
    let Cited { label, text, .. } = cite(theory, at);
    let kind = if let Statement::Rule(_) = theory.statements[at] { "rule" } else { "fact" };
    Remark::new(format!("the answer could depend on the {kind} `{}`, which {what}", label.unwrap_or(text)))
        .help(format!("`decide` reads only first-order logic: use `ask`, or {help}"))
        .error(Code::Unsupported)
}

fn finding(
    theory: &Theory<'_>,
    decided: &Decided,
    question: &Formula<'_>,
    query: Query,
    explains: bool,
) -> Result<Finding, Failure> {
    let engine = theory.engine;
    let (ruling, has_reasons) = match &decided.verdict {
        Verdict::Yes => (Ruling::Truth(Truth::Yes), explains),
        Verdict::No => (Ruling::Truth(Truth::No), explains),
        Verdict::Unknown => (Ruling::Truth(Truth::Unknown), false),
        Verdict::Inconsistent => (Ruling::Inconsistent, true),
        Verdict::Answers(rows) => {
            let answers = Answers::sorted(engine, query.free, rows.iter().map(|row| &row[..]).collect())?;
            (Ruling::Answers(answers), explains && !rows.is_empty())
        }
    };
    let needed = has_reasons.then(|| theory.reasons(decided)).transpose()?.map(|reasons| needed(theory, reasons));
    let defined = decided.route.defined.iter().map(|&slot| Quoted(engine.words.slot_name(slot)).to_string()).collect();
    let countermodel = decided.countermodel.as_ref().map(|model| case(engine, model, question));
    Ok(Finding { ruling, defined, solver: decided.route.solver, countermodel, needed })
}

pub(super) fn needed(theory: &Theory<'_>, reasons: Reasons) -> Needed {
    let statements = cut(reasons.statements.into_iter(), STATEMENTS_SHOWN, |at| cite(theory, at));
    Needed { statements, is_minimal: reasons.is_minimal }
}

fn case(engine: &Engine, model: &Countermodel, mut question: &Formula<'_>) -> Case {
    let (namer, mut names) = (Namer(engine), Vec::new());
    while let Formula::Quantified(it) = question
        && it.quantifier == Quantifier::ForAll
    {
        names.extend(it.over.iter().map(|(name, _)| name.text.to_string()));
        question = &it.body;
    }
    let facts = model.atoms.iter().filter_map(|(predicate, args, is_settled)| {
        let (rel, args): (_, Vec<Val>) = match *predicate {
            Predicate::Slot(slot) => (slot.positive(), args.to_vec()),
            Predicate::Members(set) => (RelId::ISA, vec![args[0], set]),
            Predicate::Is(unknown) => (RelId::SAME, vec![unknown, args[0]]),
            Predicate::Possible(_) => return None,
        };
        Some((*is_settled, rel, args))
    });
    let mut facts: Vec<_> = facts.collect();
    facts.sort_by_cached_key(|(is_settled, rel, args)| {
        (*is_settled, *rel, args.iter().map(|&val| engine.words.label(val)).collect::<Vec<_>>())
    });
    Case {
        facts: cut(facts.into_iter(), FACTS_SHOWN, |(_, rel, args)| namer.fact(rel, &args)),
        instance: names.into_iter().zip(model.instance.iter().map(|&val| namer.value(val))).collect(),
        sides: match (question, model.left_holds) {
            (Formula::Iff(sides), Some(left)) => Some([!left, left].map(|at| sides[usize::from(at)].to_string())),
            _ => None,
        },
    }
}

pub(super) fn cite(theory: &Theory<'_>, at: usize) -> Cited {
    let (engine, store, namer) = (theory.engine, &theory.engine.world().store, Namer(theory.engine));
    let (mut label, mut supports) = (None, None);
    let text = match &theory.statements[at] {
        Statement::Axiom(sentence) => return cite_sentence("axiom", sentence),
        Statement::Clue(sentence) => return cite_sentence("clue", sentence),
        Statement::Assumption(rel, tuple) => format!("assume {}", namer.fact(*rel, tuple)),
        Statement::Fact(fact) => {
            label = store.facts.label(*fact);
            namer.fact(fact.rel, store.facts.tuple(*fact)).to_string()
        }
        Statement::Rule(number) => {
            let rule = engine.world().program.rule(*number);
            label.clone_from(&rule.label);
            rule.text.as_ref().into()
        }
        Statement::Set(set) => {
            let members = store.catalogue.closed_sets[set].members();
            let shown = members.iter().take(MEMBERS_SHOWN).map(|&member| namer.value(member).to_string());
            let shown: Vec<_> = shown.chain((members.len() > MEMBERS_SHOWN).then(|| "...".into())).collect();
            format!("set {} = {{{}}}", namer.value(*set), shown.join(", "))
        }
        Statement::Slot(slot) => {
            namer.declaration(*slot, &Declaration { complete: false, ..(*store.catalogue.slots[slot]).clone() })
        }
        Statement::Complete(slot) => {
            supports = Some(cut(theory.supports(at).into_iter(), SUPPORTS_SHOWN, |at| cite(theory, at)));
            let sets = store.catalogue.slots[slot].sets.clone();
            namer.declaration(*slot, &Declaration { sets, complete: true, ..Declaration::default() })
        }
    };
    Cited { label: label.as_deref().map(Into::into), text, supports }
}
