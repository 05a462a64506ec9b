//! The grammar of statements: commands and facts.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{cut, opt, value};
use nom::sequence::{preceded, terminated};

use super::ast::{ClueRef, Comparator, Name, Retraction, Sign, Statement, Step, Trial};
use super::compound::local;
use super::declaration::{partition, phrase, set, slot};
use super::formula::{self, sentence};
use super::homework::{answer, exercise};
use super::import::import;
use super::input::{Input, ParseResult, Rejection, keyword, list, name, refuse, symbol};
use super::lexer::Kind;
use super::path::{frame, literal, path, whole_number};
use super::question::question;
use super::rule::{Head, default, headed_rule, is_arrow, rule};
use super::textbook::textbook_formula;
use super::words::nfc;
use super::{Code, Remark};

/// Parses a statement up to its full stop, which it does not consume.
pub(super) fn statement<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Statement<'a>> {
    let rest = input.next();
    if input.kind() != Kind::Word || rest.kind() == Kind::Open && input.touches_next() {
        return fact_or_rule(input);
    }
    match input.text() {
        "tell" => tell(rest),
        "ask" => (question, destination)
            .map(|(question, file)| match file {
                Some(file) => Statement::AskAs { question, file },
                None => Statement::Ask(question),
            })
            .parse(rest),
        "rule" => headed_rule.map(Statement::Rule).parse(rest),
        "local" => local.map(Statement::Local).parse(rest),
        "locality" => name("the name of a set of local rules").map(Statement::Locality).parse(rest),
        "default" => default.map(Statement::Rule).parse(rest),
        "retract" => retraction.map(Statement::Retract).parse(rest),
        "undo" => Ok((rest, Statement::Undo)),
        "reload" => Ok((rest, Statement::Reload)),
        "whatif" => whatif(rest),
        "partition" => partition(rest),
        "set" => set(rest),
        "slot" => slot(rest),
        "phrase" => phrase(rest),
        "rdf" => rdf(rest),
        "constraint" => (
            terminated(literal, symbol(Kind::Colon, "`:` and what its facts must meet")),
            formula::question,
        )
            .map(|(literal, condition)| Statement::Constraint {
                literal,
                condition: Box::new(condition),
            })
            .parse(rest),
        "relevant" => {
            (path, destination).map(|(form, file)| Statement::Relevant { form, file }).parse(rest)
        }
        "prepare" => prepare(rest),
        "unknown" => list(name("a name for the unknown")).map(Statement::Unknown).parse(rest),
        "assume" => literal.map(Statement::Assume).parse(rest),
        "suppose" => (literal, opt(preceded(keyword("ask"), cut(question))))
            .map(|(literal, ask)| Statement::Suppose { literal, ask: ask.unwrap_or_default() })
            .parse(rest),
        "discharge" => Ok((rest, Statement::Discharge)),
        "axiom" => sentence.map(Statement::Axiom).parse(rest),
        "axioms" => Ok((rest, Statement::Axioms)),
        "clue" => sentence.map(Statement::Clue).parse(rest),
        "clues" => Ok((rest, Statement::Clues)),
        "questions" => optional_path.map(Statement::Questions).parse(rest),
        "hint" => optional_path.map(Statement::Hint).parse(rest),
        "solve" => optional_path.map(Statement::Solve).parse(rest),
        // These words were ordinary names in earlier releases, so a text such as `goal (x)` or
        // `goal = x` is still the fact or rule that it was.
        "answer" | "consider" | "could" | "exercise" | "find" | "goal" | "now" | "sets"
        | "slots" | "solution" | "valid"
            if let Ok((end, told)) = fact_or_rule(input)
                && end.is_last() =>
        {
            Ok((end, told))
        }
        "now" => list(literal).map(Statement::Now).parse(rest),
        "slots" => Ok((rest, Statement::Slots)),
        "sets" => Ok((rest, Statement::Sets)),
        "find" => name("the text to look for, in double quotes").map(Statement::Find).parse(rest),
        "consider" if rest.is_last() => Ok((rest, Statement::Consider(Vec::new()))),
        "consider" => list(clue_ref).map(Statement::Consider).parse(rest),
        "solution" if rest.is_last() => Ok((rest, Statement::Solution(Vec::new()))),
        "solution" => list(name("a puzzle slot")).map(Statement::Solution).parse(rest),
        "goal" => goal(rest),
        "could" => formula::question.map(|it| Statement::Could(Box::new(it))).parse(rest),
        "valid" => textbook_formula.map(|it| Statement::Valid(Box::new(it))).parse(rest),
        "exercise" => exercise(rest),
        "answer" => answer(rest),
        "whynot" => literal.map(Statement::WhyNot).parse(rest),
        "check" if rest.is_last() => Ok((rest, Statement::Check(Vec::new()))),
        "check" => list(name("a puzzle slot")).map(Statement::Check).parse(rest),
        "models" if rest.is_last() => Ok((rest, Statement::Models(None))),
        "models" => whole_number("a whole number, as in `models 2`")
            .map(|most| Statement::Models(Some(most)))
            .parse(rest),
        "grid" => opt(name("a puzzle slot")).map(Statement::Grid).parse(rest),
        "decide" => formula::question.map(|it| Statement::Decide(Box::new(it))).parse(rest),
        "domain" => domain(rest),
        "why" if rest.is_last() => Ok((rest, Statement::WhyAlone)),
        "why" => why(rest),
        "load" => name("a file name in double quotes").map(Statement::Load).parse(rest),
        "use" => name("the name of a library").map(Statement::Use).parse(rest),
        "import" => import.map(|import| Statement::Import(Box::new(import))).parse(rest),
        "export" => export(rest),
        "save" => name("a file name in double quotes").map(Statement::Save).parse(rest),
        "format" => {
            whole_number("a whole number, as in `format 2`").map(Statement::Format).parse(rest)
        }
        "reply" => reply(rest),
        "quietly"
            if ["ask", "assume", "consider", "discharge", "suppose", "whatif"]
                .iter()
                .any(|word| is_word(rest, word)) =>
        {
            statement.map(|inner| Statement::Quietly(Box::new(inner))).parse(rest)
        }
        "quietly" => {
            Err(rest.expected("`ask`, `suppose`, `assume`, `discharge`, `consider` or `whatif`"))
        }
        "say" => name("text in double quotes").map(Statement::Say).parse(rest),
        "show" => (frame, destination)
            .map(|(frame, file)| match file {
                Some(file) => Statement::ShowAs { frame, file },
                None => Statement::Show(frame),
            })
            .parse(rest),
        "rules" => opt(name("a slot")).map(Statement::Rules).parse(rest),
        "partitions" => Ok((rest, Statement::Partitions)),
        "queue" => Ok((rest, Statement::Queue)),
        "stats" => Ok((rest, Statement::Stats)),
        "trace" => alt((value(true, keyword("on")), value(false, keyword("off"))))
            .map(Statement::Trace)
            .parse(rest)
            .map_err(|_| rest.expected("`on` or `off`")),
        "limits" => Ok((rest, Statement::Limits)),
        "limit" => limit(rest),
        "help" => topic.map(Statement::Help).parse(rest),
        "reset" => Ok((rest, Statement::Reset)),
        "quit" | "exit" => Ok((rest, Statement::Quit)),
        _ => fact_or_rule(input),
    }
}

/// Whether the next token is `word`, and is not being used as the name of a slot.
fn is_word(input: Input<'_, '_>, word: &str) -> bool {
    input.text() == word && !(input.next().kind() == Kind::Open && input.touches_next())
}

/// Parses an optional `as "FILE"`.
fn destination<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Option<Name<'a>>> {
    if is_word(input, "as") {
        name("a file name in double quotes").map(Some).parse(input.next())
    } else {
        Ok((input, None))
    }
}

fn prepare<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Statement<'a>> {
    let (rest, form) = path(input)?;
    match is_word(rest, "as") {
        true if rest.next().text() != "indexes" => Err(rest.next().expected("`indexes`")),
        true => Ok((rest.next().next(), Statement::Prepare { form, only_indexes: true })),
        false => Ok((rest, Statement::Prepare { form, only_indexes: false })),
    }
}

fn rdf<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Statement<'a>> {
    let equals =
        symbol(Kind::Compare(Comparator::Equal), "`=` and the term that the name stands for");
    (terminated(name("a name"), equals), name("an IRI in double quotes"))
        .map(|(name, term)| Statement::Rdf { name, term })
        .parse(input)
}

fn why<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Statement<'a>> {
    let (rest, literal) = literal(input)?;
    Ok(match destination(rest)? {
        (rest, Some(file)) => (rest, Statement::WhyAs { literal, file }),
        (rest, None) => (rest, Statement::Why(literal)),
    })
}

fn clue_ref<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, ClueRef<'a>> {
    const A_CLUE: &str = "the label of a clue in double quotes, or its number";
    match input.kind() {
        Kind::Number => whole_number(A_CLUE)
            .map(|number| ClueRef::Number { number, span: input.span() })
            .parse(input),
        _ => name(A_CLUE).map(ClueRef::Label).parse(input),
    }
}

fn goal<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Statement<'a>> {
    let (rest, label) = name("a puzzle slot, or a question in double quotes")(input)?;
    match rest.kind() {
        Kind::Colon => {
            path(rest.next()).map(|(rest, path)| (rest, Statement::GoalQuestion { label, path }))
        }
        Kind::Open => {
            let remark = Remark::new("a goal is a list of slots, or a question with its words")
                .at(label.span, "")
                .help(format!("write `goal {label}.`, or `goal \"Who ...?\": {label}(...).`"));
            Err(refuse(Code::Syntax, remark))
        }
        _ => list(name("a puzzle slot")).map(Statement::Goal).parse(input),
    }
}

fn optional_path<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Vec<Step<'a>>> {
    if input.is_last() { Ok((input, Vec::new())) } else { path(input) }
}

fn fact_or_rule<'t, 'a>(start: Input<'t, 'a>) -> ParseResult<'t, 'a, Statement<'a>> {
    let (input, path) = path(start)?;
    if is_arrow(input) {
        return rule(input, Head::default(), path)
            .map(|(rest, rule)| (rest, Statement::Rule(rule)));
    }
    check_told(start, &path)?;
    Ok((input, Statement::Tell { label: None, path }))
}

fn tell<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Statement<'a>> {
    let (input, label) =
        opt(terminated(name("a label"), symbol(Kind::Colon, "`:`"))).parse(input)?;
    let (rest, path) = path(input)?;
    check_told(input, &path)?;
    Ok((rest, Statement::Tell { label, path }))
}

/// Refuses a `tell` that ends in alternatives. They would only be asked, and were meant as a clue.
#[inline]
fn check_told(mut input: Input<'_, '_>, path: &[Step<'_>]) -> Result<(), nom::Err<Rejection>> {
    let Some(Step::Or(last)) = path.last() else { return Ok(()) };
    let is_culprit = |it: Input<'_, '_>| match &last.branches[..] {
        [first, _, ..] => first.last().is_some_and(|step| it.span().start >= step.span().end),
        _ => it.span().start == last.span.start,
    };
    while !input.is_last() && !is_culprit(input) {
        input = input.next();
    }
    Err(input.expected("a fact to tell"))
}

/// Parses what follows the word `retract`.
fn retraction<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Retraction<'a>> {
    let written = |(rest, rule)| (rest, Retraction::Rule(rule));
    let next = input.next();
    if is_word(input, "rule") {
        return match name("a label")(next) {
            Ok((rest, label)) if rest.is_last() => Ok((rest, Retraction::Label(label))),
            _ if next.is_last() => {
                Err(next.expected("the label of a rule, or the rule written out"))
            }
            _ => headed_rule(next).map(written),
        };
    }
    if is_word(input, "axiom") {
        let starts_literal = !next.is_last() && next.next().kind() == Kind::Open;
        if starts_literal || matches!(next.kind(), Kind::Reserved | Kind::Open) {
            let remark = Remark::new("an axiom is retracted by its label").at(next.span(), "");
            let help = "`axioms.` lists the labels; take back one that has none with `undo.`, or edit its file and `reload.`";
            return Err(refuse(Code::Syntax, remark.help(help)));
        }
        return name("the label of an axiom").map(Retraction::Axiom).parse(next);
    }
    if is_word(input, "constraint") {
        return name("the name of a slot").map(Retraction::Constraints).parse(next);
    }
    if is_word(input, "local") {
        return match name("the name of a set of local rules")(next)? {
            (rest, set) if rest.is_last() => Ok((rest, Retraction::LocalSet(set))),
            _ => local.map(Retraction::Local).parse(next),
        };
    }
    if is_word(input, "clue") {
        return name("the label of a clue").map(Retraction::Clue).parse(next);
    }
    if is_word(input, "default") {
        return default(next).map(written);
    }
    if starts_any_slot(input) {
        return whole_frame(input);
    }
    let (rest, mut path) = path(input)?;
    if is_arrow(rest) {
        return rule(rest, Head::default(), path).map(written);
    }
    match (path.pop(), path.is_empty()) {
        (Some(Step::Literal(fact)), true) => Ok((rest, Retraction::Fact(fact))),
        _ => {
            let remark =
                Remark::new("`retract` takes one fact or one rule").at(input.span_to(rest), "");
            Err(refuse(Code::Syntax, remark.help("write one `retract` for each fact")))
        }
    }
}

fn starts_any_slot(input: Input<'_, '_>) -> bool {
    input.kind() == Kind::Any && input.next().kind() == Kind::Open
}

/// Parses the `_(Di)` of a retraction.
fn whole_frame<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Retraction<'a>> {
    let close = symbol(Kind::Close, "`)`, since `_(FRAME)` stands for all the slots of one frame");
    terminated(frame, close).map(Retraction::Frame).parse(input.next().next())
}

fn whatif<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Statement<'a>> {
    let (input, trials) = list(trial)(input)?;
    if input.text() != "ask" {
        return Err(input.expected("`,` and another change, or `ask` and a question"));
    }
    let (rest, ask) = question(input.next())?;
    Ok((rest, Statement::WhatIf { trials, ask }))
}

fn trial<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Trial<'a>> {
    let next = input.next();
    if is_word(input, "ask") {
        Err(input.expected("a fact to try, or `retract` and a fact"))
    } else if input.text() == "now" && next.kind() != Kind::Open {
        literal.map(Trial::Now).parse(next)
    } else if !is_word(input, "retract") {
        literal.map(Trial::Tell).parse(input)
    } else if starts_any_slot(next) {
        whole_frame.map(Trial::Retract).parse(next)
    } else if is_word(next, "rule") {
        name("the label of a rule")
            .map(|label| Trial::Retract(Retraction::Label(label)))
            .parse(next.next())
    } else {
        literal.map(|fact| Trial::Retract(Retraction::Fact(fact))).parse(next)
    }
}

fn export<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Statement<'a>> {
    let sign = opt(keyword("not")).map(|not| not.map_or(Sign::Positive, |()| Sign::Negative));
    (
        name("a file name in double quotes"),
        opt(preceded(keyword("for"), cut((sign, name("a slot"))))),
    )
        .map(|(file, only)| Statement::Export { file, only })
        .parse(input)
}

fn reply<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Statement<'a>> {
    let (input, question) =
        terminated(literal, symbol(Kind::Colon, "`:` and the reply")).parse(input)?;
    let (rest, replies) =
        if is_word(input, "unknown") { (input.next(), Vec::new()) } else { list(literal)(input)? };
    Ok((rest, Statement::Reply { question, replies }))
}

fn limit<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Statement<'a>> {
    const A_BOUND: &str = "a whole number, as in `limit facts 1000`";
    let (input, name) = name("the name of a limit, as in `limit facts 1000`")(input)?;
    whole_number(A_BOUND)(input).map(|(rest, value)| (rest, Statement::Limit { name, value }))
}

fn domain<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Statement<'a>> {
    match input.text() {
        "open" => whole_number("a whole number, as in `domain open 2`")
            .map(Statement::Domain)
            .parse(input.next()),
        _ => Err(input.expected("`open` and a number of nameless individuals")),
    }
}

/// Parses the topic of `help`. That is any text without a space, so that `help access-path` and
/// `help <-` both parse.
fn topic<'t, 'a>(start: Input<'t, 'a>) -> ParseResult<'t, 'a, Option<Name<'a>>> {
    if start.is_last() || start.kind() == Kind::Quoted {
        return opt(name("a topic")).parse(start);
    }
    let mut last = start;
    while last.touches_next() && !last.next().is_last() {
        last = last.next();
    }
    let rest = last.next();
    Ok((rest, Some(Name { text: nfc(start.text_to(rest)), span: start.span_to(rest) })))
}
