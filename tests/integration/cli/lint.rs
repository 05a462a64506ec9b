//! `meno lint`: each check finds what it must, and passes over its near misses.

use std::fmt::Write;
use std::fs;

use crate::support::{Folder, Ran, events, meno, plain, root};

/// `KIND LINE:COLUMN` for each finding, with the code in place of the kind for an error.
fn places(ran: &Ran) -> Vec<String> {
    let found = events(ran).into_iter().filter(|event| event["type"] != "summary");
    found
        .map(|it| {
            format!(
                "{} {}:{}",
                it["kind"].as_str().or(it["code"].as_str()).unwrap(),
                it["line"],
                it["column"]
            )
        })
        .collect()
}

#[track_caller]
fn finds(program: &str, expected: &[&str]) {
    let ran = Folder::new().with("a.kb", program).run(&["lint", "--format", "json", "a.kb"]);
    assert_eq!(places(&ran), expected, "{}", ran.out);
    assert_eq!((ran.ended().0, ran.err.as_str()), (i32::from(!expected.is_empty()), ""));
}

#[track_caller]
fn says(program: &str, words: &str) {
    let ran = Folder::new().feed(&["lint", "-"], program);
    assert!(ran.out.contains(words), "{}", ran.out);
}

#[test]
fn a_rule_that_can_never_fire() {
    let steps = "constraint step(?x, ?y): ?x < ?y.\n";
    finds(&format!("{steps}back(?x, ?y) <- step(?x, ?y), ?y < ?x."), &["never-fires 2:1"]);
    finds(&format!("{steps}far(?x, ?y) <- step(?x, ?y), ?y > 10."), &[]);
    finds("age(Ann, 3).\nage(?p, ?a), ?a > 65, ?a < 18 -> odd(?p).", &["never-fires 2:1"]);
    finds("age(Ann, 3).\nage(?p, ?a), ?a > 65, ?a < 18 -> odd(?p).\nundo.", &[]);
    finds(
        "isa(r, rs), isa(s, rs).\nrule for ?r in rs: ?r(?x, ?y), ?y > 2, ?y < 1 -> odd(?x).",
        &["never-fires 2:1"],
    );
}

#[test]
fn a_recursion_needs_a_start_if_only_for_a_while() {
    let rules = "before(b, a).\nlit(?x) <- before(?x, ?y), lit(?y).\nwarm(?x) <- lit(?x).\n";
    finds(rules, &["never-fires 2:1", "never-fires 3:1"]);
    for start in ["lit(a).", "lit(a). ask warm(b). retract lit(a).", "whatif lit(a) ask warm(b)."] {
        finds(&format!("{rules}{start}"), &[]);
    }
}

#[test]
fn rules_too_large_for_the_analysis_are_said_to_be() {
    let steps: Vec<_> = (0..70).map(|at| format!("e(?x{at}, ?x{}, ?_y{at})", at + 1)).collect();
    let program = format!("e(a, b, c).\np(?x0, ?x70) <- {}.", steps.join(", "));
    let ran = Folder::new().feed(&["lint", "--format", "json", "-"], &program);
    let first = &events(&ran)[0];
    assert_eq!(
        (ran.ended().0, first["type"].as_str(), first["kind"].as_str()),
        (0, Some("skipped"), Some("never-fires"))
    );
    says(&program, "was skipped");
}

#[test]
fn a_slot_that_nothing_fills() {
    let rule = "happy(?x) <- owns(?x, _).\n";
    finds(&format!("{rule}calm(?x) <- owns(?x, _)."), &["unfilled-slot 1:14"]);
    finds("bird(Tweety).\nflies(?x) <- bird(?x), unless injured(?x).", &["unfilled-slot 2:31"]);
    finds("bird(Tweety).\nask swims(Tweety).", &["unfilled-slot 2:5"]);
    finds("not swims(Tweety).\nask swims(Tweety).", &[]);
    for filling in [
        "owns(Ann, Rex).",
        "bought(Ann, Rex). bought(?x, ?y) -> owns(?x, ?y).",
        "slot owns(_, _).",
        "slot owns(_, _): askable.",
        "slot owner(_, _): inverse owns.",
        "slot bought(_, _): implies owns.",
        "phrase owns(?x, ?y): \"{?x} owns {?y}\".",
        "constraint owns(?x, ?y): ?x != ?y.",
        "axiom owns(Ann, Rex) or owns(Bob, Rex).",
        "isa(owns, ties). rule for ?r in ties: isa(?x, people) -> ?r(?x, ?x).",
    ] {
        finds(&format!("{rule}{filling}"), &[]);
    }
}

#[test]
fn a_denial_is_not_an_absence() {
    let birds = "bird(Tweety), penguin(Pingu).\nflies(?x) <- bird(?x), not penguin(?x).\n";
    finds(birds, &["unfilled-slot 2:28"]);
    says(birds, "write `unless`");
    finds(&format!("{birds}not penguin(Tweety)."), &[]);
    finds(&format!("{birds}suppose penguin(Tweety)."), &[]);
}

#[test]
fn an_import_fills_slots_and_gives_names() {
    let program = "import \"staff.csv\" by name.\nsenior(?p) <- age(?p, ?a), ?a > 60, team(?p, salse), bonus(?p, _).";
    let folder =
        Folder::new().with("staff.csv", "name,age,team\nAnn,61,sales\nBob,30,sales\nCy,4,sales\n");
    let ran = folder.with("a.kb", program).run(&["lint", "--format", "json", "a.kb"]);
    assert_eq!(places(&ran), ["misspelled-name 2:46", "unfilled-slot 2:54"]);
}

#[test]
fn a_variable_used_once() {
    let facts = "parent(Ann, Bob).\n";
    finds(&format!("{facts}proud(?p) <- parent(?p, ?child)."), &["single-variable 2:25"]);
    says(&format!("{facts}proud(?p) <- parent(?p, ?child)."), "write `_`");
    says(
        &format!("{facts}parent(?p, ?child), parent(?p, ?chidl) -> kin(?p, ?child)."),
        "did you mean `?child`?",
    );
    says(&format!("{facts}proud(?p) <- parent(Ann, Bob)."), "write `?_p`");
    for rule in [
        "proud(?p) <- parent(?p, _).",
        "proud(?_anyone) <- parent(Ann, ?_child).",
        "isa(Tweety, birds). default birds: flies(?x).",
        "brood(?p, ?n) <- ?n = count{?c: parent(?p, ?c)}.",
        "parent(?p, _) -> some ?h (home(?p, ?h)).",
        "ask parent(Ann, ?who).",
    ] {
        finds(&format!("{facts}{rule}"), &[]);
    }
}

#[test]
fn a_misspelled_slot() {
    let facts = "parent(Ann, Bob), parent(Bob, Cy), parent(Cy, Di), likes(Ann, Bob), likes(Bob, Cy), likes(Cy, Di).\n";
    finds(&format!("{facts}elder(?x) <- parant(?x, _)."), &["misspelled-slot 2:14"]);
    finds(&format!("{facts}parnet(Di, Ed)."), &["misspelled-slot 2:1"]);
    finds(&format!("{facts}partition family: parnet(_)."), &["misspelled-slot 2:19"]);
    for meant in [
        "lives(Ann, Paris).",
        "parents(Bob, 2).",
        "parnet(Di).",
        "slot parnet(_, _).",
        "parent2(Ann, Bob).",
    ] {
        finds(&format!("{facts}{meant}"), &[]);
    }
}

#[test]
fn a_misspelled_name() {
    let facts = "in_room(Joan, room101), age(Joan, 3), isa(Joan, girls), isa(Carol, girls), isa(Di, girls).\n\
        in_room(Carol, room101), in_room(Di, room101), age(Carol, 4), at(Joan, block_a), at(Di, block_a), at(Carol, block_a).\n";
    finds(&format!("{facts}ask age(Jon, ?a)."), &["misspelled-name 3:9"]);
    finds(&format!("{facts}young(?x) <- isa(?x, girl)."), &["misspelled-name 3:22"]);
    finds(&format!("{facts}isa(Eve, grils)."), &["misspelled-name 3:10"]);
    finds(&format!("{facts}tall(joan)."), &["misspelled-name 3:6"]);
    for meant in [
        "age(Jon, 5).",
        "age(Carlo, 5).",
        "age(Jon, 5). ask age(Jon, ?a).",
        "ask in_room(Joan, room102).",
        "ask at(Joan, block_b).",
        "unknown Jon. ask age(Jon, ?a).",
    ] {
        finds(&format!("{facts}{meant}"), &[]);
    }
    finds("age(Joan, 3).\nask age(Jon, ?a).", &[]);
}

#[test]
fn a_rule_that_waits_across_partitions() {
    let rules = "speaks(?p, ?l) <- studied(?p, ?l).\nowns(?p, ?l), speaks(?p, ?l) -> reads(?p, ?l).\n\
        studied(Ada, French).\nowns(Ada, French).\n";
    let apart = format!("partition school: speaks(_), studied(_).\n{rules}");
    finds(&apart, &["waits-across-partitions 3:15"]);
    says(&apart, "`partition main: speaks(_).`");
    finds(
        &apart.replace("reads(?p, ?l)", "some ?b (reads(?p, ?b))"),
        &["waits-across-partitions 3:15"],
    );
    let answer = |program: &str| plain(format!("{program}ask reads(Ada, French).")).out;
    let mended = format!("partition main: speaks(_). {apart}");
    assert_eq!([answer(&apart), answer(&mended)], ["unknown\n", "yes\n"]);
    for near_miss in [
        mended,
        rules.into(),
        format!("partition school: speaks(Bob).\n{rules}"),
        format!("{apart}speaks(Bob, Welsh)."),
        format!("{apart}studied(?p, ?l) -> speaks(?p, ?l)."),
        apart.replace("), speaks(?p", "), known speaks(?p"),
    ] {
        finds(&near_miss, &[]);
    }
}

#[test]
fn the_libraries_and_lessons_are_clean() {
    // The lesson on constraints breaks one on purpose.
    for (folder, errors) in [("kbs", "0 errors"), ("scripts", "1 error")]
        .map(|(name, errors)| (root().join(name), errors))
    {
        let expected = format!(
            "0 findings and {errors} in {} files\n",
            fs::read_dir(&folder).unwrap().count()
        );
        let linted = meno(&["lint", folder.to_str().unwrap()]);
        let (status, output) = linted.ended();
        assert!(
            output.ends_with(&expected) && (status == 0 || output.starts_with("error[constraint]")),
            "{output}"
        );
    }
}

#[test]
fn a_reset_starts_another_program() {
    finds(
        "rich(Ann).\nreset.\nhappy(?x) <- rich(?x).\nreset.\nrich(Ann).",
        &["unfilled-slot 3:14"],
    );
}

#[test]
fn a_loaded_file_has_its_own_places_and_is_reported_once() {
    let folder = Folder::new()
        .with("lib/rules.kb", "use family.\nbroken(.\nproud(?p) <- owns(?p, ?thing).\n")
        .with(
            "a.kb",
            "load \"lib/rules.kb\". load \"lib/rules.kb\".\nowns(Ann, Rex). ask proud(Ann).",
        )
        .with("b/b.kb", "owns(Bob, Tom). load \"../lib/rules.kb\".");
    let ran = folder.run(&["lint", "--format", "json", "a.kb", "b/b.kb"]);
    assert_eq!(places(&ran), ["syntax 2:8", "single-variable 3:23"]);
    let events = events(&ran);
    assert_eq!(events[1]["file"], "lib/rules.kb");
    assert_eq!(
        events[2],
        serde_json::json!({"type": "summary", "files": 2, "findings": 1, "errors": 1})
    );
}

#[test]
fn nothing_is_asked_printed_or_written() {
    let program = "slot age(_, _): askable.\nsay \"Hello\". trace on. p(a).\nask age(Ann, ?a). retract age(Ann, 3).\n\
        save \"out.kb\". export \"out.sql\". ask p(a) as \"out.csv\". why p(a) as \"out.svg\". reload.";
    let folder = Folder::new().with("a.kb", program);
    assert_eq!(
        folder.feed(&["lint", "a.kb"], "3\n").ended(),
        (0, "0 findings and 0 errors in 1 file\n")
    );
    assert_eq!(folder.listing().len(), 1);
}

#[test]
fn undo_takes_back_a_refutation_that_was_passed_over() {
    finds(
        "p(a). p(?x), q(?x) -> false.\nnot r(a).\nsuppose q(a). undo.\nr(a).",
        &["contradiction 4:1"],
    );
}

#[test]
fn a_statement_that_fails_is_reported_alone_and_linting_goes_on() {
    let program = "parent(Ann, Bob).\nchild(?c, ?p) <- parent(?p, ?c).\nyoung(?c) <- child(?c, ?p).\nask parent(?who, Bob).\n\
        parent(Ann, ?x).";
    finds(
        program,
        &["access-path 2:25", "single-variable 3:24", "access-path 4:12", "warning 5:1"],
    );
}

#[test]
fn bad_input() {
    for call in [&["lint"][..], &["lint", "--format", "plain", "a.kb"]] {
        assert_eq!(meno(call).ended(), (2, ""));
    }
    let folder = Folder::new()
        .with("bytes.kb", [0xff, 0, 0x80])
        .with("circle.kb", "load \"circle.kb\".")
        .with("deep.kb", format!("p(?x) <- q(?x), ?x = {}1.", "(1 + ".repeat(100_000)))
        .with("long.kb", format!("p(?x) <- q(?x), ?x = {}1.", "1 + ".repeat(100_000)))
        .with("endless.kb", "n(?x) -> n(?x + 1). n(0).");
    for file in ["missing.kb", "bytes.kb", "circle.kb", "deep.kb", "long.kb", "endless.kb"] {
        let ran = folder.run(&["lint", "--limit", "facts=1000", file]);
        assert!(
            ran.ended().0 == 1 && ran.out.contains("0 findings and 1 error in"),
            "{file}: {ran:?}"
        );
    }
    finds("", &[]);
}

#[test]
fn a_name_does_not_drive_the_terminal() {
    let ran = Folder::new().feed(&["lint", "-"], "p(?x) <- \"q\u{1b}[2J\"(?x).");
    assert!(ran.out.contains("unfilled-slot") && !ran.out.contains('\u{1b}'), "{ran:?}");
}

/// Comparing each rare name with each common one would take hours.
#[test]
fn many_names_are_not_compared_pair_by_pair() {
    let name = |number: u64| {
        let letters = number.wrapping_mul(0x9e37_79b9_7f4a_7c15).to_be_bytes();
        letters.iter().map(|byte| char::from(b'a' + byte % 26)).collect::<String>()
    };
    let mut program =
        String::from("ask near(Londn, _, _, _, _, _).\nnear(London, London, London, 1, 2, 3).\n");
    for row in 1..=25_000 {
        let [common, a, b, c] = [0, 1, 2, 3].map(|place| name(4 * row + place));
        writeln!(program, "near({common}, {common}, {common}, {a}, {b}, {c}).").unwrap();
    }
    finds(&program, &["misspelled-name 1:10"]);
}

#[test]
fn a_function_symbol_is_a_name_or_a_variable() {
    finds(
        "p(a). monotone(twice). local s: monotone(?f), p(?x) -> p(?f(?x)). ask p(twice(a)).",
        &[],
    );
    finds("p(square(a)). p(square(b)). p(square(c)). ask p(sqaure(a)).", &["misspelled-name 1:49"]);
}

#[test]
fn a_member_step_whose_set_has_if_needed_rules() {
    let base = "age(Al, 30). isa(Al, things).\nisa(?x, adults) <- age(?x, ?a), ?a > 17.\n";
    finds(&format!("{base}ask member(adults, ?x)."), &["unlisted-members 3:5"]);
    finds(
        &format!("{base}voter(town, ?x) <- member(people, ?x). subset(adults, people)."),
        &["unlisted-members 3:20"],
    );
    finds(&format!("{base}ask ?n = count{{?x: member(adults, ?x)}}."), &["unlisted-members 3:20"]);
    finds(&format!("{base}subset(elders, adults). ask member(elders, ?x)."), &[]);
    finds(&format!("{base}ask known member(adults, ?x)."), &[]);
    finds(
        &format!("{base}subset(adults, people). slot age(people, _). ask member(people, ?x)."),
        &[],
    );
    let narrowed = "age(Al, 30). isa(Al, people). subset(adults, people).\nrule for people: isa(?x, adults) <- age(?x, _).";
    finds(&format!("{narrowed}\nask member(people, ?x)."), &[]);
    says(&format!("{base}ask member(adults, ?x)."), "`member(things, ?x), isa(?x, adults)`");
    let added = "age(Al, 30).\nage(?x, ?a), ?a > 17 -> isa(?x, adults).\nask member(adults, ?x).";
    for mended in [&format!("{base}ask member(things, ?x), isa(?x, adults)."), added] {
        finds(mended, &[]);
        assert_eq!(plain(mended).ended(), (0, "?x = Al\n"));
    }
}

#[test]
fn a_sum_that_would_drop_equal_values() {
    let base = "isa(a, boxes). holds(a, 3).\n";
    finds(
        &format!("{base}ask ?t = sum{{?n: member(boxes, ?b), holds(?b, ?n)}}."),
        &["warning 2:10"],
    );
    finds(&format!("{base}ask ?t = sum{{?n, ?b: member(boxes, ?b), holds(?b, ?n)}}."), &[]);
}

#[test]
fn undo_takes_back_what_it_would_in_a_run() {
    let dead = "age(Ann, 3).\nage(?p, ?a), ?a > 65, ?a < 18 -> odd(?p).\n";
    for undone in [
        "rdf Ann = \"<urn:x:Ann>\".",
        "assume p(a). assume q(a). discharge. discharge.",
        "domain open 1.",
    ] {
        finds(&format!("{dead}{undone} undo."), &["never-fires 2:1"]);
        finds(&format!("{dead}{undone} undo. undo."), &[]);
    }
}
