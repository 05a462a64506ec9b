//! Takes every row of the table of functions through the parser, the engine and the SQL export.

use crate::syntax::Number::{Decimal, Integer};
use crate::syntax::{Ending, Function, Reader, Undefined};
use crate::{Code, KnowledgeBase, Outcome, Truth};

/// The values tried as a function's first argument. Any further arguments are 2.
const SAMPLES: [i64; 3] = [-3, 1, 4];

fn call(function: Function, first: &str, arity: usize) -> String {
    let args: Vec<_> = (0..arity).map(|place| if place == 0 { first } else { "2" }).collect();
    format!("{function}({})", args.join(", "))
}

fn shortest_call(function: Function, first: &str) -> String {
    call(function, first, *function.arity().start())
}

/// Returns each sample at which the function has a value, with that value as it prints.
fn graph(function: Function) -> Vec<(i64, String)> {
    let point = |first| {
        let args =
            (0..*function.arity().start()).map(|place| Integer(if place == 0 { first } else { 2 }));
        Some((first, function.compute(&args.collect::<Vec<_>>()).ok()?.to_string()))
    };
    let points: Vec<_> = SAMPLES.into_iter().filter_map(point).collect();
    assert!(!points.is_empty(), "`{function}` has no value at any sample");
    points
}

fn reprinted(text: &str) -> Option<String> {
    Some(Reader::new(text, Ending::Required).next()?.ok()?.statement.to_string())
}

#[test]
fn a_call_reads_and_prints_with_just_the_arities_of_its_row() {
    for function in Function::all() {
        assert_eq!(Function::named(function.name()), Some(function), "two rows share a name");
        for arity in 0..6 {
            let text = format!("ask {} < 1.", call(function, "?x + 1", arity));
            assert_eq!(reprinted(&text), function.arity().contains(&arity).then(|| text.clone()));
        }
        let as_slot_and_symbol = format!("ask {function}(a, \"{function}\"(b)).");
        assert_eq!(reprinted(&as_slot_and_symbol), Some(as_slot_and_symbol));
    }
}

#[test]
fn a_function_has_one_value_in_questions_rules_constraints_clues_and_decisions() {
    for function in Function::all() {
        for (input, value) in graph(function) {
            let of_x = shortest_call(function, "?x");
            let ground = shortest_call(function, &input.to_string());
            for script in [
                format!("ask {ground} = {value}."),
                format!("out(k, {of_x}) <- n(k, ?x). ask out(k, {value})."),
                format!("n(k, ?x) -> out(k, {of_x}). ask out(k, {value})."),
                format!("constraint m(?x): {of_x} = {value}. m({input}). ask m({input})."),
                format!(
                    "set s = {{{input}}}. clue forall ?x in s: {of_x} = {value} => ok(?x). ask ok({input})."
                ),
            ] {
                let outcomes =
                    KnowledgeBase::new().run(&format!("n(k, {input}). {script}")).expect(&script);
                assert!(matches!(outcomes.last(), Some(Outcome::Truth(Truth::Yes))), "{script}");
            }
            let broken = format!("constraint m(?x): {of_x} != {value}. m({input}).");
            assert!(KnowledgeBase::new().run(&broken).is_err(), "{broken}");
            let decide = |formula: &str| {
                KnowledgeBase::new().run(&format!("decide {formula}.")).unwrap()[0].to_string()
            };
            assert_eq!(
                decide(&format!("{ground} = {value}")),
                decide(&format!("{value} = {value}"))
            );
        }
    }
}

#[test]
fn a_name_as_an_argument_is_an_arithmetic_error() {
    for function in Function::all().filter(|function| *function.arity().start() > 0) {
        let script = format!("n(k, Ann). ask n(k, ?x), ?y = {}.", shortest_call(function, "?x"));
        assert_eq!(KnowledgeBase::new().run(&script).unwrap_err().code(), Code::Arithmetic);
    }
}

#[test]
fn the_sql_export_computes_a_function_or_refuses_it_by_name() {
    for function in Function::all() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("function.sql");
        let wanted = graph(function);
        let facts: String = wanted.iter().map(|(input, _)| format!("n(k, {input}). ")).collect();
        let rule =
            format!("result(k, ?x, ?y) <- n(k, ?x), ?y = {}.", shortest_call(function, "?x"));
        let exported = KnowledgeBase::new().run(&format!("{facts} {rule} export {file:?}."));
        if function.sql().is_none() {
            let refusal = exported.unwrap_err();
            assert_eq!(refusal.code(), Code::Unsupported);
            assert!(refusal.to_string().contains(&format!("`{function}`")), "{refusal}");
            continue;
        }
        exported.unwrap();
        let database = rusqlite::Connection::open_in_memory().unwrap();
        database.execute_batch(&std::fs::read_to_string(file).unwrap()).unwrap();
        let mut query =
            database.prepare("SELECT CAST(c2 AS INTEGER), c3 FROM result ORDER BY 1").unwrap();
        let rows = query.query_map([], |row| Ok((row.get(0)?, row.get(1)?))).unwrap();
        assert_eq!(rows.collect::<Result<Vec<(i64, String)>, _>>().unwrap(), wanted);
    }
}

#[test]
fn abs_drops_the_sign_and_overflows_only_at_the_least_integer() {
    let abs = |number| Function::named("abs").unwrap().compute(&[number]);
    assert_eq!(abs(Integer(-3)), Ok(Integer(3)));
    assert_eq!(abs(Integer(i64::MAX)), Ok(Integer(i64::MAX)));
    assert_eq!(abs(Decimal(-0.5)), Ok(Decimal(0.5)));
    assert_eq!(abs(Decimal(-1e300)), Ok(Decimal(1e300)));
    assert_eq!(abs(Integer(i64::MIN)), Err(Undefined::Overflow));
}
