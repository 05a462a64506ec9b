//! `why` alone, which explains the last answer or hint.

use super::answer_facts::{facts_behind, reported_rows};
use super::{decide, why};
use crate::compile::{self, Purpose};
use crate::explain::Namer;
use crate::session::context::Context;
use crate::session::failure::Executed;
use crate::session::outcome::Outcome;
use crate::session::outcome::report::Topic;
use crate::session::outcome::socratic::{Hint, Socratic};
use crate::session::quiet::quietly;
use crate::session::recent::LastAnswer;
use crate::session::state::State;
use crate::store::Support;
use crate::syntax::ast::{Literal, Question, Statement, Step, Term, TermKind};
use crate::syntax::{Code, Ending, Reader, Remark, path_text};

const NAME_A_LITERAL: &str = "name a literal, as in `why parent(John, Mary).`";

pub fn why_alone(state: &mut State, ctx: &mut Context<'_>) -> Executed {
    let now = state.engine.mark();
    match state.recent.answer() {
        LastAnswer::Nothing => {
            let remark = Remark::new(
                "`why` alone explains the last answer or hint, and there has been none",
            );
            Err(remark.help(NAME_A_LITERAL).error(Code::Syntax).into())
        }
        LastAnswer::Decision => {
            decide::explain_last(&mut state.engine, &state.assumptions, &state.recent)
        }
        LastAnswer::Question(source, span) => {
            let text = source.text()[span.start..span.end].to_owned();
            explain_statement(state, &text, ctx)
        }
        LastAnswer::Prepared(statement, values) => {
            let source = statement.written(values);
            explain_statement(state, source.text(), ctx)
        }
        LastAnswer::Refutation(learned) => {
            let learned = learned.clone();
            explain_written(state, &learned, ctx)
        }
        LastAnswer::Hint(hint, then) if **then == now => {
            let hint = Hint { level: Hint::WITH_ARGUMENT, ..(**hint).clone() };
            Ok(Outcome::report(Topic::Socratic(Socratic::Hint(Ok(Box::new(hint))))))
        }
        LastAnswer::Hint(..) => Ok(advice(
            "The knowledge base has changed since that hint. `hint.` gives a new one.".into(),
        )),
        LastAnswer::Advice(words) => Ok(advice(words.clone())),
    }
}

/// Runs `why` on the text of a literal, without repeating the warnings that it has had.
fn explain_written(state: &mut State, literal: &str, ctx: &mut Context<'_>) -> Executed {
    ctx.run_generated(&format!("why {literal}"), |statement, ctx| match statement {
        Statement::Why(literal) => why::why(state, literal, ctx),
        other => unreachable!("`{other}` was written as `why` and a literal"),
    })
}

/// Explains the answer that the statement with this text gave.
fn explain_statement(state: &mut State, text: &str, ctx: &mut Context<'_>) -> Executed {
    let statement =
        Reader::new(text, Ending::Optional).next().transpose()?.map(|parsed| parsed.statement);
    Ok(match statement {
        Some(Statement::Ask(question) | Statement::AskAs { question, .. }) => {
            let before = state.checkpoint();
            let outcome = quietly(state, |state| explain_question(state, &question, ctx))?;
            state.go_back(&before);
            outcome
        }
        Some(Statement::Suppose { literal, ask }) => advice(format!(
            "That answer was given under a supposition. `assume {literal}. ask {}. why. discharge.` explains it.",
            path_text(&ask.path)
        )),
        _ => advice(
            "The changes of `whatif` are gone. Make them, ask again and type `why.`; `undo.` takes each back.".into(),
        ),
    })
}

/// Asks the question again, as the base is now, and explains its first answer.
fn explain_question(state: &mut State, question: &Question<'_>, ctx: &mut Context<'_>) -> Executed {
    let path = &question.path[..];
    if let [Step::Literal(literal)] = path
        && is_ground(literal)
    {
        return explain_either_way(state, literal, ctx);
    }
    let (lowered, layout, _) = compile::lower_question(&mut state.engine.compiler(), question)?;
    let followed = match state
        .assumptions
        .in_world(&mut state.engine, |engine| engine.follow(&lowered, Support::TOLD))?
    {
        Ok(followed) => followed,
        Err(clash) => return Ok(Outcome::Contradiction(Namer(&state.engine).proof(&clash))),
    };
    let rows = reported_rows(&state.engine, &lowered, layout.as_ref(), &followed);
    let count = rows.len();
    let mut answers = Vec::new();
    for row in rows.iter().take(2) {
        let answer: Vec<_> =
            lowered.reported.iter().map(|it| &*it.0).zip(row.iter().copied()).collect();
        answers.push(facts_behind(state, path, &answer)?);
    }
    let second = (count > 1).then(|| answers.remove(1));
    let Some(first) = answers.pop() else { return explain_failure(state, path, ctx) };
    let advice = match second {
        _ if first.is_empty() => Some(format!(
            "That answer was worked out, so it has no proof. {}",
            advice_without_literals(path)
        )),
        Some(second) => {
            let differing = second.iter().filter(|fact| !first.contains(fact));
            let next: Vec<_> = differing
                .map(|(rel, tuple)| format!("why {}.", Namer(&state.engine).fact(*rel, tuple)))
                .collect();
            let first = format!("That explains the first of {count} answers.");
            Some(if next.is_empty() {
                first
            } else {
                format!("{first} For the next, type `{}`", next.join(" "))
            })
        }
        None => None,
    };
    let mut proofs = Vec::new();
    for (rel, tuple) in &first {
        if state.engine.is_known(*rel, tuple)? {
            proofs.push(why::proof_of(&mut state.engine, *rel, tuple));
        }
    }
    Ok(match (proofs.len(), advice) {
        (1, None) => Outcome::Proof(proofs.remove(0)),
        (_, advice) => Outcome::report(Topic::Socratic(Socratic::Explanation { proofs, advice })),
    })
}

/// Gives the proof of a literal, or of its opposite if the answer is no.
fn explain_either_way(state: &mut State, literal: &Literal<'_>, ctx: &mut Context<'_>) -> Executed {
    let outcome = explain_written(state, &literal.to_string(), ctx)?;
    match &outcome {
        Outcome::Report(report) if matches!(*report.0, Topic::NotKnown { opposite: true, .. }) => {
            let opposite = Literal { sign: literal.sign.opposite(), ..literal.clone() };
            explain_written(state, &opposite.to_string(), ctx)
        }
        Outcome::Report(report) if matches!(&*report.0, Topic::NotKnown { notes, .. } if notes.is_empty()) => {
            Ok(advice(format!(
                "That is not known, so there is no proof. `whynot {literal}.` says what is missing."
            )))
        }
        _ => Ok(outcome),
    }
}

/// Says at which step of a question the answers run out.
fn explain_failure(state: &mut State, path: &[Step<'_>], ctx: &mut Context<'_>) -> Executed {
    let mut passed = 0;
    while passed + 1 < path.len() {
        let (start, _) =
            compile::lower_path(&mut state.engine.compiler(), &path[..=passed], Purpose::Ask)?;
        match state
            .assumptions
            .in_world(&mut state.engine, |engine| engine.follow(&start, Support::TOLD))?
        {
            Ok(followed) if !followed.answers.is_empty() => passed += 1,
            _ => break,
        }
    }
    let earlier = &path[..passed];
    let step = &path[passed];
    let next = match step {
        Step::Literal(literal) if is_ground(literal) => {
            return explain_either_way(state, literal, ctx);
        }
        Step::Unless(literal) => {
            let blocker = [earlier, &[Step::Literal(literal.clone())]].concat();
            format!("`ask {}. why.` explains what stands in the way.", path_text(&blocker))
        }
        Step::UnlessPath(inner) => {
            let blocker = [earlier, &inner.path].concat();
            format!("`ask {}. why.` explains what stands in the way.", path_text(&blocker))
        }
        Step::Or(it) => {
            let first = [earlier, &it.branches[0]].concat();
            format!("No branch holds: `ask {}. why.` looks into the first.", path_text(&first))
        }
        Step::Compare(_) | Step::Test(_) | Step::In(_) if !earlier.is_empty() => {
            format!("`ask {}.` shows the values that reach that step.", path_text(earlier))
        }
        Step::Compare(_) | Step::Test(_) | Step::In(_) => advice_without_literals(&path[..1]),
        _ => format!("`questions {}.` looks for a way to an answer.", path_text(path)),
    };
    Ok(advice(format!("There is no answer to explain: the question fails at `{step}`. {next}")))
}

fn advice(words: String) -> Outcome {
    Outcome::report(Topic::Socratic(Socratic::Explanation {
        proofs: Vec::new(),
        advice: Some(words),
    }))
}

/// Whether `why` could be given this literal.
fn is_ground(literal: &Literal<'_>) -> bool {
    let mut leaves = literal.args.iter().flat_map(Term::leaves);
    leaves.all(|leaf| matches!(leaf.kind, TermKind::Name(_) | TermKind::Number(_)))
}

/// Says what to type to look into a question that asks no literal itself.
fn advice_without_literals(path: &[Step<'_>]) -> String {
    let advice = path.iter().find_map(|step| match step {
        Step::Compare(comparison) => {
            [&comparison.left, &comparison.right].into_iter().find_map(|side| {
                let TermKind::Aggregate(aggregate) = &side.kind else { return None };
                Some(format!(
                    "`ask {}.` lists what the aggregate went over.",
                    path_text(&aggregate.path)
                ))
            })
        }
        Step::Every(every) => {
            let members = format!("member({}, ?{})", every.set, every.variable.text);
            Some(format!("`ask {members}, {}.` goes through the members.", path_text(&every.path)))
        }
        Step::Unless(literal) if is_ground(literal) => {
            Some(format!("`whynot {literal}.` says what is missing."))
        }
        _ => None,
    });
    advice.unwrap_or_else(|| format!("To see a proof, {NAME_A_LITERAL}"))
}
