//! `import` and `export` of Turtle and N-Triples.

use std::fs;

use meno::KnowledgeBase;
use oxrdf::Graph;
use oxrdf::dataset::CanonicalizationAlgorithm;
use proptest::prelude::*;

use crate::support::{Folder, quoted, seeded};

const PREFIXES: &str = "@prefix : <http://example.org/zoo#> . @prefix other: <http://example.com/other/> . \
    @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix owl: <http://www.w3.org/2002/07/owl#> . \
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n";

/// A folder whose `a.ttl` holds the prefixes on line 1, and these triples from line 2.
fn turtle(triples: &str) -> Folder {
    Folder::new().with("a.ttl", format!("{PREFIXES}{triples}"))
}

pub fn canonical(text: &str) -> Graph {
    let mut graph: Graph = oxttl::TurtleParser::new().for_slice(text).map(Result::unwrap).collect();
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    graph
}

#[test]
fn the_words_of_owl_become_sets_and_declarations() {
    let folder = turtle(
        ":Rex a :Dog ; :owner :Ann ; :mate :Fifi ; :sire :Max . :Max :sire :Duke .
        :Dog rdfs:subClassOf :Animal ; owl:disjointWith :Cat ; owl:equivalentClass :Hound .
        :owner owl:inverseOf :owns . :mate a owl:SymmetricProperty .
        :sire rdfs:subPropertyOf :ancestor . :ancestor a owl:TransitiveProperty, owl:AsymmetricProperty .
        [] a owl:AllDisjointClasses ; owl:members (:Fish :Bird :Dog) .",
    );
    let questions = "import \"a.ttl\". ask isa(Rex, Animal). ask isa(Rex, Cat). ask isa(Rex, Hound). ask owns(Ann, ?x). \
        ask mate(Fifi, ?x). ask ancestor(Rex, Duke). ask ancestor(Duke, Rex). ask isa(Rex, Fish).";
    assert_eq!(folder.says(questions), "yes | no | yes | ?x = Rex | ?x = Rex | yes | no | no");
}

#[test]
fn a_slot_that_is_declared_already_keeps_its_sets() {
    let folder = turtle(":mate a owl:SymmetricProperty . :Rex :mate :Fifi .");
    assert_eq!(folder.says("slot mate(dogs, _). import \"a.ttl\". ask isa(Fifi, dogs)."), "yes");
}

#[test]
fn no_two_terms_get_one_name() {
    let folder = turtle(
        r#":Ann :p :Ann, other:Ann, "Ann", "Ann"@en, "Ann"^^xsd:token, :other_Ann, "\u00e9", "e\u0301", 7, "7", :7, [] .
        :Ann :member :club ; :same :Bob ; :tall "very" ; other:p :Who ."#,
    );
    let questions = "tall(Bob). unknown Who. import \"a.ttl\". ask zoo_p(Ann, ?x). ask ?n = count{?x: zoo_p(zoo_Ann, ?x)}. \
        ask zoo_member(zoo_Ann, ?x), zoo_tall(zoo_Ann, ?y), p(zoo_Ann, ?z), zoo_same(zoo_Ann, Bob).";
    assert_eq!(folder.says(questions), "unknown | ?n = 12 | ?x = club, ?y = very, ?z = zoo_Who");
}

#[test]
fn a_number_in_an_iri_stays_in_its_name() {
    let folder = turtle(
        ":a :p <http://x.org/people/42>, <http://x.org/people/7#me>, <http://x.org/people/8#me> .",
    );
    assert_eq!(
        folder.says("import \"a.ttl\". ask p(a, ?x)."),
        "?x = me | ?x = people_42 | ?x = people_8_me"
    );
}

#[test]
fn a_term_keeps_its_name_in_later_imports_and_after_a_save() {
    let folder = turtle(":Ann :likes \"Bob\", _:x, \"a\\r\\\"b\\u0001\" .").with(
        "b.ttl",
        format!(
            "{PREFIXES} :Ann :likes :Bob, other:Ann, \"Ann\", \"Bob\", _:x, \"a\\r\\\"b\\u0001\" ."
        ),
    );
    let question = "import \"b.ttl\". import \"b.ttl\". ask likes(Ann, ?x).";
    let at_once = folder.says(&format!("import \"a.ttl\". save \"a.kb\". {question}"));
    let names =
        ["\"Ann (text)\"", "Bob", "_b1", "_b2", "\"a\\r\\\"b\u{1}\"", "other_Ann", "zoo_Bob"];
    assert_eq!(at_once, names.map(|name| format!("?x = {name}")).join(" | "));
    assert_eq!(folder.says(&format!("load \"a.kb\". {question}")), at_once);
    assert_eq!(
        folder.says("import \"a.ttl\". undo. import \"b.ttl\". ask likes(zoo_Ann, Ann)."),
        "yes"
    );
}

#[test]
fn the_blank_nodes_of_two_equal_files_differ() {
    let folder = turtle(":Ann :has _:x .");
    fs::copy(folder.path("a.ttl"), folder.path("b.ttl")).unwrap();
    assert_eq!(
        folder.says("import \"a.ttl\". import \"b.ttl\". ask has(Ann, ?x)."),
        "?x = _b1 | ?x = _b2"
    );
}

#[test]
fn the_user_may_choose_a_name_first() {
    let folder = turtle(":Ann :p 1 .");
    let chosen = "rdf queen = \"http://example.org/zoo#Ann\". import \"a.ttl\". ask p(queen, ?x). \
        rdf queen = \"<http://example.org/zoo#Ann>\". rdf queen = \"<a:b>\". rdf q = \"<http://example.org/zoo#p>\". \
        rdf r = \"no iri\".";
    assert_eq!(
        folder.says(chosen),
        "?x = 1 | error[contradiction] | error[contradiction] | error[syntax]"
    );
}

#[test]
fn numbers_that_fit_are_numbers() {
    let folder = turtle(
        r#":a :p 1.50, -2, 3e2, "04"^^xsd:int, 99999999999999999999, "INF"^^xsd:double, "x"^^xsd:int ."#,
    );
    let values = ["-2", "1.5", "4", "300", "\"99999999999999999999\"", "INF", "x"];
    assert_eq!(
        folder.says("import \"a.ttl\". ask p(a, ?v)."),
        values.map(|it| format!("?v = {it}")).join(" | ")
    );
}

#[test]
fn the_spellings_of_one_value_are_one_frame() {
    for (spellings, value) in [
        (r#"true, "1"^^xsd:boolean, " true "^^xsd:boolean"#, "\"true\""),
        (r#""0"^^xsd:boolean, false"#, "\"false\""),
        (
            r#"9007199254740993.0, 9007199254740993, "+9007199254740993."^^xsd:decimal"#,
            "9007199254740993",
        ),
        ("-9223372036854775807.000, -9223372036854775807", "-9223372036854775807"),
        (r#"0.0, -0.0, .0, "0"^^xsd:byte"#, "0"),
        (
            r#"+018446744073709551615, "18446744073709551615"^^xsd:unsignedLong"#,
            "\"18446744073709551615\"",
        ),
        (r#""+INF"^^xsd:double, "INF"^^xsd:float"#, "INF"),
        (r#""colour"@en-GB, "colour"@en-gb"#, "\"colour@en-gb\""),
    ] {
        let folder = turtle(&format!(":a :p {spellings} ."));
        assert_eq!(folder.says("import \"a.ttl\". ask p(a, ?v)."), format!("?v = {value}"));
    }
}

#[test]
fn a_spelling_that_a_saved_base_has_named_keeps_its_name() {
    let saved =
        r#"format 1. rdf "1" = "\"1\"^^<http://www.w3.org/2001/XMLSchema#boolean>". p(a, "1")."#;
    let folder = turtle(r#":a :p "1"^^xsd:boolean ."#).with("old.kb", saved);
    assert_eq!(folder.says("load \"old.kb\". import \"a.ttl\". ask p(a, ?v)."), "?v = \"1\"");
}

#[test]
fn owl_nothing_has_no_members() {
    for triples in [
        ":b :p :c .\n:a a owl:Nothing .",
        ":Unicorn rdfs:subClassOf owl:Nothing .\n:a a :Unicorn .",
        "owl:Nothing owl:equivalentClass :Unicorn .\n:a a :Unicorn .",
    ] {
        let ran = turtle(triples).run_plain("import \"a.ttl\".");
        assert_eq!(ran.ended(), (1, "error[contradiction]\n"));
        assert!(ran.err.contains("a.ttl, line 3: "), "{}", ran.err);
    }
    let folder = turtle(":Unicorn rdfs:subClassOf owl:Nothing . :a a :Horse .");
    let later = "import \"a.ttl\". save \"a.kb\". reset. load \"a.kb\". ask isa(a, Horse). isa(a, Unicorn).";
    assert_eq!(folder.says(later), "yes | error[contradiction]");
}

#[test]
fn an_axiom_about_everything_is_counted() {
    let folder = turtle("owl:Thing rdfs:subClassOf :Known . :Dog rdfs:subClassOf owl:Thing .");
    let out = folder.run(&["run", "--format", "json", "-e", "import \"a.ttl\"."]).out;
    assert!(out.contains("not reasoned with: axioms about every owl:Thing (1)."), "{out}");
}

#[test]
fn syntax_beyond_turtle_is_named() {
    for (triples, kind) in [
        ("<< :a :p :b >> :q 1 .", "RDF 1.2"),
        (":a :q <<( :a :p :b )>> .", "RDF 1.2"),
        (":a :p :b {| :q 1 |} .", "RDF 1.2"),
        (":a :p :b ~ :r .", "RDF 1.2"),
        (":a :p \"x\"@en--ltr .", "RDF 1.2"),
        ("VERSION \"1.2\"", "RDF 1.2"),
        ("@version \"1.2\" .", "RDF 1.2"),
        (":g { :a :p :b }", "named graphs"),
        ("GRAPH :g { :a :p :b }", "named graphs"),
        ("<<<<<<< HEAD", "not Turtle"),
        (":a :p version:b .", "not Turtle"),
    ] {
        let ran = turtle(triples).run_plain("import \"a.ttl\".");
        assert_eq!(ran.ended(), (1, "error[data]\n"));
        assert!(ran.err.contains(kind) && ran.err.contains("a.ttl:2:"), "{}", ran.err);
    }
    let folder = Folder::new().with("a.nq", "<urn:a> <urn:p> <urn:b> <urn:g> .\n");
    assert!(folder.run_plain("import \"a.nq\".").err.contains("named graphs"));
}

#[test]
fn a_term_and_the_name_that_looks_like_it_stay_apart_in_turtle() {
    let statements = "p(f(a), 1). p(\"f(a)\", 2). export \"a.ttl\". reset. import \"a.ttl\". \
        ask p(\"f(a)\", ?n). ask p(\"compound_f(a)\", ?n).";
    assert_eq!(Folder::new().says(statements), "?n = 2 | ?n = 1");
}

#[test]
fn a_fact_and_a_bad_triple_are_traced_to_their_lines() {
    for end in ["\n", "\r\n", "\r"] {
        let long = "more\n".repeat(20_000);
        let text = format!("\u{feff}{PREFIXES}:a :p :b ;\n  :q \"\"\"{long}\"\"\" ;\n  :p :c .\n")
            .replace('\n', end);
        let folder = Folder::new()
            .with("a.ttl", &text)
            .with("bad.ttl", format!("{text}{end}:a :p nothing:c ."));
        let proofs = folder.says("import \"a.ttl\". why p(a, b). why p(a, c).");
        assert!(
            proofs.contains("a.ttl, line 2\"") && proofs.contains("a.ttl, line 20004\""),
            "{proofs}"
        );
        let ran = folder.run_plain("import \"bad.ttl\". ask p(a, b).");
        assert_eq!(ran.ended(), (1, "error[data]\nunknown\n"));
        assert!(ran.err.contains("bad.ttl:20006:7"), "{}", ran.err);
    }
}

#[test]
fn an_import_that_contradicts_itself_leaves_nothing() {
    let folder = turtle(
        ":p a owl:SymmetricProperty . :Dog owl:disjointWith :Cat .\n:Rex a :Dog .\n:Rex a :Cat .",
    );
    let ran = folder
        .run_plain("import \"a.ttl\". rdf Rex = \"<a:b>\". p(a, b). ask p(b, a). save \"a.kb\".");
    assert_eq!(ran.out, "error[contradiction]\nunknown\n");
    assert!(ran.err.contains("a.ttl, line 4"), "{}", ran.err);
    assert!(!folder.read("a.kb").contains("example.org"));
}

#[test]
fn a_file_that_stands_for_too_much_is_refused_or_cut() {
    let objects = |count| (0..count).map(|at| format!("long:c{at}")).collect::<Vec<_>>();
    let folder = turtle(&format!(
        "@prefix long: <a:{}> . :a :p {} .",
        "x".repeat(1 << 16),
        objects(2000).join(",")
    ));
    assert_eq!(folder.says("import \"a.ttl\"."), "error[limit]");
    let folder = turtle(&format!(
        "@prefix long: <a:> . [] a owl:AllDisjointClasses ; owl:members ({}) .",
        objects(1500).join(" ")
    ));
    assert!(
        folder
            .run(&["run", "--format", "json", "-e", "import \"a.ttl\"."])
            .out
            .contains("owl:members (1)")
    );
    assert_eq!(folder.says("limit facts 100. import \"a.ttl\"."), "error[limit]");
}

#[test]
fn what_is_not_understood_is_counted() {
    let folder = turtle(
        ":p rdfs:domain :A, :B ; a owl:FunctionalProperty .\n[] owl:inverseOf :p . :a :p :b, :c .",
    );
    let out = folder.run(&["run", "--format", "json", "-e", "import \"a.ttl\"."]).out;
    assert!(out.contains(r#""read":6,"unit":"triple","facts":5"#), "{out}");
    assert!(
        out.contains("not reasoned with: rdfs:domain (2), owl:FunctionalProperty (1)."),
        "{out}"
    );
    assert!(out.contains("line 3: owl:inverseOf of a nameless or built-in property (1)."), "{out}");
}

#[test]
fn imported_terms_come_back_out() {
    let triples = r#":Ann a :Cat ; :p "Bob", "chat"@fr, "2020-01-02"^^xsd:date, true, 3, 1.5, [ :q <http://x.org/a%20b/> ] .
        :Cat rdfs:subClassOf :Animal . :p owl:inverseOf :r . :q a owl:TransitiveProperty ; rdfs:range :Cat ."#;
    let folder = turtle(triples);
    assert_eq!(
        folder.says("import \"a.ttl\". save \"a.kb\". reset. load \"a.kb\". export \"b.ttl\". export \"b.nt\"."),
        ""
    );
    assert_eq!(canonical(&folder.read("b.ttl")), canonical(&folder.read("a.ttl")));
    assert_eq!(canonical(&folder.read("b.nt")), canonical(&folder.read("a.ttl")));
}

#[test]
fn an_export_keeps_sets_and_declarations_and_counts_the_rest() {
    let folder = Folder::new();
    let base = "set jobs = {cook, \"head chef\", 3}. slot holds(people, jobs): single, total, inverse held_by. \
        holds(Ann, cook). member(club, Ann). age(7, -2.5e300). tall(Ann). not age(Ann, 3). unknown Who. age(Who, 1). \
        holds(?p, _) -> busy(?p, \"all day\").";
    let ran = folder.run_plain(&format!("{base} export \"a.ttl\". export \"one.nt\" for busy."));
    for kind in
        ["facts about unknowns", "two arguments", "negative facts", "rules", "complete facets"]
    {
        assert!(ran.err.contains(&format!("{kind} (1)")), "{kind}: {}", ran.err);
    }
    assert_eq!(folder.read("one.nt"), "<urn:meno:Ann> <urn:meno:busy> \"all day\" .\n");
    let questions = "import \"a.ttl\". ask held_by(cook, ?p), isa(?p, people), isa(?p, club), busy(?p, ?t), age(7, ?a). \
        ask holds(Ann, \"head chef\"). ask isa(Ann, jobs). ask member(jobs, ?j).";
    assert_eq!(
        folder.says(questions),
        "?p = Ann, ?t = \"all day\", ?a = -2.5e300 | no | no | ?j = 3 | ?j = cook | ?j = \"head chef\""
    );
}

proptest! {
    #![proptest_config(seeded(1, 50))]

    /// The words are few and similar, so that IRIs, literals, blank nodes and the user's names
    /// often collide.
    #[test]
    fn an_export_imports_as_the_same_facts(
        triples in prop::collection::vec((
            "(:|other:)(a|b|p|member|1)|_:(x|_b1)",
            "(:|other:)(p|a|isa)",
            "(:|other:)(a|b|p|member)|_:(x|_b1)|\"(a|p|q|a b|_b1|)\"(@en|\\^\\^xsd:date)?|-?[12](\\.5)?",
        ), 0..8),
        told in prop::collection::vec(["a|b|q|member|_b1|a b|a@en|[ -~é山\n]{0,3}"; 3], 0..6),
    ) {
        let folder = turtle(&triples.iter().map(|(s, p, o)| format!("{s} {p} {o} .\n")).collect::<String>());
        let path = |name| quoted(folder.path(name).to_str().unwrap());
let mut base = KnowledgeBase::new();
let mut again = KnowledgeBase::new();
        base.run(&format!("import {}", path("a.ttl"))).unwrap();
        for [slot, frame, value] in &told {
            base.run(&format!("{}({}, {})", quoted(slot), quoted(frame), quoted(value))).unwrap();
        }
        base.run(&format!("export {}", path("b.ttl"))).unwrap();
        again.run(&format!("import {}", path("b.ttl"))).unwrap();
        let slots = ["isa", "p", "a", "zoo_p", "zoo_a", "other_p", "other_a", "zoo_isa", "other_isa"];
        for slot in slots.into_iter().chain(told.iter().map(|[slot, ..]| slot.as_str())) {
            let question = format!("decide {}(?x, ?y)", quoted(slot));
            let [first, second] = [&mut base, &mut again].map(|base| {
                let text = base.run(&question).unwrap()[0].to_string();
                text.lines().filter(|line| !line.starts_with("Decided")).collect::<Vec<_>>().join("\n")
            });
            prop_assert_eq!(first, second, "{}\n{}", slot, folder.read("b.ttl"));
        }
    }
}
