//! `use rdfs`, which makes imported domains and ranges count.

use crate::support::Folder;

const PREFIXES: &str = "@prefix : <http://example.org/zoo#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n";

const ZOO: &str = r#"
    :keeps rdfs:domain :Keeper, :Adult ; rdfs:range :Animal .
    :feeds rdfs:subPropertyOf :keeps .
    :Keeper rdfs:subClassOf :Person .
    :name rdfs:range xsd:string . :age rdfs:range xsd:integer . :note rdfs:range rdfs:Literal .
    :Ann :feeds :Pip ; :name "Annie" ; :age 40 ; :note "new" ."#;

const BOTH_ORDERS: [&str; 3] = [
    "use rdfs. import \"a.ttl\".",
    "import \"a.ttl\". use rdfs.",
    "use rdfs. import \"a.ttl\". use rdfs.",
];

fn folder(turtle: &str) -> Folder {
    Folder::new().with("a.ttl", format!("{PREFIXES}{turtle}"))
}

#[test]
fn domains_and_ranges_count_before_or_after_the_import() {
    let folder = folder(ZOO);
    for start in BOTH_ORDERS {
        let says = |rest: &str| folder.says(&format!("{start} {rest}"));
        assert_eq!(says("ask isa(Ann, Person), isa(Ann, Adult), isa(Pip, Animal)."), "yes");
        assert_eq!(says("keeps(Bo, Rex). ask isa(Bo, Keeper), isa(Rex, Animal)."), "yes");
        assert_eq!(says("range(likes, Food), likes(Pip, eel). ask isa(eel, Food)."), "yes");
        assert_eq!(says("retract feeds(Ann, Pip). ask isa(Pip, Animal)."), "unknown");
        assert_eq!(says("retract domain(keeps, Adult). ask isa(Ann, Adult)."), "unknown");
        assert_eq!(says("save \"s.kb\". reset. load \"s.kb\". ask isa(Pip, Animal)."), "yes");
        assert_eq!(says("reload. ask isa(Pip, Animal)."), "yes");
        let proof = says("why isa(Pip, Animal).");
        for part in ["by \"rdfs:range\"", "range(keeps, Animal)", "a.ttl, line 5", "feeds(Ann"] {
            assert!(proof.contains(part), "{proof}");
        }
    }
    assert_eq!(folder.says("import \"a.ttl\". ask isa(Pip, Animal)."), "unknown");
    assert_eq!(folder.says("import \"a.ttl\". use rdfs. undo. ask isa(Pip, Animal)."), "unknown");
}

#[test]
fn a_datatype_gains_no_members() {
    let folder = folder(ZOO);
    for start in BOTH_ORDERS {
        for value in ["Annie", "40", "new"] {
            assert_eq!(folder.says(&format!("{start} ask isa({value}, ?set).")), "unknown");
        }
    }
}

#[test]
fn other_properties_may_be_called_domain_and_range() {
    let folder = folder(&format!("{ZOO} :name :domain :Web . :Ann :range :Far ."));
    for start in BOTH_ORDERS {
        let says = |rest: &str| folder.says(&format!("{start} {rest}"));
        assert_eq!(says("ask isa(Ann, Keeper), isa(Pip, Animal)."), "yes");
        assert_eq!(says("ask isa(Ann, Web)."), "unknown");
    }
    let own = "range(car, 300, km). use rdfs. import \"a.ttl\". ask isa(Pip, Animal).";
    assert_eq!(folder.says(own), "yes");
}

#[test]
fn the_import_no_longer_says_that_they_are_not_reasoned_with() {
    let folder = folder(ZOO);
    let mentions =
        |text| folder.run(&["run", "--format", "json", "-e", text]).out.contains("not reasoned");
    assert!(mentions("import \"a.ttl\"."));
    assert!(!mentions("use rdfs. import \"a.ttl\"."));
}

#[test]
fn a_domain_that_is_disjoint_from_a_class_of_the_subject_is_a_contradiction() {
    let folder = folder(ZOO);
    let ran =
        folder.run_plain("import \"a.ttl\". disjoint(Person, Animal). keeps(Pip, Rex). use rdfs.");
    assert_eq!(ran.ended(), (1, "error[contradiction]\n"), "{}", ran.err);
}
