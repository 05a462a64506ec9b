//! Facts from values, and statements with parameters.

use meno::{Code, Fact, KnowledgeBase, Prepared, Truth, Value};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::{AWKWARD, Files, values};
use crate::support::{last, said, seeded};

#[test]
fn any_value_goes_in_comes_out_and_is_saved_unchanged() {
    let names = AWKWARD.map(Value::from);
    let numbers = [i64::MIN.into(), (-0.5).into(), 1e300.into()];
    let nested = Value::term("f. %", [names[3].clone(), Value::term("abs", [names[1].clone()])]);
    for (slot, value) in AWKWARD.iter().cycle().zip(names.iter().chain(&numbers).chain([&nested])) {
        let files = Files::default();
        let mut base = files.base("seen(b, c). copy(?x, g(?y)) <- holds(?x, ?y).");
        assert!(base.tell(&Fact::new(slot, [value.clone()])).unwrap());
        assert!(base.tell(&Fact::new("holds", [value.clone(), value.clone()])).unwrap());
        let copy = Prepared::new("ask copy(?x, g(?y)), copy(?x, g(?x))", &["x"]).unwrap();
        let value = std::slice::from_ref(value);
        assert_eq!(values(&base.execute(&copy, value).unwrap()), value);
        base.run("save \"all.kb\". reload.").unwrap();
        assert!(base.warnings().is_empty(), "{:?}", base.warnings());

        let known = Prepared::new("ask known copy(?x, g(?y)), seen(b, c)", &["x"]).unwrap();
        for mut base in [base, files.base("load \"all.kb\".")] {
            assert_eq!(values(&base.execute(&known, value).unwrap()), value);
            assert_eq!(base.retract(&Fact::new(slot, value.to_vec())).unwrap(), 1);
        }
    }
}

#[test]
fn a_list_of_facts_is_one_change() {
    let mut base =
        Files::default().base("slot age(_, _): single. age(?p, ?a), ?a > 17 -> adult(?p).");
    let age = |name: &str, years: Value| Fact::new("age", [name.into(), years]);
    let facts = [age("Ann", 30.into()), age("Bob", Value::Missing), age("Cy", 9.0.into())];
    assert_eq!(base.tell_all(&facts).unwrap(), 2);
    assert_eq!(base.tell_all(&facts[..1]).unwrap(), 0);
    assert_eq!(base.tell_all(&[]).unwrap(), 0);
    assert_eq!(
        said(&mut base, "undo. why adult(Ann).").lines().last(),
        Some("└─ age(Ann, 30)  told")
    );

    let clash = [age("Di", 1.into()), age("Ed", Value::Missing), age("Ann", 31.into())];
    let error = base.tell_all(&clash).unwrap_err();
    assert_eq!((error.code(), error.line()), (Code::Contradiction, Some(3)));
    assert_eq!(last(&mut base, "ask age(Di, 1).").truth(), Some(Truth::Unknown));

    let twice = [age("Cy", 9.into()), age("Cy", Value::Missing)];
    let error = base.retract_all(&twice).unwrap_err();
    assert_eq!((error.code(), error.line()), (Code::NotTold, Some(2)));
    assert_eq!(base.retract(&Fact::new("age", [Value::Missing, Value::Missing])).unwrap(), 2);
    assert_eq!(last(&mut base, "undo. ask adult(Ann), age(Cy, 9).").truth(), Some(Truth::Yes));
    assert_eq!(said(&mut base, "undo."), "Undone: age(Ann, 30). age(Cy, 9).");
    assert_eq!(base.run("ask age(Cy, _).").unwrap()[0].truth(), Some(Truth::Unknown));
}

#[test]
fn a_long_list_gives_what_its_facts_give_one_by_one() {
    let rules = "set small = {0..9}. slot rank(_, small). slot e(_, _): inverse back.
        e(?x, ?y), e(?y, ?z) -> far(?x, ?z). constraint e(?x, ?y): ?x != ?y.";
    let edge = |at: i64| {
        Fact::new("e", [Value::from(format!("e\u{301}{}", at % 40)), (at as f64 / 4.0).into()])
    };
    let back = |at: i64| Fact::new("e", [Value::from(at % 7), format!("é{}", at % 11).into()]);
    for (odd, code) in [
        (Fact::new("rank", [Value::from("a"), Value::Missing]), None),
        (Fact::new("e", [Value::term("f", [1]), 1.into()]), None),
        (Fact::new("raining", [0; 0]), None),
        (Fact::new("rank", [1, 2]).opposite(), None),
        (Fact::new("rank", [1, 10]), Some(Code::NotAMember)),
        (Fact::new("e", [1]), Some(Code::Arity)),
        (Fact::new("e", [1, 1]), Some(Code::Constraint)),
        (edge(3).opposite(), Some(Code::Contradiction)),
    ] {
        let facts: Vec<_> = (0..150).map(edge).chain([odd]).chain((0..150).map(back)).collect();
        let (mut bulk, mut single) = (Files::default().base(rules), Files::default().base(rules));
        match (bulk.tell_all(&facts), code) {
            (Ok(new), None) => {
                assert_eq!(new, facts.iter().filter(|it| single.tell(it).unwrap_or(false)).count())
            }
            (Err(error), _) => assert_eq!((Some(error.code()), error.line()), (code, Some(151))),
            (Ok(_), Some(code)) => panic!("no {code}"),
        }
        let question = "ask ?x in {0..6}, (far(?x, ?y) or back(?x, ?y)).";
        assert_eq!(said(&mut bulk, question), said(&mut single, question));
        assert_eq!(said(&mut bulk, "slots."), said(&mut single, "slots."));
    }
}

#[test]
fn a_list_of_facts_is_still_one_change_after_a_reload() {
    for rules in ["p(z).", "p(z). slot age(_, _): askable."] {
        let mut base = Files::default().base(rules);
        base.tell_all(&(0..300).map(|it| Fact::new("p", [it])).collect::<Vec<_>>()).unwrap();
        let count = "ask ?n = count{?x: ?x in {z, 0..300}, p(?x)}.";
        assert_eq!(said(&mut base, &format!("reload. {count}")), "?n = 301");
        assert_eq!(said(&mut base, &format!("undo. {count}")), "?n = 1");
    }
}

#[test]
fn each_fact_of_a_list_rechecks_refutations_and_has_its_own_limits() {
    let refuted =
        "z(a), unless q(a) -> not w(a). w(a). q(?x) <- u(?x), unless v(?x). suppose z(a).";
    let facts = |slots: [&str; 2]| slots.map(|slot| Fact::new(slot, ["a"]));
    assert_eq!(Files::default().base(refuted).tell_all(&facts(["q", "z"])).unwrap(), 2);
    let mut base = Files::default().base(refuted);
    base.tell_all(&facts(["u", "v"])).unwrap();
    assert_eq!(said(&mut base, "ask z(a)."), said(&mut base, "reload. ask z(a)."));

    let mut base =
        Files::default().base("limit numbers 5. limit frames 200. p(?x) -> q(?x + 0.5).");
    let facts: Vec<_> = (0..400).map(|it| Fact::new("p", [it])).collect();
    assert_eq!(base.tell_all(&facts[..100]).unwrap(), 100);
    let error = base.tell_all(&facts).unwrap_err();
    assert!(error.code() == Code::Limit && (150..=201).contains(&error.line().unwrap()), "{error}");
}

#[test]
fn what_is_no_value_is_refused() {
    let mut base = Files::default().base("p(a).");
    let term = |text: &str| Value::Term(text.into());
    let ask = Prepared::new("ask p(?x)", &["x"]).unwrap();
    for (value, code) in [
        (Value::Missing, Code::Unsafe),
        (f64::NAN.into(), Code::Arithmetic),
        (term("f(a)). p(b"), Code::Syntax),
        (term("f(?y)"), Code::Syntax),
        (term("f(1 + 1)"), Code::Syntax),
        (term("b"), Code::Syntax),
        (term(""), Code::Syntax),
        (Value::term("f", [term("a, b")]), Code::Syntax),
        (Value::term("f", [f64::INFINITY]), Code::Syntax),
        (Value::term("f", 1..10), Code::Syntax),
    ] {
        assert_eq!(
            base.tell(&Fact::new("p", [value.clone()])).unwrap_err().code(),
            code,
            "{value}"
        );
        assert_eq!(base.execute(&ask, &[value]).unwrap_err().code(), code);
    }
    assert_eq!(base.execute(&ask, &[]).unwrap_err().code(), Code::Arity);
    assert_eq!(base.tell(&Fact::new("p", ["a", "b"])).unwrap_err().code(), Code::Arity);
    base.run("assume q(a).").unwrap();
    assert_eq!(base.tell(&Fact::new("p", ["b"])).unwrap_err().code(), Code::Assuming);
}

#[test]
fn what_cannot_be_prepared_is_refused() {
    for (text, parameters, code) in [
        ("ask p(?x", &["x"][..], Code::Syntax),
        ("", &[], Code::Syntax),
        ("ask p(?x). ask q(?x).", &["x"], Code::Syntax),
        ("ask p(?x, \"?y\")", &["y"], Code::Syntax),
        ("ask p(?x)", &["x", "?x"], Code::Syntax),
        ("ask ?x: p(?x)", &["x"], Code::Syntax),
        ("ask ?n = count{?x: p(a, ?x)}", &["x"], Code::Syntax),
        ("q(?x) <- p(?x)", &["x"], Code::Unsupported),
    ] {
        assert_eq!(Prepared::new(text, parameters).unwrap_err().code(), code, "{text}");
    }
    let unbound = Prepared::new("ask p(?x),\n  q(?who, ?x)", &["x"]).unwrap();
    let error = KnowledgeBase::new().execute(&unbound, &["a".into()]).unwrap_err();
    let place = error.place().unwrap();
    assert_eq!((error.code(), place.start(), place.end()), (Code::AccessPath, (2, 5), (2, 9)));
}

#[test]
fn a_parameter_is_no_misspelling_and_a_question_that_teaches_nothing_is_not_kept() {
    let files = Files::default();
    let mut base = files.base("parent(John, Mary).");
    let ask = Prepared::new("ask parent(?p, Marry)", &["p"]).unwrap();
    base.execute(&ask, &["Jon".into()]).unwrap();
    let [warning] = base.warnings() else { panic!("{:?}", base.warnings()) };
    assert!(warning.message().contains("`Marry`") && warning.help()[0].contains("`Mary`"));
    base.run("save \"all.kb\".").unwrap();
    assert!(base.warnings().is_empty() && !files.text("all.kb").contains("ask"));
}

#[test]
fn questions_about_strangers_do_not_fill_the_base() {
    let mut base = Files::default().base("limit frames 100. p(a, 1). q(?x, ?y) <- p(?x, ?y).");
    let ask = Prepared::new("ask q(?x, ?y)", &["x"]).unwrap();
    for number in 0..500 {
        assert_eq!(values(&base.execute(&ask, &[format!("u{number}").into()]).unwrap()), []);
        assert_eq!(values(&base.execute(&ask, &["a".into()]).unwrap()), [1.into()]);
    }
    base.tell(&Fact::new("p", [Value::from("u499"), 2.into()])).unwrap();
    assert_eq!(values(&base.execute(&ask, &["u499".into()]).unwrap()), [2.into()]);
}

const RULES: &str = "path(?x, ?y) <- edge(?x, ?z), (?y = ?z or path(?z, ?y)).
    edge(?x, ?y), unless path(?y, ?x) -> one_way(?x, ?y). not edge(0, 0).";

const STATEMENTS: [&str; 16] = [
    "ask path(?a, ?y), unless path(?y, ?b)",
    "ask ?n = count{?y: path(?a, ?y), edge(?y, ?b)}, edge(?b, _)",
    "ask path(?a, ?y), path(?y, ?b), ?y > ?a",
    "ask seen(?b, pair(?a, ?y)), unless edge(?a, 2000000000)",
    "tell edge(?a, ?b)",
    "now edge(?a, ?b)",
    "retract edge(?a, ?b)",
    "ask path(?a, ?b)",
    "ask ?y: path(?a, ?y), ?y != ?b by ?y descending first 2",
    "ask ?n = count{?y: known path(?a, ?y)} - ?b",
    "ask ?y in {?a, ?b}, optional (one_way(?a, ?b), path(?y, ?z))",
    "why one_way(?a, ?b)",
    "whynot path(?a, ?b)",
    "whatif retract edge(?a, _), edge(?b, ?a) ask one_way(?b, ?y)",
    "suppose edge(?a, ?b) ask path(?b, ?y)",
    "tell path(?a, ?y), seen(?y, pair(?a, ?b))",
];

/// Values do just what the same statements do when they are typed.
#[test]
fn values_agree_with_text() {
    let steps = prop::collection::vec((0..STATEMENTS.len() + 7, -1..3_i64, -1..3_i64), 1..60);
    let prepared = STATEMENTS.map(|text| Prepared::new(text, &["a", "b"]).unwrap());
    let agree = |steps: Vec<(usize, i64, i64)>| {
        let files = Files::default();
        let (mut typed, mut given) = (files.base(RULES), files.base(RULES));
        let shown = |result: Result<String, meno::Error>| result.map_err(|error| error.code());
        for (choice, a, b) in steps {
            let edge = Fact::new("edge", [a, b]);
            let fill =
                |text: &str| text.replace("?a", &a.to_string()).replace("?b", &b.to_string());
            let run = |base: &mut KnowledgeBase, text: &str| {
                shown(base.run(text).map(|outcomes| outcomes.last().unwrap().to_json()))
            };
            if let Some(statement) = prepared.get(choice) {
                // A question is lowered at its first run, and the second uses that.
                if STATEMENTS[choice].starts_with("ask") {
                    let text = STATEMENTS[choice].replace("?a", "2").replace("?b", "1");
                    let text = text.replace("(one_way", "((one_way").replace("?z))", "?z)))");
                    let found =
                        given.execute(statement, &[2.into(), 1.into()]).map(|it| it.to_json());
                    prop_assert_eq!(shown(found), run(&mut typed, &text));
                }
                // Typed without a variable first, the path of this `optional` needs both pairs.
                let text = fill(STATEMENTS[choice])
                    .replace("(one_way", "((one_way")
                    .replace("?z))", "?z)))");
                let found = given.execute(statement, &[a.into(), b.into()]).map(|it| it.to_json());
                prop_assert_eq!(shown(found), run(&mut typed, &text), "{}", text);
                continue;
            }
            let (found, text) = match choice - STATEMENTS.len() {
                0..=2 => (given.tell(&edge).map(drop), edge.to_string()),
                3 => (given.retract(&edge).map(drop), format!("retract {edge}")),
                4 => (given.run("undo").map(drop), "undo".into()),
                5 => {
                    prop_assert_eq!(run(&mut given, "why"), run(&mut typed, "why"));
                    continue;
                }
                _ => (given.run("reload").map(drop), "reload".into()),
            };
            prop_assert_eq!(found.map_err(|it| it.code()), run(&mut typed, &text).map(drop));
        }
        given.run("save \"given.kb\".").unwrap();
        let stored = "ask ?x in {-1..2}, (known path(?x, ?y), ?k = p or known edge(?x, ?y), ?k = e
            or known one_way(?x, ?y), ?k = o or known seen(?x, ?y), ?k = s).";
        let wanted = said(&mut typed, stored);
        prop_assert_eq!(&said(&mut given, stored), &wanted);
        prop_assert_eq!(&said(&mut files.base("load \"given.kb\"."), stored), &wanted);
        Ok(())
    };
    TestRunner::new(seeded(1, 60)).run(&steps, agree).unwrap();
}
