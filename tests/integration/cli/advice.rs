//! The statement that a message advises can be typed as it stands, and does what the user meant.

use crate::support::plain;

/// The text between backquotes that starts with `start`, in the help for the last statement of
/// `program`.
#[track_caller]
fn advised(program: &str, start: &str) -> String {
    let ran = plain(program);
    let helps = ran.err.lines().filter_map(|line| line.split_once("= help: "));
    let mut quoted = helps.flat_map(|(_, help)| help.split('`').skip(1).step_by(2));
    quoted
        .find(|text| text.starts_with(start))
        .unwrap_or_else(|| panic!("no `{start}` in {}", ran.err))
        .into()
}

#[track_caller]
fn prints(program: &str, expected: &str) {
    let ran = plain(program);
    assert_eq!(ran.ended(), (0, expected), "{program}\n{}", ran.err);
}

#[test]
fn a_formula_in_another_notation_is_rewritten_whole() {
    for formula in
        ["P => Q", "P -> Q", "P() → Q()", "Q <- P", "~P | Q", "P implies Q", "¬(P & ¬Q)", "P <-> Q"]
    {
        let question = advised(&format!("decide {formula}."), "decide ");
        prints(&format!("P(). not Q(). {question}"), "no\n");
        for command in ["axiom ", "clue "] {
            let sentence = advised(&format!("{command}\"it\": {formula}."), command);
            prints(&format!("{sentence} P(). decide Q()."), "yes\n");
        }
    }
}

#[test]
fn a_told_disjunction_is_offered_a_clue_and_an_axiom() {
    for told in [
        "a(x) or b(x).",
        "tell \"one\": a(x) | b(x).",
        "c(x) -> a(x) or b(x).",
        "not a(x) <=> b(x).",
    ] {
        prints(&format!("{} c(x). not a(x). ask b(x).", advised(told, "clue ")), "yes\n");
        prints(&format!("{} c(x). not a(x). decide b(x).", advised(told, "axiom ")), "yes\n");
    }
    for rule in [
        "c(?p) -> a(?p) or b(?p).",
        "a(?p) or b(?p) <- c(?p), ?p != y.",
        "forall ?p: a(?p) or b(?p).",
    ] {
        prints(&format!("{} c(x). not a(x). decide b(x).", advised(rule, "axiom ")), "yes\n");
    }
}

#[test]
fn an_asked_formula_is_offered_decide() {
    for formula in
        ["a(x) or b(x)", "a(x) => b(x)", "a(x) -> b(x)", "exists ?p: b(?p)", "not (a(x), not b(x))"]
    {
        prints(&format!("b(x). {}", advised(&format!("ask {formula}."), "decide ")), "yes\n");
    }
}

#[test]
fn a_literal_with_nothing_bound_is_offered_a_set_or_decide() {
    let base = "pal(Al, Bo). best(Al, Al). isa(Al, things). gave(Al, Bo, tea).";
    for (declared, literal, answer) in [
        ("", "pal(?a, ?b)", "?a = Al, ?b = Bo\n"),
        ("slot pal(_, _): inverse pal_of.", "pal(?a, ?b)", "?a = Al, ?b = Bo\n"),
        ("slot pal(_, people): inverse pal_of.", "pal_of(?a, ?b)", "?a = Bo, ?b = Al\n"),
        ("", "isa(?a, ?s)", "?a = Al, ?s = things\n"),
        ("", "best(?a, ?a)", "?a = Al\n"),
        ("", "gave(?a, Bo, ?c)", "?a = Al, ?c = tea\n"),
    ] {
        let refused = format!("{base} {declared} ask {literal}.");
        assert!(!plain(&refused).err.contains("lets you write"), "{literal}");
        prints(&format!("{base} {declared} ask {}.", advised(&refused, "member(")), answer);
        prints(&format!("{base} {declared} {}", advised(&refused, "decide ")), answer);
    }
    prints(
        &format!("{base} ask {}.", advised("ask pal(_, ?x).", "member(")),
        "?x2 = Al, ?x = Bo\n",
    );
    let steps = advised("friendly(?c, ?b) <- pal(?a, ?b).", "member(");
    prints(&format!("{base} friendly(?c, ?b) <- {steps}. ask friendly(town, ?b)."), "?b = Bo\n");
    assert!(!plain("ask ?n = count{?a: pal(?a, _)}.").err.contains("decide"));
}

#[test]
fn an_inverse_is_offered_where_the_value_is_bound() {
    for (before, literal, answer) in
        [("", "pal(?a, Bo)", "?a = Al\n"), ("?b = Bo,", "pal(?a, ?b)", "?b = Bo, ?a = Al\n")]
    {
        let refused = format!("ask {before} {literal}.");
        let declaration = advised(&refused, "slot ");
        let turned = advised(&refused, "pal_of(");
        prints(&format!("pal(Al, Bo). {declaration} ask {before} {turned}."), answer);
    }
}

#[test]
fn decide_does_not_just_send_a_question_back_to_ask() {
    let base = "isa(Al, things). likes(Al, Bo). pal(?x, ?y) <- likes(?x, ?y), unless cross(?x).";
    let step = advised(&format!("{base} decide pal(?x, ?y)."), "member(").replace("SET", "things");
    prints(&format!("{base} ask {step}, pal(?x, ?y)."), "?x = Al, ?y = Bo\n");
}

const BOXES: &str = "set boxes = {a, b}. holds(a, 3), holds(b, 3), part(a, x), part(b, y), weight(x, 3), weight(y, 3).";

#[test]
fn a_sum_that_would_drop_equal_values_is_warned_of() {
    for sum in [
        "sum{?n: member(boxes, ?b), holds(?b, ?n)}",
        "sum{?n: member(boxes, ?b), weight(part of ?b, ?n)}",
        "sum{?n: member(boxes, ?b), ?n = 3 * count{?p: part(?b, ?p)}}",
        "sum{?n: member(boxes, ?b), holds(?b, ?m), ?n = abs(?m)}",
        "sum{?n: packed(crate, _, ?n)}",
    ] {
        let program = |sum: &str| {
            format!("{BOXES} packed(crate, a, 3), packed(crate, b, 3). ask ?t = {sum}.")
        };
        prints(&program(sum), "?t = 3\n");
        let mended = plain(program(&advised(&program(sum), "sum{")));
        assert_eq!((mended.ended(), mended.err.as_str()), ((0, "?t = 6\n"), ""), "{sum}");
    }
    let doubtful = format!("{BOXES} ask ?t = sum{{?n: member(boxes, ?b), holds(?b, ?n)}}.");
    let meant = plain(doubtful.replace("?b", &advised(&doubtful, "?_")));
    assert_eq!((meant.ended(), meant.err.as_str()), ((0, "?t = 3\n"), ""));
}

#[test]
fn a_sum_that_cannot_drop_a_value_is_not_warned_of() {
    for (declared, question) in [
        ("", "?t = sum{?n, ?b: member(boxes, ?b), holds(?b, ?n)}"),
        ("", "?t = sum{?n: holds(a, ?n)}"),
        ("", "member(boxes, ?b), ?t = sum{?n: holds(?b, ?n)}"),
        ("", "every ?b in boxes (sum{?n: holds(?b, ?n)} = 3)"),
        ("", "?t = sum{?n, ?b: member(boxes, ?b), holds(?b, ?n), part(?b, _)}"),
        ("", "?t = sum{?n, ?b: member(boxes, ?b), holds(?b, ?m), ?n = 2 * ?m + 1}"),
        (
            "size(a, 2).",
            "?t = sum{?n, ?b: member(boxes, ?b), holds(?b, ?m), size(?b, ?s), ?n = ?m * ?s}",
        ),
        ("", "?t = max{?n: member(boxes, ?b), holds(?b, ?n)}"),
        ("", "?t = count{?n: member(boxes, ?b), holds(?b, ?n)}"),
        ("set one = {a}.", "?t = sum{?n: member(one, ?b), holds(?b, ?n)}"),
        (
            "slot part(_, _): single.",
            "?t = sum{?n, ?b: member(boxes, ?b), part(?b, ?p), weight(?p, ?n)}",
        ),
        ("slot rank(_, _): distinct.", "?t = sum{?n: member(boxes, ?b), rank(?b, ?n)}"),
        ("slot at(_, _): single, inverse rank.", "?t = sum{?n: member(boxes, ?b), rank(?b, ?n)}"),
    ] {
        let ran = plain(format!("{BOXES} {declared} ask {question}."));
        assert_eq!((ran.status, ran.err.as_str()), (Some(0), ""), "{question}");
    }
}

#[test]
fn a_sum_in_a_rule_or_a_tell_is_warned_of_too() {
    let doubtful = "sum{?n: member(?s, ?b), holds(?b, ?n)}";
    for statement in [
        "total(?s, ?t) <- ?t = @.",
        "total(?s, @) <- full(?s).",
        "full(?s) -> total(?s, @).",
        "?s = boxes, total(?s, @).",
    ] {
        let program = |sum: &str| {
            format!("{BOXES} full(boxes). {} ask total(boxes, ?t).", statement.replace('@', sum))
        };
        let mended = plain(program(&advised(&program(doubtful), "sum{")));
        assert_eq!((mended.ended(), mended.err.as_str()), ((0, "?t = 6\n"), ""), "{statement}");
    }
    for rule in [
        "total(?b, ?t) <- ?t = sum{?n: holds(?b, ?n)}.",
        "part(?c, ?b) -> total(?c, sum{?n: holds(?b, ?n)}).",
    ] {
        assert_eq!(plain(format!("{BOXES} {rule}")).err, "", "{rule}");
    }
}
