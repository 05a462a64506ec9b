//! Takes every row of the table of functions through the parser, the engine and the SQL export.

use crate::syntax::{Ending, Function, Reader};
use crate::{Code, KnowledgeBase, Outcome, Truth};

/// Calls with their values, which were worked out apart from meno. The value of a test is `yes` or
/// `no`. The first argument comes apart, so that a variable can take its place.
const SAMPLES: &[(&str, &str, &str, &str)] = &[
    ("abs", "-3", "", "3"),
    ("abs", "-0.5", "", "0.5"),
    ("round", "-2.5", "", "-3"),
    ("round", "7", "", "7"),
    ("round", "1.005", ", 2", "1.01"),
    ("round", "-1250", ", -2", "-1300"),
    ("round", "0.1", ", 9223372036854775807", "0.1"),
    ("round", "1e300", ", -9223372036854775807", "0"),
    ("floor", "-3.5", "", "-4"),
    ("floor", "9007199254740993", "", "9007199254740993"),
    ("ceil", "3.25", "", "4"),
    ("ceil", "-4", "", "-4"),
    ("div", "-7", ", 2", "-4"),
    ("div", "7", ", -2", "-4"),
    ("div", "8", ", 2", "4"),
    ("div", "7.5", ", 2", "3"),
    ("min", "8", ", 7, 9", "7"),
    ("min", "2020-01-02", ", 2019-12-31", "2019-12-31"),
    ("max", "-8", ", -9", "-8"),
    ("max", "1", ", 1.5", "1.5"),
    ("pow", "3", ", 39", "4052555153018976267"),
    ("pow", "-1", ", 9223372036854775807", "-1"),
    ("pow", "2", ", -2", "0.25"),
    ("sqrt", "6.25", "", "2.5"),
    ("exp", "0", "", "1"),
    ("ln", "1", "", "0"),
    ("sin", "0", "", "0"),
    ("cos", "0", "", "1"),
    ("tan", "0", "", "0"),
    ("asin", "1", "", "1.5707963267948966"),
    ("acos", "-1", "", "3.141592653589793"),
    ("atan", "1", "", "0.7853981633974483"),
    ("pi", "", "", "3.141592653589793"),
    ("is_number", "2", "", "yes"),
    ("is_number", "\"2\"", "", "no"),
    ("length", "Zürich", "", "6"),
    ("lower", "ÉA", "", "éa"),
    ("upper", "straße", "", "STRASSE"),
    ("trim", "\" a b \"", "", "\"a b\""),
    ("concat", "room", ", \"_\", 1.5", "\"room_1.5\""),
    ("concat", "e", ", \"\u{301}\"", "é"),
    ("substr", "Zürich", ", 2, 3", "üri"),
    ("substr", "abc", ", 3, 9", "c"),
    ("number", "\" -12 \"", "", "-12"),
    ("number", "\"2.50\"", "", "2.5"),
    ("is_name", "2020-01-02", "", "yes"),
    ("is_name", "3", "", "no"),
    ("contains", "Victoria", ", tor", "yes"),
    ("contains", "Victoria", ", vic", "no"),
    ("starts_with", "Victoria", ", Vic", "yes"),
    ("starts_with", "Victoria", ", tor", "no"),
    ("ends_with", "Victoria", ", ria", "yes"),
    ("ends_with", "Victoria", ", tor", "no"),
    ("precedes", "10", ", A", "yes"),
    ("precedes", "a", ", Z", "no"),
    ("date", "742", ", 4, 2", "0742-04-02"),
    ("year", "0742-04-02", "", "742"),
    ("month", "1990-05-17", "", "5"),
    ("day", "1990-05-17", "", "17"),
    ("weekday", "2000-01-02", "", "7"),
    ("days", "1900-03-01", ", 1900-02-28", "-1"),
    ("years", "2000-06-15", ", 2018-06-15", "18"),
    ("add_days", "1999-12-31", ", 60", "2000-02-29"),
    ("add_months", "2021-03-31", ", -1", "2021-02-28"),
    ("is_date", "2024-02-29", "", "yes"),
    ("is_date", "\"2023-02-29\"", "", "no"),
];

/// One row of `SAMPLES`.
struct Sample {
    function: Function,
    first: &'static str,
    others: &'static str,
    value: &'static str,
}

impl Sample {
    fn all() -> impl Iterator<Item = Self> {
        SAMPLES.iter().map(|&(name, first, others, value)| {
            let function = Function::named(name).expect(name);
            Self { function, first, others, value }
        })
    }

    /// Returns the frame that stands in for the first argument, even if there is none.
    fn input(&self) -> &str {
        if self.first.is_empty() { "0" } else { self.first }
    }

    fn call(&self, first: &str) -> String {
        let first = if self.first.is_empty() { "" } else { first };
        format!("{}({first}{})", self.function, self.others)
    }

    /// Returns a step that holds of the sample if `holds` is set, and otherwise one that fails.
    fn step(&self, first: &str, holds: bool) -> String {
        let call = self.call(first);
        match self.function.is_test() {
            true if (self.value == "yes") == holds => call,
            true => format!("not {call}"),
            false => format!("{call} {} {}", if holds { "=" } else { "!=" }, self.value),
        }
    }
}

fn reprinted(text: &str) -> Option<String> {
    Some(Reader::new(text, Ending::Required).next()?.ok()?.statement.to_string())
}

fn last_line(script: &str) -> String {
    match KnowledgeBase::new().run(script) {
        Ok(outcomes) => match outcomes.last() {
            Some(Outcome::Truth(Truth::Yes)) => "yes".into(),
            Some(Outcome::Truth(_)) => "not yes".into(),
            other => other.map(ToString::to_string).unwrap_or_default(),
        },
        Err(error) => format!("error[{}]", error.code()),
    }
}

#[test]
fn every_function_has_a_sample_and_is_in_the_help_and_the_reference() {
    let help = last_line("help functions.");
    let reference = include_str!("../../docs/reference/functions.md");
    for function in Function::all() {
        assert!(Sample::all().any(|it| it.function == function), "{function}");
        assert!(help.contains(&function.usage()), "{function}");
        assert!(reference.contains(&function.usage()), "{function}");
    }
}

#[test]
fn a_call_reads_and_prints_with_just_the_arities_of_its_row() {
    for function in Function::all() {
        assert_eq!(Function::named(function.name()), Some(function), "two rows share a name");
        for arity in 0..6 {
            let call = format!("{function}({})", vec!["?x + 1"; arity].join(", "));
            let text = format!("ask {call}{}.", if function.is_test() { "" } else { " < 1" });
            assert_eq!(reprinted(&text), function.arity().contains(&arity).then(|| text.clone()));
        }
        let name = function.name();
        let symbol = if function == Function::ABS { format!("{name:?}") } else { name.into() };
        let as_slot_and_symbol = format!("ask {name}(a, {symbol}(b)).");
        assert_eq!(reprinted(&as_slot_and_symbol), Some(as_slot_and_symbol));
    }
}

#[test]
fn a_function_has_one_value_in_questions_rules_constraints_clues_and_decisions() {
    for (sample, holds) in
        Sample::all().flat_map(|it| [(it, true)]).chain(Sample::all().map(|it| (it, false)))
    {
        let input = sample.input();
        let (of_x, ground) = (sample.step("?x", holds), sample.step(input, holds));
        let wanted = if holds { "yes" } else { "not yes" };
        for script in [
            format!("ask {ground}."),
            format!("ok(?x) <- n(k, ?x), {of_x}. ask ok({input})."),
            format!("n(k, ?x), {of_x} -> ok(?x). ask ok({input})."),
            format!("set s = {{{input}}}. clue forall ?x in s: {of_x} => ok(?x). ask ok({input})."),
            format!("prepare ok(k, ?x). ok(k, ?x) <- n(k, ?x), {of_x}. ask ok(k, {input})."),
        ] {
            assert_eq!(last_line(&format!("n(k, {input}). {script}")), wanted, "{script}");
        }
        let constrained = format!("constraint m(?x): {of_x}. m({input}). ask m({input}).");
        assert_eq!(last_line(&constrained), if holds { "yes" } else { "error[constraint]" });
        for formula in [ground, format!("forall ?x in {{{input}}}: {of_x}")] {
            let decided = last_line(&format!("decide {formula}."));
            assert!(decided.starts_with(if holds { "Yes" } else { "No" }), "{formula}: {decided}");
        }
    }
}

#[test]
fn a_computed_value_is_concluded_explained_and_withdrawn() {
    for sample in Sample::all().filter(|it| !it.function.is_test()) {
        let (input, value, of_x) = (sample.input(), sample.value, sample.call("?x"));
        for rule in [format!("out(k, {of_x}) <- n(k, ?x)."), format!("n(k, ?x) -> out(k, {of_x}).")]
        {
            let start = format!("n(k, {input}). {rule} ask out(k, {value}).");
            assert_eq!(last_line(&start), "yes", "{start}");
            assert!(last_line(&format!("{start} why.")).contains("n(k, "), "{start}");
            let retracted = format!("{start} retract n(k, _). ask out(k, {value}).");
            assert_eq!(last_line(&retracted), "not yes", "{retracted}");
        }
    }
}

#[test]
fn a_wrong_argument_is_an_arithmetic_error() {
    let takes_anything = ["is_number", "is_name", "is_date", "precedes", "pi"];
    for sample in Sample::all().filter(|it| !takes_anything.contains(&it.function.name())) {
        let script = format!("n(k, f(a)). ask n(k, ?x), {}.", sample.step("?x", true));
        assert_eq!(last_line(&script), "error[arithmetic]", "{script}");
    }
    for call in [
        "abs(-9223372036854775807 - 1)",
        "@round(9223372036854775807, -1)",
        "@round(1, 0.5)",
        "@div(1, 0)",
        "@div(-9223372036854775807 - 1, -1)",
        "@min(1, 2020-01-01)",
        "@pow(2, 63)",
        "@pow(0, -1)",
        "@pow(-8, 0.5)",
        "@exp(1000)",
        "@ln(0)",
        "@asin(2)",
        "@length(12)",
        "@substr(abc, 0, 1)",
        "@date(2023, 2, 29)",
        "@year(\"1990-5-17\")",
        "@add_days(9999-12-31, 1)",
        "@lower(A) + 1",
        "2020-01-02 - 2020-01-01",
    ] {
        assert_eq!(last_line(&format!("ask ?x = {call}.")), "error[arithmetic]", "{call}");
    }
    let endless = "w(k, a). w(k, ?x) -> w(k, @concat(?x, ?x)).";
    assert_eq!(last_line(endless), "error[arithmetic]");
}

#[test]
fn the_sql_export_computes_a_function_or_refuses_it_by_name() {
    let mut computed = 0;
    for sample in Sample::all() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("function.sql");
        let (holds, fails) = (sample.step("?x", true), sample.step("?x", false));
        let rules = format!("holds(?x) <- n(k, ?x), {holds}. fails(?x) <- n(k, ?x), {fails}.");
        let script = format!("n(k, {}). {rules} export {file:?}.", sample.input());
        if let Err(refusal) = KnowledgeBase::new().run(&script) {
            assert_eq!(refusal.code(), Code::Unsupported, "{script}");
            let (message, name) = (refusal.to_string(), format!("`{}`", sample.function));
            assert!(message.contains(&name) || message.contains("decimals"), "{refusal}");
            continue;
        }
        computed += 1;
        let database = rusqlite::Connection::open_in_memory().unwrap();
        database.execute_batch(&std::fs::read_to_string(file).unwrap()).unwrap();
        let count = |view| {
            let query = format!("SELECT count(*) FROM {view}");
            database.query_row(&query, [], |row| row.get::<_, i64>(0)).unwrap()
        };
        assert_eq!((count("holds"), count("fails")), (1, 0), "{script}");
    }
    assert!(computed >= 3, "only {computed} samples were exported");
}
