//! A program's own functions and tests.

use std::panic::{self, AssertUnwindSafe, RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use meno::{Code, Error, KnowledgeBase, Limit, Prepared, Value};

fn whole(value: &Value) -> Result<i64, String> {
    if let Value::Integer(whole) = value { Ok(*whole) } else { Err("not a whole number".into()) }
}

fn base() -> KnowledgeBase {
    let mut base = KnowledgeBase::new();
    base.define("twice", 1, |args| Ok((2 * whole(&args[0])?).into())).unwrap();
    base.define("echo", 1, |args| Ok(args[0].clone())).unwrap();
    base.define("pair", 2, |args| Ok(Value::term("pair", args.to_vec()))).unwrap();
    base.define_test("odd", 1, |args| Ok(whole(&args[0])? % 2 == 1)).unwrap();
    let fragile = |args: &[Value]| match args[0] {
        Value::Integer(13) => panic!("thirteen"),
        _ => Ok(args[0].clone()),
    };
    base.define("fragile", 1, fragile).unwrap();
    base
}

#[track_caller]
fn last(base: &mut KnowledgeBase, text: &str) -> String {
    let outcomes = base.run(text).unwrap_or_else(|error| panic!("{text}\n{error}"));
    outcomes.last().unwrap().to_string()
}

#[track_caller]
fn error(text: &str) -> Error {
    base().run(text).expect_err(text)
}

#[test]
fn functions_and_tests_work_in_every_kind_of_statement() {
    for (step, wanted) in [
        ("@twice(?x) = 6", true),
        ("@twice(?x) + 1 > 7", false),
        ("@odd(?x)", true),
        ("not @odd(?x)", false),
        ("@odd(@twice(?x))", false),
        ("not @odd(@max(@twice(?x), 1))", true),
    ] {
        for script in [
            format!("ask n(k, ?x), {step}, ?x = 3."),
            format!("ok(?x) <- n(k, ?x), {step}. ask ok(3)."),
            format!("n(k, ?x), {step} -> ok(?x). ask ok(3)."),
            format!("n(k, ?x), ({step} or ?x = 9) -> ok(?x). ask ok(3)."),
            format!("isa(n, r). rule for ?r in r: ?r(k, ?x), {step} -> ok(?x). ask ok(3)."),
            format!("isa(k, s). default s: ok(?k) <- n(?k, ?x), {step}. ask ok(k)."),
            format!("set s = {{3}}. clue forall ?x in s: {step} => ok(?x). ask ok(3)."),
            format!("prepare ok(k, ?x). ok(k, ?x) <- n(k, ?x), {step}. ask ok(k, 3)."),
            format!("ask count{{?x: n(k, ?x), {step}}} = 1."),
            format!("decide forall ?x in {{3}}: {step}."),
            format!("n(k, ?x), {step} -> ok(?x). decide ok(3)."),
        ] {
            let said = last(&mut base(), &format!("n(k, 3). {script}")).to_lowercase();
            assert_eq!(said.starts_with("yes") || said == "?x = 3", wanted, "{script}: {said}");
        }
        let told = base().run(&format!("constraint m(?x): {step}. m(3)."));
        assert_eq!(told.err().map(|it| it.code()), (!wanted).then_some(Code::Constraint));
    }
}

#[test]
fn a_puzzle_with_a_function_in_its_clues_is_solved() {
    let puzzle = "set people = {a, b}. set ages = {1..4}. slot age(people, ages): single, total.
        clue @twice(age of a) = age of b. clue not @odd(age of a).";
    assert_eq!(last(&mut base(), &format!("{puzzle} solve. ask age(b, ?n)")), "?n = 4");
    assert!(last(&mut base(), &format!("{puzzle} solution.")).contains("@twice"));
}

#[test]
fn a_computed_value_is_explained_and_withdrawn() {
    for rule in
        ["out(k, @twice(?x)) <- n(k, ?x), @odd(?x).", "n(k, ?x), @odd(?x) -> out(k, @twice(?x))."]
    {
        let mut base = base();
        assert_eq!(last(&mut base, &format!("n(k, 3). n(k, 4). {rule} ask out(k, ?y)")), "?y = 6");
        assert!(last(&mut base, "why out(k, 6)").contains("n(k, 3)"));
        let why_not = last(&mut base, "whynot out(k, 8)");
        assert!(why_not.contains("@odd(4)"), "{why_not}");
        assert_ne!(last(&mut base, "retract n(k, 3). ask out(k, 6)"), "Yes.");
        assert_eq!(last(&mut base, "undo. ask out(k, 6)"), "Yes.");
    }
}

#[test]
fn values_of_every_kind_go_in_and_come_out() {
    let mut base = base();
    let echo = Prepared::new("ask ?y = @echo(?x)", &["x"]).unwrap();
    let nested = Value::term("f", [Value::term("g", [1_i64]), "a \"b\".\n%".into(), 2.5.into()]);
    for value in ["a \"b\".\n%".into(), Value::Integer(i64::MIN), 0.5.into(), nested] {
        let found = base.execute(&echo, std::slice::from_ref(&value)).unwrap();
        assert_eq!(found.answers().unwrap().rows().collect::<Vec<_>>(), [[value]]);
    }
    assert_eq!(last(&mut base, "ask @pair(a, @pair(1, b)) = pair(a, pair(1, b))"), "Yes.");
    assert_eq!(last(&mut base, "ask @pair(a, 2) = pair(a, ?n)"), "?n = 2");
    assert!(error("ask @is_name(@pair(a, b))").message().contains("bound to a variable first"));
    assert!(error("ask ?x = @echo(a) + 1").message().contains("`@echo` gives a name"));
}

#[test]
fn names_are_put_in_nfc() {
    let mut base = KnowledgeBase::new();
    base.define("cafe\u{301}", 0, |_| Ok("the\u{301}".into())).unwrap();
    assert_eq!(last(&mut base, "ask @caf\u{e9}() = th\u{e9}, @cafe\u{301}() = th\u{e9}"), "Yes.");
}

#[test]
fn a_missing_value_is_no_answer_and_an_unknown_is_waited_for() {
    let mut base = base();
    base.define("half", 1, |args| {
        whole(&args[0]).map(|n| if n % 2 == 0 { (n / 2).into() } else { Value::Missing })
    })
    .unwrap();
    let halves = "n(k, 3). n(k, 4). n(k, ?x) -> h(k, @half(?x)). ask h(k, ?y)";
    assert_eq!(last(&mut base, halves), "?y = 2");
    assert_eq!(last(&mut base, "unknown u. n(k, u). same(u, 10). ask h(k, 5)"), "Yes.");
}

#[test]
fn a_failure_quotes_the_call_and_changes_nothing() {
    let mut base = base();
    let failed = base.run("n(k, ?x) -> m(k, @twice(?x)). n(k, \"a b\").").unwrap_err();
    assert_eq!(failed.code(), Code::Arithmetic);
    assert_eq!(failed.message(), "`@twice(\"a b\")` failed: not a whole number");
    assert_ne!(last(&mut base, "ask n(k, \"a b\")"), "Yes.");
    assert_eq!(error("clue @odd(a) => p(a)").message(), "`@odd(a)` failed: not a whole number");
    assert_eq!(error("constraint m(?x): @odd(?x). m(a)").code(), Code::Constraint);

    base.define("infinite", 0, |_| Ok(Value::Decimal(f64::INFINITY))).unwrap();
    base.define("torn", 0, |_| Ok(Value::Term("f(a). g(".into()))).unwrap();
    for (call, words) in [("@infinite()", "not a finite number"), ("@torn()", "not a valid")] {
        let failed = base.run(&format!("ask ?x = {call}")).unwrap_err();
        assert_eq!(failed.code(), Code::Arithmetic);
        assert!(failed.message().contains(words), "{failed}");
    }
}

#[test]
fn a_wrong_call_is_a_syntax_error_with_its_place() {
    for (text, column, words) in [
        ("ask ?x = @twise(1)", 10, "did you mean `@twice(x)`?"),
        ("ask ?x = @sqtr(1)", 10, "did you mean `@sqrt(x)`?"),
        ("ask not @odds(1)", 9, "did you mean `@odd(x)`?"),
        ("decide @nosuch(1)", 8, "there is no function `@nosuch`"),
        ("rule for ?r in s: ?r(?x), @nosuch(?x) -> p(?x)", 27, "there is no function"),
        ("ask ?x = @today()", 10, "as a fact"),
        ("ask ?x = @pair(1)", 10, "`@pair` takes 2 arguments"),
        ("ask @odd(1) = 1", 5, "is a test, and has no value"),
        ("ask @twice(1)", 5, "gives a value, and is not a test"),
    ] {
        let error = error(text);
        assert_eq!((error.code(), error.place().unwrap().start()), (Code::Syntax, (1, column)));
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn lint_finds_an_unknown_function_in_a_statement_that_it_does_not_run() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("calls.kb");
    std::fs::write(&file, "p(a).\ndecide @sqtr(4) = 2.\n").unwrap();
    let mut lint = std::process::Command::new(env!("CARGO_BIN_EXE_meno"));
    let output = lint.arg("lint").arg(file).output().unwrap();
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(said.contains("calls.kb:2:8") && said.contains("did you mean `@sqrt(x)`?"), "{said}");
}

#[test]
fn a_name_must_be_a_new_word() {
    let mut base = base();
    for name in ["sqrt", "abs", "in", "twice", "odd", "", "@tax", "a b", "1st"] {
        let refused = base.define(name, 1, |_| Ok(Value::Missing)).expect_err(name);
        assert!(refused.message().contains(name), "{refused}");
    }
    assert_eq!(last(&mut base, "ask ?x = @twice(2)"), "?x = 4");
}

#[test]
fn functions_belong_to_one_base_and_last_as_long_as_it_does() {
    fn shareable(_: &(impl Send + Sync + UnwindSafe + RefUnwindSafe)) {}
    let mut base = KnowledgeBase::new();
    base.run("p(a).").unwrap();
    let held = Arc::new(7_i64);
    let watched = Arc::downgrade(&held);
    base.define("seven", 0, move |_| Ok((*held).into())).unwrap();
    shareable(&base);
    for command in ["undo", "p(@seven()). reload", "reset"] {
        assert_eq!(last(&mut base, &format!("{command}. ask ?x = @seven()")), "?x = 7");
    }
    assert_eq!(base.complete("ask ?x = @se").candidates, ["@seven("]);
    assert_eq!(KnowledgeBase::new().run("ask ?x = @seven()").unwrap_err().code(), Code::Syntax);
    drop(base);
    assert!(watched.upgrade().is_none());
}

#[test]
fn a_saved_base_says_which_function_it_needs() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("saved.kb");
    base().run(&format!("n(k, 3). m(k, @twice(?x)) <- n(k, ?x). save {file:?}.")).unwrap();
    let refused = KnowledgeBase::new().run(&format!("load {file:?}.")).unwrap_err();
    assert_eq!(refused.message(), "there is no function `@twice`");
    assert!(refused.to_string().contains("has to define it first"), "{refused}");
    assert_eq!(last(&mut base(), &format!("load {file:?}. ask m(k, ?y)")), "?y = 6");
}

#[test]
fn decide_and_the_sql_export_refuse_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let export = format!("export {:?}", folder.path().join("base.sql"));
    for (rule, command, name) in [
        ("m(k, @twice(?x)) <- n(k, ?x)", "decide m(k, 6)", "`@twice`"),
        ("m(k, @twice(?x)) <- n(k, ?x)", &export, "`@twice`"),
        ("m(k, ?x) <- n(k, ?x), @odd(?x)", &export, "`@odd`"),
    ] {
        let refused = error(&format!("n(k, 3). {rule}. {command}."));
        assert_eq!(refused.code(), Code::Unsupported);
        assert!(refused.message().contains(name), "{refused}");
    }
}

#[test]
fn runaway_values_are_stopped() {
    let mut base = base();
    base.set_limit(Limit::Numbers, 50);
    base.define("next", 1, |args| Ok((whole(&args[0])? + 1).into())).unwrap();
    base.define("doubled", 1, |args| Ok(args[0].to_string().repeat(2).into())).unwrap();
    for (rule, code) in [
        ("a(k, 1). a(k, ?x) -> a(k, @next(?x)).", Code::Limit),
        ("b(k, 1). b(k, ?x) -> b(k, @pair(?x, 0)).", Code::Limit),
        ("c(k, x). c(k, ?x) -> c(k, @doubled(?x)).", Code::Arithmetic),
    ] {
        let stopped = base.run(rule).unwrap_err();
        assert_eq!(stopped.code(), code, "{stopped}");
        assert!(stopped.message().len() < 300, "{stopped}");
    }
}

#[test]
fn a_panic_leaves_the_base_as_it_was_before_the_statement() {
    let folder = tempfile::tempdir().unwrap();
    let [loaded, before, after] = ["loaded", "before", "after"].map(|it| folder.path().join(it));
    let rule = "n(k, ?x) -> m(k, @fragile(?x)).";
    std::fs::write(&loaded, format!("n(k, 2). reset. {rule} n(k, 5). n(k, 13).")).unwrap();
    let load = format!("load {loaded:?}");
    for statement in ["tell n(k, 2), n(k, 13)", &load, "suppose n(k, 13)", "ask @fragile(13) = 1"] {
        let mut base = base();
        base.run(&format!("{rule} n(k, 1). save {before:?}.")).unwrap();
        let payload = panic::catch_unwind(AssertUnwindSafe(|| base.run(statement))).unwrap_err();
        assert_eq!(payload.downcast_ref(), Some(&"thirteen"));
        assert_eq!(last(&mut base, &format!("save {after:?}. ask m(k, ?x)")), "?x = 1");
        assert_eq!(
            std::fs::read_to_string(&after).unwrap(),
            std::fs::read_to_string(&before).unwrap()
        );
        assert_eq!(last(&mut base, "n(k, 4). ask m(k, 4)"), "Yes.");
    }
}

#[test]
fn a_panic_under_an_assumption_leaves_it_open() {
    let mut base = base();
    base.run("n(k, ?x) -> m(k, @fragile(?x)). assume n(k, 1).").unwrap();
    assert!(panic::catch_unwind(AssertUnwindSafe(|| base.run("assume n(k, 13)"))).is_err());
    assert_eq!(last(&mut base, "ask m(k, ?x)"), "?x = 1");
    assert_ne!(last(&mut base, "discharge. ask m(k, 1)"), "Yes.");
    assert_eq!(base.run("discharge").unwrap_err().code(), Code::Assuming);
}
