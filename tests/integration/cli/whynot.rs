//! The tree of causes that `whynot` gives, and `_` in `why` and `whynot`.

use meno::{Code, KnowledgeBase};

use crate::support::{Folder, events, on_a_small_stack, said};

const SCHEME: &str = r#"
slot age(_, given _, _).
phrase eligible(?p): "{?p} is eligible".
phrase savings(?p, ?s): "{?p} has savings of {?s}".
phrase resident(?p): "{?p} lives here" else "{?p} lives abroad".
rule "Age": age(?p, ?t, ?a) <- born(?p, ?b), ?a = @years(?b, ?t).
rule "Capital": poor(?p) <- savings(?p, ?s), ?s <= 16000.
rule "Students": excluded(?p) <- student(?p).
rule "Who qualifies": eligible(?p) <- claimed(?p, ?t), ?t < 2025-04-01, age(?p, ?t, ?a),
  (?a >= 18 or ?a >= 16, carer(?p)), resident(?p), poor(?p), unless excluded(?p),
  unless (sanction(?p, ?end), ?t <= ?end).
award(?p, 90 + 10) <- eligible(?p).
claimed(Ann, 2025-01-10). born(Ann, 1990-05-17). resident(Ann). savings(Ann, 5).
claimed(Bob, 2025-05-10). born(Bob, 2009-01-17). not resident(Bob). savings(Bob, 17100).
student(Bob). sanction(Bob, 2025-06-01). claimed(Cy, 2025-01-10).
"#;

/// Checks that the last statement says these things, in this order, and returns its text.
fn says(statements: &str, parts: &[&str]) -> String {
    let text = said(&mut KnowledgeBase::new(), statements);
    parts.iter().fold(0, |from, part| {
        from + text[from..].find(part).unwrap_or_else(|| panic!("`{part}` is not in\n{text}"))
    });
    text
}

#[test]
fn every_failing_condition_is_followed_to_its_cause() {
    let text = says(
        &format!("{SCHEME} whynot award(Bob, _)."),
        &[
            "\"Who qualifies\" would show that Bob is eligible, but",
            "2025-05-10 is not before 2025-04-01",
            "Neither alternative holds",
            "16 is not at least 18",
            "Nobody told me that carer(Bob)",
            "Bob lives abroad",
            "\"Capital\"",
            "17100 is not at most 16000",
            "Bob has savings of 17100",
            "It is blocked, since excluded(Bob)",
            "by \"Students\"",
            "student(Bob)",
            "sanction(Bob, \"2025-06-01\")",
            "2025-05-10 is on or before 2025-06-01",
        ],
    );
    assert_eq!(text.matches("Who qualifies").count(), 1, "{text}");
}

#[test]
fn a_step_without_its_value_is_not_called_false() {
    let parts = ["born(Cy, _)", "`?a >= 18` cannot be tried", "Cy has savings of ___"];
    assert!(!says(&format!("{SCHEME} whynot eligible(Cy)."), &parts).contains("is not at"));
}

#[test]
fn each_kind_of_rule_and_step_is_explained() {
    let family = "child(a, b). child(a, c). age(b, 20). age(c, 3).";
    let birds = "subset(penguins, birds). isa(T, penguins). default \"Fly\" for birds: flies(?x).";
    let cases: [(&str, &[&str]); 17] = [
        ("e(?x, ?p), big(?x) -> p(?p). e(a, c). e(b, c). whynot p(c).", &["big(a)", "big(b)"]),
        ("rule for s: p(?x) <- q(?x). whynot p(a).", &["a is one of the s", "q(a)"]),
        (
            "rule for ?r in s: ?r(?x, ?y) <- ?r(?x, ?y), q(?x). isa(r, s). whynot r(a, a).",
            &["circle"],
        ),
        (&format!("{birds} default penguins: not flies(?x). whynot flies(T)."), &["is beaten by"]),
        (&format!("{birds} not flies(T). whynot flies(T)."), &["It is false", "which is known"]),
        (
            &format!(
                "{family} p(?x) <- count{{?c: child(?x, ?c), age(?c, ?n), ?n < 16}} >= 3.
                 whynot p(a)."
            ),
            &["The count is 1, and 1 is not at least 3", "child(a, c)", "20 is not less than 16"],
        ),
        (
            &format!(
                "{family} p(?x) <- child(?x, ?c), age(?c, ?n), ?n < 5, home(?c). whynot p(a)."
            ),
            &[
                "Where child(a, c)",
                "home(c)",
                "Where child(a, b)",
                "20 is not less than 5",
                "home(b)",
            ],
        ),
        ("p(?x, ?m) <- ?m = min{?n: v(?x, ?n)}. whynot p(a, _).", &["has no value", "v(a, _)"]),
        (
            "p(?x) <- @contains(?x, b), ?x in {c, d}. whynot p(a).",
            &["not contain b", "one of c, d"],
        ),
        ("p(?x) <- ?n in {1, 2}, v(?x, ?n). whynot p(a).", &["Where ?n is 1", "Where ?n is 2"]),
        ("p(?x) <- v of ?x > 2 * 5. v(a, 3). whynot p(a).", &["3 is not more than 10", "v(a, 3)"]),
        (
            "p(?x, ?n + 1) <- v(?x, ?n). v(a, 3). whynot p(a, 9).",
            &["gives 4, and not 9", "p(a, 4)"],
        ),
        ("slot c(_, _): inverse p. p(?x, ?y) <- q(?x, ?y). whynot c(b, a).", &["q(a, b)"]),
        ("p(?x) <- known q(?x). q(?x) <- r(?x), s(?x). r(a). whynot p(a).", &["s(a)"]),
        ("slot q(_): askable. p(?x) <- q(?x). whynot p(a).", &["been asked yet whether q(a)"]),
        ("slot q(_): askable. p(?x) <- q(?x). ask p(a). whynot p(a).", &["q(a) was answered"]),
        (
            "format 1. p(?x) <- v(?x, ?a), w(?x, ?b), ?a < ?b. format 2.
             v(a, 2000-01-01). w(a, 2001-01-01). whynot p(a).",
            &["in format 1 only numbers have an order"],
        ),
    ];
    cases.into_iter().for_each(|(statements, parts)| drop(says(statements, parts)));
}

#[test]
fn a_step_that_no_candidate_affects_is_reported_once() {
    let text =
        says("p(?x) <- c(?x, ?y), q(?x), r(?y). c(a, b). c(a, c). r(c). whynot p(a).", &["q(a)"]);
    assert!(text.matches("q(a)").count() == 1 && !text.contains("r(b)"), "{text}");
}

#[test]
fn an_error_past_a_failed_guard_does_not_fail_the_statement() {
    let guard = "v(a, 0). p(?x) <- v(?x, ?n), ?n > 0,";
    says(&format!("{guard} 1 / ?n > 0, q(?x). whynot p(a)."), &["division by zero", "q(a)"]);
    let runaway = "d(?n) <- ?m = ?n - 1, d(?m).";
    says(&format!("{runaway} {guard} d(?n). whynot p(a)."), &["not more than 0", "too much work"]);
}

#[test]
fn a_large_base_gives_a_short_tree_that_says_what_is_cut() {
    on_a_small_stack(|| {
        let rules = "r(?x) <- e(?x, ?y), r(?y). r(?x) <- goal(?x).";
        let chain: String = (0..2000).map(|at| format!("e({at}, {}). ", at + 1)).collect();
        let web: String = (0..4000).map(|at| format!("e({}, {}). ", at % 100, at % 97)).collect();
        for (facts, cut) in [(chain, "cut short: `whynot r("), (web, "more, not shown")] {
            let text = says(&format!("{rules} {facts} whynot r(0)."), &[cut]);
            assert!(text.lines().count() < 500, "{text}");
        }
        let many: String = (0..500).map(|at| format!("e(a, {at}). ")).collect();
        says(&format!("{many} p(?x) <- e(?x, ?n), ?n > 498, q(?n). whynot p(a)."), &["q(499)"]);
    });
}

#[test]
fn it_changes_nothing() {
    let look = "stats. queue. show Bob. ask known excluded(Bob). save \"s.kb\".";
    let [with, without] = ["whynot award(Bob, _). why award(Ann, _).", ""].map(|statements| {
        let folder = Folder::new();
        let out = folder.run_plain(&format!("{SCHEME} {statements} say x. {look}")).out;
        let after = out[out.rfind("facts").unwrap()..].lines().skip(1);
        (after.filter(|it| !it.contains("  ")).collect::<String>(), folder.read("s.kb"))
    });
    assert_eq!(with, without);
}

#[test]
fn json_keeps_its_fields_and_adds_the_tree() {
    let statements = format!("{SCHEME} whynot eligible(Bob).");
    let ran = Folder::new().run(&["run", "--format", "json", "-e", &statements]);
    let found = events(&ran).pop().unwrap();
    assert_eq!(found["standing"], "undetermined");
    assert_eq!(found["missing"].as_array().unwrap().len(), 1);
    assert_eq!(found["missing"][0]["lacks"][0], "\"2025-05-10\" < \"2025-04-01\"");
    let rule = &found["cause"]["causes"][0];
    assert_eq!(rule["label"], "Who qualifies");
    let kinds: Vec<_> = rule["causes"].as_array().unwrap().iter().map(|it| &it["kind"]).collect();
    assert_eq!(kinds, ["comparison", "or", "opposite", "goal", "blocked", "blocked"]);
    assert_eq!(rule["causes"][4]["causes"][0]["proof"][0]["reason"], "told");
}

#[test]
fn why_takes_blanks_and_points_to_whynot() {
    says(&format!("{SCHEME} why award(Ann, _)."), &["award(Ann, 100)", "Ann is eligible"]);
    says(&format!("{SCHEME} why born(_, _)."), &["born(Ann, ", "born(Bob, "]);
    says(&format!("{SCHEME} why award(Bob, _)."), &["`whynot award(Bob, _)`"]);
    says(&format!("{SCHEME} why eligible(Bob)."), &["`whynot eligible(Bob)`"]);
    says(&format!("{SCHEME} whynot award(Ann, _)."), &["It is known"]);
    says(&format!("{SCHEME} ask eligible(Ann). why age(Ann, _, _)."), &["34", "Only stored facts"]);
    says("set s = {1..8}. why member(s, _).", &["5 of 8 answers", "`why member(s, 6).`"]);
    let mut base = KnowledgeBase::new();
    base.run(SCHEME).unwrap();
    for (statement, code) in [
        ("whynot eligible(_)", Code::AccessPath),
        ("why eligible(_)", Code::AccessPath),
        ("whynot age(Ann, _, _)", Code::Unsafe),
    ] {
        assert_eq!(base.run(statement).unwrap_err().code(), code, "{statement}");
    }
}

#[test]
fn a_phrase_cannot_drive_the_terminal() {
    let text = says("phrase q(?x): \"{?x} \u{1b}[2J\". p(?x) <- q(?x). whynot p(a).", &["[2J"]);
    assert!(!text.contains('\u{1b}'));
}
