//! Tests of the checker on small proofs: each sound one is accepted, and each corruption of it is
//! refused.

use super::FlawKind::{self, *};
use super::{Checker, Extent};
use crate::explain::{Fact, Proof, ProofStep, Reason, Value};
use crate::store::BuiltIn;
use crate::syntax::ast::{Statement, Step};
use crate::syntax::{Ending, Number, Reader};
use crate::testing::properties::logic::{Atom, read_literal};

const BASE: &str = r#"
    set people = {a, b, c}. set jobs = {j, k}. unknown U.
    slot job(people, jobs): one_to_one, inverse done_by.
    slot over(_, _): transitive, asymmetric, irreflexive, implies near.
    slot near(_, _): symmetric.
    tell "census": age(a, 3), age(b, 4).
    tell friend(a, ?x), liked(?x).
    rule "growing" for people: age(?x, ?n), ?n < 4 -> next(?x, ?n + 1).
    rival(?x, ?y) <- over(?x, ?y), ?x != ?y.
    near(U, ?y) -> false.
    slot mood(_, _): askable.
    lonely(?x) <- unless near(?x, _), count{?y: over(?x, ?y)} < 2.
    default people: liked(?x).
    rule for ?r in orders: ?r(?x, ?y) -> ranked(?x).
    slot below(_, given _).
    below(?x, ?n) <- (age(?x, ?m), ?m < ?n or over(?x, ?m), @is_name(?m)), ?n in {4, 5}.
    top(?x) <- unless (over(?x, ?y), near(?y, ?x)).
    size(a, 1), size(b, 1), size(c, 1), rank(c, 1). now size(a, 2).
    retract size(b, _). retract _(c).
    rule "old": age(?x, 4) -> wise(?x). retract rule "old".
    wise(c). retract wise(c).
    over(a, b). over(a, U). near(a, c). same(U, a). isa(a, people). not liked(c).
"#;
const GROWING: &str = "rule for people: age(?x, ?n), ?n < 4 -> next(?x, ?n + 1)";

fn checker() -> Checker {
    let mut checker = Checker::default();
    Reader::new(BASE, Ending::Optional)
        .for_each(|parsed| checker.accept(&parsed.unwrap().statement));
    checker
}

fn claim(text: &str) -> Option<Fact> {
    use crate::testing::properties::logic::Frame;
    if text == "false" {
        return None;
    }
    let statement = Reader::new(text, Ending::Optional).next().unwrap().unwrap().statement;
    let Statement::Tell { path, .. } = &statement else { panic!("not a fact: {text}") };
    let Step::Literal(literal) = &path[0] else { panic!("not a fact: {text}") };
    let Atom { sign, slot, args } = read_literal(literal).to_atom().unwrap();
    let value = |frame: &Frame| match frame {
        Frame::Name(name) => Value::Name(name.to_string()),
        Frame::Number(Number::Integer(value)) => Value::Integer(*value),
        Frame::Number(Number::Decimal(value)) => Value::Decimal(*value),
    };
    Some(Fact {
        sign,
        slot: slot.to_string(),
        args: args.iter().map(value).collect(),
        phrase: None,
        template: None,
    })
}

fn step(text: &str, reason: Reason, premises: &[usize]) -> ProofStep {
    ProofStep { claim: claim(text), remark: None, reason, premises: premises.to_vec() }
}

fn told(label: Option<&str>) -> Reason {
    Reason::Told { label: label.map(Into::into) }
}

fn rule(label: Option<&str>, text: &str) -> Reason {
    Reason::Rule { label: label.map(Into::into), text: text.into() }
}

fn built_in(built_in: BuiltIn) -> Reason {
    Reason::BuiltIn { built_in, words: "".into(), plain: "".into() }
}

fn flaw_in(steps: Vec<ProofStep>, extent: Extent) -> Option<FlawKind> {
    let goal = steps.last().unwrap().claim.as_ref().map(Atom::from);
    checker().check(&Proof::new(steps), goal.as_ref(), extent).err().map(|flaw| flaw.kind)
}

/// Checks a single step, taking its premises as known.
fn flaw(premises: &[&str], reason: Reason, conclusion: &str) -> Option<FlawKind> {
    let mut steps: Vec<_> =
        premises.iter().map(|premise| step(premise, Reason::Earlier, &[])).collect();
    steps.push(step(conclusion, reason, &(0..premises.len()).collect::<Vec<_>>()));
    flaw_in(steps, Extent::Short)
}

#[test]
fn a_told_step_needs_its_statement_and_label() {
    assert_eq!(flaw(&[], told(Some("census")), "age(a, 3)"), None);
    assert_eq!(flaw(&[], told(None), "liked(b)"), None);
    assert_eq!(flaw(&[], told(None), "age(a, 3)"), Some(NotTold));
    assert_eq!(flaw(&[], told(Some("census")), "age(a, 4)"), Some(NotTold));
    assert_eq!(flaw(&[], told(Some("census")), "not age(a, 3)"), Some(NotTold));
    assert_eq!(flaw(&[], told(None), "friend(a, b)"), Some(NotTold), "that step was asked");
}

#[test]
fn a_rule_step_is_an_instance_of_a_stated_rule() {
    let growing = || rule(Some("growing"), GROWING);
    assert_eq!(flaw(&["isa(a, people)", "age(a, 3)"], growing(), "next(a, 4)"), None);
    for (premises, conclusion) in [
        (&["isa(a, people)", "age(a, 3)"][..], "next(a, 5)"),
        (&["isa(a, people)", "age(a, 3)"], "false"),
        (&["isa(b, people)", "age(b, 4)"], "next(b, 5)"),
        (&["isa(b, people)", "age(a, 3)"], "next(a, 4)"),
        (&["age(a, 3)"], "next(a, 4)"),
    ] {
        assert_eq!(
            flaw(premises, growing(), conclusion),
            Some(NotAnInstance),
            "{premises:?} {conclusion}"
        );
    }
    assert_eq!(
        flaw(&["isa(a, people)", "age(a, 3)"], rule(None, GROWING), "next(a, 4)"),
        Some(RuleNotStated)
    );
    assert_eq!(
        flaw(&["over(a, b)"], rule(None, "rival(?x, ?y) <- over(?x, ?y)"), "rival(a, b)"),
        Some(RuleNotStated)
    );
}

#[test]
fn an_unknown_in_a_rule_step_needs_its_premise_on_same() {
    let rival = || rule(None, "rival(?x, ?y) <- over(?x, ?y), ?x != ?y");
    assert_eq!(flaw(&["over(b, U)", "not same(b, U)"], rival(), "rival(b, U)"), None);
    assert_eq!(flaw(&["over(b, U)"], rival(), "rival(b, U)"), Some(NotAnInstance));
    let aloof = || rule(None, "near(U, ?y) -> false");
    assert_eq!(flaw(&["near(a, c)", "same(U, a)"], aloof(), "false"), None);
    assert_eq!(flaw(&["near(a, c)", "same(U, b)"], aloof(), "false"), Some(NotAnInstance));
}

#[test]
fn a_built_in_gives_its_conclusion_and_no_near_miss() {
    let cases: [(BuiltIn, &[&str], &str, &str); 24] = [
        (BuiltIn::Listed, &[], "isa(a, people)", "isa(j, people)"),
        (BuiltIn::Unlisted, &[], "not member(people, j)", "not member(people, U)"),
        (BuiltIn::Member, &["not isa(a, s)"], "not member(s, a)", "member(s, a)"),
        (BuiltIn::Inherit, &["isa(a, s)", "subset(s, t)"], "isa(a, t)", "subset(a, t)"),
        (BuiltIn::Disjoint, &["isa(a, s)", "disjoint(s, t)"], "not isa(a, t)", "not isa(a, s)"),
        (BuiltIn::Typing, &["job(U, j)"], "isa(U, people)", "isa(U, jobs)"),
        (BuiltIn::Outside, &[], "not job(j, j)", "not job(U, j)"),
        (BuiltIn::Single, &["job(a, U)", "job(a, j)"], "same(U, j)", "same(U, a)"),
        (BuiltIn::Distinct, &["job(U, j)", "job(a, j)"], "same(U, a)", "same(U, j)"),
        (BuiltIn::OtherValue, &["job(a, U)", "not same(U, j)"], "not job(a, j)", "not job(a, k)"),
        (BuiltIn::OtherFrame, &["job(a, j)"], "not job(b, j)", "not job(U, j)"),
        (BuiltIn::LastValue, &["isa(a, people)", "not job(a, j)"], "job(a, k)", "false"),
        (
            BuiltIn::LastFrame,
            &["isa(j, jobs)", "not job(a, j)", "not job(b, j)"],
            "job(c, j)",
            "job(c, k)",
        ),
        (BuiltIn::Inverse, &["not done_by(j, a)"], "not job(a, j)", "not near(a, j)"),
        (BuiltIn::Symmetric, &["near(a, b)"], "near(b, a)", "not near(b, a)"),
        (BuiltIn::Transitive, &["over(a, b)", "over(b, c)"], "over(a, c)", "over(c, a)"),
        (BuiltIn::Asymmetric, &["over(a, b)"], "not over(b, a)", "not over(a, b)"),
        (BuiltIn::Implies, &["over(a, b)"], "near(a, b)", "job(a, b)"),
        (BuiltIn::Irreflexive, &[], "not over(a, a)", "not near(a, a)"),
        (BuiltIn::LastMember, &["isa(U, jobs)", "not same(U, j)"], "same(U, k)", "same(U, j)"),
        (BuiltIn::DifferentNames, &[], "not same(a, b)", "not same(a, U)"),
        (BuiltIn::Identity, &[], "same(U, U)", "same(U, a)"),
        (BuiltIn::Substitute, &["over(U, U)", "same(U, a)"], "over(a, U)", "over(a, b)"),
        (BuiltIn::Clash, &["over(a, b)", "not over(a, b)"], "false", "over(b, a)"),
    ];
    for (cited, premises, right, wrong) in cases {
        assert_eq!(flaw(premises, built_in(cited), right), None, "{cited:?}");
        assert_eq!(flaw(premises, built_in(cited), wrong), Some(NotLicensed), "{cited:?}");
        if let [fewer @ .., _] = premises {
            assert_eq!(
                flaw(fewer, built_in(cited), right),
                Some(NotLicensed),
                "{cited:?} without its last premise"
            );
        }
    }
}

#[test]
fn a_built_in_needs_its_facet_on_that_slot() {
    for (cited, premises, conclusion) in [
        (BuiltIn::Transitive, &["near(a, b)", "near(b, c)"][..], "near(a, c)"),
        (BuiltIn::Symmetric, &["over(a, b)"], "over(b, a)"),
        (BuiltIn::Asymmetric, &["near(a, b)"], "not near(b, a)"),
        (BuiltIn::Single, &["over(a, b)", "over(a, U)"], "same(b, U)"),
        (BuiltIn::Distinct, &["over(b, a)", "over(U, a)"], "same(b, U)"),
    ] {
        assert_eq!(flaw(premises, built_in(cited), conclusion), Some(NotLicensed), "{cited:?}");
    }
}

#[test]
fn a_refutation_closes_its_own_supposition_only() {
    let refuting = |learned| {
        vec![
            step("over(b, a)", Reason::Supposed, &[]),
            step("over(a, b)", told(None), &[]),
            step("not over(b, a)", built_in(BuiltIn::Asymmetric), &[1]),
            step("false", built_in(BuiltIn::Clash), &[0, 2]),
            step(learned, Reason::Refuted, &[3]),
        ]
    };
    assert_eq!(flaw_in(refuting("not over(b, a)"), Extent::Whole), None);
    assert_eq!(flaw_in(refuting("not over(c, a)"), Extent::Whole), Some(StillSupposed));
    assert_eq!(flaw(&["over(a, b)"], Reason::Refuted, "not over(b, a)"), Some(Malformed));
}

#[test]
fn a_proof_is_whole_in_order_and_about_its_goal() {
    assert_eq!(
        flaw_in(vec![step("over(a, b)", Reason::Earlier, &[])], Extent::Whole),
        Some(CutShort)
    );
    let circle = vec![
        step("near(b, c)", built_in(BuiltIn::Symmetric), &[1]),
        step("near(c, b)", built_in(BuiltIn::Symmetric), &[0]),
    ];
    assert_eq!(flaw_in(circle, Extent::Whole), Some(PremiseComesLater));
    let proof = Proof::new(vec![step("over(a, b)", told(None), &[])]);
    assert_eq!(checker().check(&proof, None, Extent::Whole).unwrap_err().kind, ProvesSomethingElse);
}

fn remark(text: &str, reason: Reason) -> ProofStep {
    ProofStep { claim: None, remark: Some(text.into()), reason, premises: Vec::new() }
}

#[test]
fn an_absence_and_a_total_are_those_that_the_rule_wants() {
    let lonely = |absent, total| {
        let by = rule(None, "lonely(?x) <- unless near(?x, _), count{?y: over(?x, ?y)} < 2");
        let steps = vec![
            remark(absent, Reason::Absent),
            remark(total, Reason::Aggregate),
            step("lonely(b)", by, &[0, 1]),
        ];
        flaw_in(steps, Extent::Whole)
    };
    assert_eq!(lonely("near(b, _)", "count{?y: over(b, ?y)} = 0"), None);
    assert_eq!(lonely("near(b, a)", "count{?y: over(b, ?y)} = 0"), Some(NotAnInstance));
    assert_eq!(lonely("near(b, _)", "count{?y: over(b, ?y)} = 2"), Some(NotAnInstance));
    assert_eq!(lonely("near(b, _)", "count{?y: over(a, ?y)} = 0"), Some(NotAnInstance));
    assert_eq!(lonely("near(b, _)", "over(b, a)"), Some(Malformed));
}

#[test]
fn an_absent_path_is_the_one_that_the_rule_wants() {
    let top = |absent| {
        let by = rule(None, "top(?x) <- unless (over(?x, ?y), near(?y, ?x))");
        flaw_in(vec![remark(absent, Reason::Absent), step("top(b)", by, &[0])], Extent::Whole)
    };
    assert_eq!(top("(over(b, ?z), near(?z, b))"), None);
    for other in ["(over(a, ?y), near(?y, a))", "(over(b, ?y), near(?z, b))", "over(b, ?y)"] {
        assert_eq!(top(other), Some(NotAnInstance), "{other}");
    }
}

#[test]
fn a_rule_with_branches_is_cited_whole_and_one_branch_holds() {
    let whole =
        "below(?x, ?n) <- (age(?x, ?m), ?m < ?n or over(?x, ?m), @is_name(?m)), ?n in {4, 5}";
    for (premise, conclusion, expected) in [
        ("age(a, 3)", "below(a, 4)", None),
        ("over(a, b)", "below(a, 5)", None),
        ("age(a, 4)", "below(a, 4)", Some(NotAnInstance)),
        ("over(a, 1)", "below(a, 5)", Some(NotAnInstance)),
        ("age(a, 3)", "below(a, 6)", Some(NotAnInstance)),
    ] {
        assert_eq!(flaw(&[premise], rule(None, whole), conclusion), expected, "{premise}");
    }
    let branch = rule(None, "below(?x, ?n) <- age(?x, ?m), ?m < ?n, ?n in {4, 5}");
    assert_eq!(flaw(&["age(a, 3)"], branch, "below(a, 4)"), Some(RuleNotStated));
}

#[test]
fn an_update_changes_what_was_told() {
    assert_eq!(flaw(&[], told(None), "size(a, 2)"), None);
    for gone in ["size(a, 1)", "size(b, 1)", "size(c, 1)", "rank(c, 1)"] {
        assert_eq!(flaw(&[], told(None), gone), Some(NotTold), "{gone}");
    }
}

#[test]
fn a_default_needs_its_opposite_absent() {
    let liked = |absent, premises: &[usize]| {
        let by = Reason::Default { label: None, text: "default people: liked(?x)".into() };
        let member = step("isa(a, people)", told(None), &[]);
        flaw_in(
            vec![member, remark(absent, Reason::Absent), step("liked(a)", by, premises)],
            Extent::Whole,
        )
    };
    assert_eq!(liked("not liked(a)", &[0, 1]), None);
    assert_eq!(liked("not liked(b)", &[0, 1]), Some(NotAnInstance));
    assert_eq!(liked("not liked(a)", &[0]), Some(NotAnInstance));
}

#[test]
fn a_rule_over_slots_keeps_its_guard() {
    let guarded = rule(None, "over(?x, ?y), known isa(over, orders) -> ranked(?x)");
    assert_eq!(flaw(&["over(a, b)", "isa(over, orders)"], guarded, "ranked(a)"), None);
    assert_eq!(
        flaw(&["over(a, b)"], rule(None, "over(?x, ?y) -> ranked(?x)"), "ranked(a)"),
        Some(RuleNotStated)
    );
}

#[test]
fn only_an_askable_slot_has_replies() {
    assert_eq!(flaw(&[], Reason::Replied, "mood(a, calm)"), None);
    assert_eq!(flaw(&[], Reason::Replied, "age(a, 3)"), Some(NotTold));
}

#[test]
fn what_was_retracted_is_forgotten() {
    assert_eq!(flaw(&[], told(None), "wise(c)"), Some(NotTold));
    assert_eq!(
        flaw(&["age(b, 4)"], rule(Some("old"), "age(?x, 4) -> wise(?x)"), "wise(b)"),
        Some(RuleNotStated)
    );
}
