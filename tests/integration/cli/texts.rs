//! Snapshots of the text that people read. After a change of wording, review them with `cargo insta
//! review`.

use crate::support::{Folder, meno};
use insta::assert_snapshot;

fn dialogue(input: &str) -> String {
    Folder::new().merged(&[], input)
}

#[test]
fn a_cycle_is_shown_whole_with_the_places_of_its_rules() {
    let rules = "has_room(?c) <- ?n = count{?s: enrolled(?c, ?s)}, ?n < 1.
rule \"Admit\": applies(?s, ?c), has_room(?c) -> enrolled(?c, ?s).
enrolled(?c, ?s) -> takes(?s, ?c).
wins(?x) <- move(?x, ?y), unless wins(?y).
applies(Ann, logic), move(p, q), move(q, r), move(r, p).
";
    let questions = "ask takes(Ann, ?c). ask wins(p).";
    let ran = Folder::new().with("rules.kb", rules).run(&[
        "run",
        "rules.kb",
        "--keep-going",
        "-e",
        questions,
    ]);
    insta::assert_snapshot!(ran.err);
}

#[test]
fn bank_example() {
    assert_snapshot!(meno(&["example", "bank"]).out);
}

#[test]
fn errors_in_a_file() {
    let text = "\
parent(John, Mary). sister(Mary, Ann).
ask parent(?x, Mary).
aunt(John, ?y) <- sister(?x, ?y), parent(John, ?x).
likes(?x, ?y) <- parent(?x, _).
\tparent(\"Jöhn 山\", Mary, 1990).
ask ?x = 1 / 0.
discharge.
set people = {Brown, Jones}. slot rich(people).
rich(Borwn).
ask parnet(John, ?x).
rich(?x) -> not poor(?x).
tell \"Brown won the lottery\": rich(Brown).
poor(Brown).
mortal(X) :- man(X).
use bnak.
hint.
";
    assert_snapshot!(Folder::new().with("a.kb", text).merged(&["run", "--keep-going", "a.kb"], ""));
}

#[test]
fn acknowledgements_and_assumptions() {
    assert_snapshot!(dialogue(
        "ask parent(?x, Mary)
        wet(?d) <- rainy(?d)
        wet(?d) <- rainy(?d)
        not wet(Monday), not wet(Friday)
        not wet(Monday)
        assume rainy(Monday)
        ask wet(Monday)
        discharge
        suppose rainy(Sunday)
        why rainy(Monday)
        why rainy(Sunday)
        why not rainy(Monday)
        help partitons
        reset"
    ));
}

#[test]
fn the_mechanism() {
    assert_snapshot!(dialogue(
        "partition gossip: famous(_), rich(_)
        rule \"Winners are famous\": won(?x, ?prize), big(?prize) -> famous(?x)
        famous(?x) -> envied(?x)
        happy(?x) <- rich(?x)
        rich(?x) <- won(?x, _)
        big(Nobel), won(Bob, raffle)
        trace on
        won(Ann, Nobel)
        ask happy(Ann)
        trace off
        show Ann
        rules
        partitions
        queue
        limit memory 1000
        limits"
    ));
}

#[test]
fn proofs_fold_what_repeats_and_number_what_is_deep() {
    assert_snapshot!(dialogue(
        "a(?x) -> b(?x)
        b(?x) -> c(?x), d(?x)
        c(?x), d(?x) -> e(?x)
        tell \"It starts here\": a(k)
        why e(k)
        rule \"Count on\": n(c, ?i), ?i < 500 -> n(c, ?i + 1)
        n(c, 0)
        why n(c, 14)
        why n(c, 500)"
    ));
}

#[test]
fn json_of_every_kind() {
    let text = "say \"Hello\". tell \"Dry\": not wet(Monday). wet(?d) <- rainy(?d). ask not wet(Monday).
        ask ?x = 1, ?y = a. why wet(Monday). why not wet(Monday). assume rainy(Monday). ask wet(Monday). discharge.
        suppose rainy(Sunday). limits. ask wett(Monday). wet(a, b). reset. quit.";
    assert_snapshot!(
        meno(&["run", "--format", "json", "--keep-going", "--limit", "memory=1000", "-e", text])
            .out
    );
}

const DECIDING: &str = "axiom \"One did it\": guilty(Ann) or guilty(Bob). heir(Bob).
    decide guilty(Bob). tell \"Alibi\": not guilty(Ann). decide guilty(?who). why.
    decide (forall ?x: heir(?x) => guilty(?x)) <=> (forall ?x: not heir(?x) => guilty(?x)).
    decide forall ?x: guilty(?x) or not heir(?x) or ?x = Bob. decide atmost 1 ?x: guilty(?x).
    axiom \"Not Bob\": not guilty(Bob). decide heir(Bob). axioms. retract axiom \"Not Bob\".
    slot road(_, _): complete, transitive. road(a, b), road(b, c). decide road(c, a). why.
    free(?x) <- heir(?x), unless guilty(?x). decide free(Bob).
    reset. limit grounding 100000. set n = {1..1000}. axiom forall ?a in n, ?b in n, ?c in n: p(?a, ?b, ?c) or q(?c, ?b, ?a). decide p(1, 2, 3).";

#[test]
fn decisions_with_their_routes_countermodels_and_reasons() {
    let ran = meno(&["run", "--keep-going", "-e", DECIDING]);
    assert_snapshot!(format!("{}\n{}", ran.out, ran.err));
}

#[test]
fn the_advised_domain_changes_the_answer_even_without_names() {
    let question = "decide (exists ?x: p(?x)) => (forall ?x: p(?x)).";
    let closed = meno(&["run", "-e", question]);
    assert!(
        closed.out.starts_with("Yes.") && closed.err.contains("`domain open 2.` adds"),
        "{}",
        closed.err
    );
    assert!(
        meno(&["run", "-e", &format!("domain open 2. {question}")]).out.contains("Not determined")
    );
}

#[test]
fn slips_in_deciding_get_fitting_advice() {
    let deep = format!("decide {}p(a).", "p(a) => ".repeat(200));
    for (slip, advice) in [
        ("decide p(a) implies q(a).", "write `decide p(a) => q(a).`"),
        ("domain closed.", "`domain open 0.`"),
        ("retract axiom forall ?x: p(?x).", "by its label"),
        ("retract axiom p(a) or q(a).", "by its label"),
        (&deep, "in a formula by an axiom"),
    ] {
        let said = meno(&["run", "-e", slip]).err;
        assert!(said.contains(advice), "{said}");
    }
}

#[test]
fn json_of_decisions() {
    assert_snapshot!(meno(&["run", "--format", "json", "--keep-going", "-e", DECIDING]).out);
}

const LEADING: &str =
    "use bank. grid. questions. hint. hint. hint. whynot holds(Smith, cashier). whynot holds(Smith, teller).
    whynot has_sister(Jones). check. solve. whynot holds(Smith, cashier). hint. reset.
    set people = {Ann, Bob, Cy}. set pets = {cat, dog, fish}. slot keeps(people, pets): one_to_one. slot tall(people).
    clue \"Fur\": not keeps(Ann, fish). clue \"Cats\": forall ?p in people: keeps(?p, cat) <=> tall(?p).
    clue \"Again\": keeps(Ann, cat) or keeps(Ann, dog). clues. check. check keep. models 1. whynot keeps(Ann, cat).
    clue keeps(Bob, dgo). clue forall ?p in peple: tall(?p). clue forall ?p in people: ?p = Anne => tall(?p).
    clue \"Ring\": (tall(Ann) <=> tall(Bob)) and (tall(Bob) <=> tall(Cy)). check. solve. retract clue \"Ring\".
    clue \"Tall\": tall(Ann) and tall(Bob).";

#[test]
fn leading_questions_hints_and_checks() {
    let ran = meno(&["run", "--keep-going", "-e", LEADING]);
    assert_snapshot!(format!("{}\n{}", ran.out, ran.err));
}

#[test]
fn json_of_leading_questions() {
    assert_snapshot!(meno(&["run", "--format", "json", "--keep-going", "-e", LEADING]).out);
}

const BELIEFS: &str = "default birds: flies(?x).
    default \"Penguins don't fly\" for penguins: not flies(?x).
    subset(penguins, birds), isa(Tweety, birds), isa(Opus, penguins).
    ask flies(Tweety). why flies(Tweety).
    ask flies(Opus). why flies(Opus). why not flies(Opus).
    clear(?p) <- isa(?p, birds), unless owes(?p, _).
    ask clear(Opus). why clear(Opus).
    flock(?s, ?n) <- ?n = count{?b: member(?s, ?b)}.
    ask flock(birds, ?n). why flock(birds, 2).
    rule \"Nests\": isa(?b, penguins) -> some ?n (nest(?b, ?n)), settled(?b).
    why settled(Opus).
    whatif owes(Opus, fish) ask clear(Opus).
    retract settled(Opus).
    retract rule \"Nests\".
    retract isa(Opus, penguins).
    undo.";

#[test]
fn defaults_and_changes_of_mind() {
    assert_snapshot!(dialogue(BELIEFS));
}

#[test]
fn json_of_defaults_and_changes_of_mind() {
    let out = meno(&["run", "--format", "json", "--keep-going", "-e", BELIEFS]).out;
    let new = |line: &&str| {
        ["\"notes\"", "\"retracted\"", "\"undone\""].iter().any(|word| line.contains(word))
    };
    assert_snapshot!(out.lines().filter(new).collect::<Vec<_>>().join("\n"));
}
