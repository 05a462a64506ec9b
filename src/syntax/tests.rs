//! Tests of parsing, printing and error messages, through the module's public interface.

mod properties;

use super::ast::{Statement, Step, TermKind};
use super::input::MAX_DEPTH;
use super::*;

/// Returns each statement of the text as it prints, or `error[CODE]` if it does not parse.
fn read(text: &str) -> Vec<String> {
    let show = |item: Result<Parsed<'_>, Diagnostic>| match item {
        Ok(parsed) => parsed.statement.to_string(),
        Err(error) => format!("error[{}]", error.code),
    };
    Reader::new(text, Ending::Required).map(show).collect()
}

fn first(text: &str) -> Result<Parsed<'_>, Diagnostic> {
    Reader::new(text, Ending::Required).next().expect("a statement")
}

#[test]
fn every_kind_of_statement_prints_as_it_was_written() {
    let text = r#"parent(John, "Mary Ann", -1.5, 1e300, "not", "_", "2", 東京), not raining().
        tell "a \"label\"\n": member(dogs, ?d), known not quiet(?d), barks(?d).
        tell ask = ask.
        ask(a, b), abs(1, 2).
        ask abs(?a - 2) * 3 mod (4 / ?b) <= -(?c + 1) - -2 - (1 - - 3), mod != count.
        ask ?n = sum{?w, ?c: child(John, ?c), weight(?c, ?w)} / count{?c: child(John, ?c)}.
        ask ?not = -9223372036854775808.
        aunt(?p, ?a) <- parent(?p, ?x), sister(?x, ?a).
        rule "for" for birds: not flies(?x) <- adult(?x).
        rule for birds: laid(?x, _), ?x != Tom -> hen(?x), not cock(?x).
        only_child(?x), sibling(?x, _) -> false.
        partition pets: _(in dogs), _(Tom), owner(-1), parent(_).
        set days = {-2..7, Sunday, 0.5}.
        set nothing = {}.
        slot holds(people, _): one_to_one, inverse held_by, implies works.
        slot rich(people).
        slot fever(_): askable.
        ask sister(father of mother of John, -age of ?x * age of (1 + 2)), unless not p(a).
        ask every ?m in men (every ?w in ?s (loves(?m, ?w)), tall(?m)).
        the ?f (father(John, ?f)), rich(?f).
        isa(?m, men) -> some ?w, ?d (loves(?m, ?w), not owns(?w, ?d)), happy(?m).
        rule "chain" for ?r in orders: ?r(?x, ?y), known not ?r(?y, ?r) -> ?r(?x, ?x).
        default birds: flies(?x).
        default "Birds fly" for birds: not flies(?x) <- young(?x).
        retract not p(a).
        retract rule(a).
        retract rule "label".
        retract p(?x), q(?x) -> false.
        retract rule "chain" for ?r in orders: ?r(?x, ?x) <- p(?x).
        retract default birds: flies(?x).
        whatif p(a), retract(a), retract q(a), retract rule "r" ask p(?x).
        undo.
        reload.
        unknown Teller, Manager.
        phrase holds(?x1, ?x2): "{?x1} is {the} {?x2}" else "{{?x2}}".
        suppose not p(a) ask q(a, ?x).
        suppose p(a).
        assume p(a).
        discharge.
        why not p(a).
        load "a\\b.kb".
        import "a\r.ttl".
        import "a.csv" as edge.
        import "a.csv" by id in people dates born, 3 order "mdy".
        import "a.csv" by 1 headless columns 2 as name, "a b" text _, 3 missing "n/a", "-1" skip 2 separator "\t" decimal "," encoding "gbk".
        use bank.
        say "hello".
        show -3.
        show as as "a.svg".
        ask p(a, ?x), ?x != as as "a.csv".
        rdf "a b" = "<a:b>".
        rules.
        rules aunt.
        partitions.
        queue.
        stats.
        trace off.
        limits.
        limit facts 1000.
        help.
        help "not".
        reset.
        quit."#;
    assert_eq!(read(text), text.lines().map(str::trim).collect::<Vec<_>>());
}

#[test]
fn other_spellings_read_as_the_usual_one() {
    for (text, usual) in [
        ("tell \"p\" (\"John\", 2.0, ((3)), 1E2).", "p(John, 2, 3, 100)."),
        ("p(Zu\u{308}rich, \"Zu\u{308}rich\").", "p(Zürich, Zürich)."),
        ("% one\rp(a, % two\r\n b).% three", "p(a, b)."),
        ("say \"a\r\nb\rc\".", "say \"a\\nb\\nc\"."),
        ("rule: p(?x) <- q(?x).", "p(?x) <- q(?x)."),
        ("ask ?x=?y-1.", "ask ?x = ?y - 1."),
        ("partition p: raining().", "partition p: raining(_)."),
        ("phrase p(_, ?b): \"{?b}\".", "phrase p(?x1, ?x2): \"{?x2}\"."),
        ("help access-path.", "help \"access-path\"."),
        ("default for birds: p(?x).", "default birds: p(?x)."),
        ("exit.", "quit."),
    ] {
        assert_eq!(read(text), [usual], "{text}");
    }
}

#[test]
fn products_bind_tighter_than_sums() {
    let Statement::Ask(path) = first("ask 1 - 2 * 3 - 4 = 0.").unwrap().statement else {
        panic!("a question")
    };
    let Step::Compare(comparison) = &path.path[0] else { panic!("a comparison") };
    let TermKind::Binary(_, operands) = &comparison.left.kind else { panic!("a difference") };
    assert_eq!(operands.each_ref().map(ToString::to_string), ["1 - 2 * 3", "4"]);
}

#[test]
fn an_error_has_a_code_a_mark_and_a_way_forward() {
    use Code::{Arithmetic, Syntax, Unsupported};
    for (text, code, marked, advice) in [
        ("aks parent(John, ?x).", Syntax, "aks", "did you mean `ask`?"),
        ("parent John Mary.", Syntax, "parent", "`parent(John, Mary)`"),
        ("slot s(_, _): symetric.", Syntax, "symetric", "did you mean `symmetric`?"),
        ("slot s(_, _) single.", Syntax, "single", "follow a colon"),
        ("p(a)\nq(b).", Syntax, ")", "no full stop"),
        ("p(a)", Syntax, ")", "no full stop"),
        ("p(a, b.", Syntax, ".", "add `)`"),
        ("p(a,).", Syntax, ")", "remove the last comma"),
        ("p(Mary Ann).", Syntax, "Ann", "double quotes"),
        ("p('Mary Ann').", Syntax, "'Mary Ann'", "`p(\"Mary Ann\").`"),
        ("say “Hello.”.", Syntax, "“Hello.”", "`say \"Hello.\".`"),
        ("p(O'Brien, D'Arcy).", Syntax, "'", "double quotes"),
        ("p(2nd).", Syntax, "2nd", "`\"2nd\"`"),
        ("p(.5).", Syntax, ".5", "`0.5`"),
        ("p(a\u{200b}).", Syntax, "\u{200b}", "U+200B"),
        ("p(\"a\\qb\").", Syntax, "\\q", "the escapes are"),
        ("p(the).", Syntax, "the", "`\"the\"`"),
        ("in(a, b).", Syntax, "in", "`\"in\"`"),
        ("ask not(p(a)).", Syntax, "not", "without parentheses"),
        ("ask p(a) and q(a).", Syntax, "and", "`,`"),
        ("ask p(a)?", Syntax, "?", "no question mark"),
        ("ask age(Al) > 3.", Syntax, ">", "bind a variable"),
        ("ask ?x<-1.", Syntax, "<-", "`< -1`"),
        ("save work.kb.", Syntax, "work.kb", "`save \"work.kb\"`"),
        ("load my/family.kb.", Syntax, "my/family.kb", "`load \"my/family.kb\"`"),
        (
            "g(Old, Z) :- p(Old, Y), \\+p(Y, Z, Al).",
            Syntax,
            ":-",
            "`g(?old, ?z) <- p(?old, ?y), unless p(?y, ?z, Al).`",
        ),
        ("?- parent(John, Who).", Syntax, "?-", "`ask parent(John, ?who).`"),
        (
            "ask ?x is 1 + 2, ?x =< 3, ?x \\= 1.",
            Syntax,
            "is",
            "`ask ?x = 1 + 2, ?x <= 3, ?x != 1.`",
        ),
        ("p(?x) <- q(?x); r(?x).", Syntax, ";", "`,` binds more tightly"),
        ("/* a. b */", Syntax, "/* a. b */", "`%`"),
        ("p(?x), q(?x) <- r(?x).", Syntax, "q(?x)", "one conclusion"),
        ("known p(?x) -> q(?x).", Syntax, "p(?x)", "plain literal"),
        ("tell p(?x) -> q(?x).", Syntax, "->", "leave `tell` out"),
        ("set s = {5..1}.", Syntax, "5..1", "`1..5`"),
        ("phrase p(?a, ?a): \"\".", Syntax, "?a", "of its own"),
        ("phrase p(?who): \"{?woh}\".", Syntax, "\"{?woh}\"", "`{?who}`"),
        ("p(9223372036854775808).", Arithmetic, "9223372036854775808", "64 bits"),
        ("p(-1e999).", Arithmetic, "-1e999", "too large"),
        ("axiom p(a), q(a).", Syntax, ",", "`axiom p(a) and q(a).`"),
        ("decide p(a) -> q(a).", Syntax, "->", "`decide p(a) => q(a).`"),
        ("decide forall ?x: p(?x) <- q(?x).", Syntax, "<-", "turn it round"),
        ("ask p(a, ?x), ?x => 3.", Syntax, "=>", "`>=`"),
        ("tell p(?x) => q(?x).", Syntax, "=>", "leave `tell` out"),
        ("assume p(a) and q(a).", Syntax, "and", "one `assume` for each"),
        ("constraint s(?x): ?x < 1 | ?x > 9.", Syntax, "|", "write `or`"),
        ("constraint s(?x): ?x < 1 -> ?x > 0.", Syntax, "->", "`and` and `or`"),
        ("p(a) or q(a, ).", Syntax, "or", "a `clue` or an `axiom`"),
        ("p(?x) or q(?x) -> r(?x).", Syntax, "or", "one rule"),
        ("ask forall ?x in s: p(?x).", Unsupported, "forall", "`every ?x in SET"),
        ("p(f(1, 2, 3, 4, 5, 6, 7, 8, 9)).", Code::Limit, "f", "a term of their own"),
        ("local s: p(?x), ?x > 1 -> q(?x).", Unsupported, "?x", "an ordinary rule"),
        ("ask ?r(a, b).", Syntax, "?r", "`rule for ?r in SET"),
        ("rule for ?r in s: ?r(?x, ?q) -> ?q(?x).", Syntax, "?q", "only `?r`"),
        ("rule for ?r in s: ?r(?x) -> some ?r (p(?x, ?r)).", Syntax, "?r", "another name"),
        ("p(?x) <- q(?x) unless r(?x).", Syntax, "unless", "`, unless`"),
        ("ask every man (p(a)).", Syntax, "man", "`every ?m in men"),
        ("born(a, 17.05.1990).", Syntax, "17.05.1990", "`1990-05-17`"),
        ("ask p(a, ?x) order by ?x.", Syntax, "order", "`by ?age descending"),
        ("ask p(a, ?x) limit 3.", Syntax, "limit", "first 10`"),
        ("some(a).", Syntax, "some", "reserved word"),
        ("default flies(?x).", Syntax, "flies", "`default birds: flies(?x)`"),
        ("default birds: adult(?x) -> flies(?x).", Syntax, "->", "follow `<-`"),
        ("retract p(a), q(a).", Syntax, "p(a), q(a)", "one fact"),
        ("whatif p(a).", Syntax, ".", "`ask` and a question"),
    ] {
        let Diagnostic { code: found, remark } = first(text).expect_err(text);
        let span = remark.span.expect("a mark");
        let wording = format!("{} {}", remark.message, remark.help.join(" "));
        assert_eq!((found, &text[span.start..span.end]), (code, marked), "{text}: {wording}");
        assert!(wording.contains(advice), "{text}: {wording}");
    }
}

#[test]
fn a_rule_over_slots_has_an_instance_for_each() {
    let text = "rule for ?r in orders: ?r(?x, ?y), unless ?r(kind of ?r, _), ?n = count{?z: ?r(?y, ?z)}, \
        every ?m in ?r (?r(?m, ?rr)) -> some ?w (?r(?w, ?r)), not ?r(?y, ?x).";
    let Statement::Rule(rule) = first(text).unwrap().statement else { panic!("a rule") };
    let instance = "lt(?x, ?y), known isa(lt, orders), unless lt(kind of lt, _), ?n = count{?z: lt(?y, ?z)}, \
        every ?m in lt (lt(?m, ?rr)) -> some ?w (lt(?w, lt)), not lt(?y, ?x)";
    assert_eq!(rule.for_slot("lt").to_string(), instance);
}

#[test]
fn only_whole_variables_are_substituted() {
    let text = substitute("p(?x, \"?x\", ?xs, ?x) ", |name| (name == "x").then(|| "Ann".into()));
    assert_eq!(text, "p(Ann, \"?x\", ?xs, Ann) ");
}

#[test]
fn reading_goes_on_after_an_error() {
    for bad in [
        "p(a b, \"x. y\", 1.5, {1..2} % . \n ).",
        "say \"never closed.\n",
        "# it's a comment. Really\n",
        "// so is this.\n",
        "p(example.org).",
        "use bank.kb.",
        "p(a)..",
        ".",
    ] {
        assert_eq!(
            read(&format!("{bad} q(b). say \"c\".")),
            ["error[syntax]", "q(b).", "say \"c\"."],
            "{bad}"
        );
    }
}

#[test]
fn only_names_that_look_like_variables_are_warned_of() {
    let warnings = |text| first(text).unwrap().warnings;
    assert!(warnings("mortal(X) <- man(X).")[0].help[0].contains("`mortal(?x) <- man(?x).`"));
    assert_eq!(warnings("parent(Parent, X1) -> child(X1, Parent).").len(), 1);
    for ordinary in [
        "red(Erin), not round(Erin) -> nice(Erin).",
        "knight(A) -> knave(B).",
        "knight(\"A\") -> honest(\"A\").",
        "says(A, ?x) -> heard(A, ?x).",
        "knight(A), knave(A).",
    ] {
        assert!(warnings(ordinary).is_empty(), "{ordinary}");
    }
}

#[test]
fn a_prompt_waits_only_for_the_start_of_a_statement() {
    for text in [
        "p(a",
        "p(a),",
        "p(a). q(?x) <- % so\n",
        "ask",
        "ask ?x = 1 +",
        "set s = {1..",
        "say \"a\nb",
        "rule p(a)",
        "whatif p(a)",
        "retract rule",
        "default birds:",
        "ask every",
        "p(?x) -> some ?y",
        "ask p(father of",
        "ask unless",
    ] {
        assert!(is_unfinished(text), "{text}");
    }
    for text in [
        "",
        " % a",
        "p(a)",
        "p(a).",
        "p(a b,",
        "p(a,.",
        "help",
        "hepl",
        "undo",
        "retract rule \"r\"",
        "default birds: flies(?x)",
        "p(X) :-",
        "p(a) \"b",
        "p(a, . q(b)",
    ] {
        assert!(!is_unfinished(text), "{text}");
    }
}

#[test]
fn nesting_is_capped_within_a_small_stack() {
    let shapes = [
        ("(", ")"),
        ("-", ""),
        ("abs(", ")"),
        ("", " + 1"),
        ("count{?x: p(", ")}"),
        ("max{?x: ?x = ", "}"),
        ("f of ", ""),
    ];
    let check = move || {
        for (open, close) in shapes {
            let text = |depth| format!("ask p({}?x{}).", open.repeat(depth), close.repeat(depth));
            assert!(read(&text(MAX_DEPTH))[0].starts_with("ask p("), "{open}{close}");
            assert_eq!(read(&text(MAX_DEPTH + 1)), ["error[limit]"], "{open}{close}");
            assert_eq!(read(&text(20_000)), ["error[limit]"], "{open}{close}");
        }
        let every = |depth, term: &str| {
            format!("ask {}p({term}){}.", "every ?x in s (".repeat(depth), ")".repeat(depth))
        };
        assert!(read(&every(MAX_DEPTH, "?x"))[0].starts_with("ask every"));
        for text in [every(MAX_DEPTH + 1, "?x"), every(20_000, "?x"), every(MAX_DEPTH, "1 + 1")] {
            assert_eq!(read(&text), ["error[limit]"]);
        }
        let sum = " + 1".repeat(60);
        assert_eq!(read(&format!("ask p((1{sum}){sum}).")), ["error[limit]"]);
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(check).unwrap().join().unwrap();
}

#[test]
fn highlighting_tells_a_command_from_a_slot() {
    use TokenKind::*;
    let kinds: Vec<_> = tokens("ask not ask(?x, ask, 1). % c\nsay \"open")
        .into_iter()
        .map(|(kind, _)| kind)
        .collect();
    let literal = [Keyword, Slot, Operator, Variable, Operator, Name, Operator, Number, Operator];
    assert_eq!(kinds, [&[Command][..], &literal, &[Operator, Comment, Command, Quoted]].concat());
}

#[test]
fn bytes_are_decoded_by_their_mark() {
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| "\u{feff}é𝄞".encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    for bytes in
        ["é𝄞".into(), "\u{feff}é𝄞".into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]
    {
        assert_eq!(decode(bytes).unwrap(), "é𝄞");
    }
    for bytes in [&b"\xEF\xBB\xBFa\xE9b"[..], b"\xFF\xFEa\0\0\xD8", b"\xFF\xFEa\0b", b"a\0b\0"] {
        let Undecodable { lossy, diagnostic } = decode(bytes.to_vec()).unwrap_err();
        let span = diagnostic.remark.span.unwrap();
        assert_eq!((diagnostic.code, &lossy[..span.end]), (Code::Io, "a\u{fffd}"));
    }
}

#[test]
fn only_a_likely_slip_has_a_nearest_spelling() {
    let names = ["Jones", "Brown", "cat", "bat", "b"];
    let guesses =
        ["Borwn", "JONES", "hat", "a", "Smith"].map(|word| nearest(word, names.into_iter()));
    assert_eq!(guesses, [Some("Brown"), Some("Jones"), Some("bat"), None, None]);
}

/// Applies the first advice of the form "write `...`", if any, and returns the new statement.
fn mended(text: &str, error: &Diagnostic) -> Option<String> {
    let advised = error
        .remark
        .help
        .iter()
        .find_map(|help| help.split_once("write `")?.1.split('`').next())?;
    let span = error.remark.span?;
    let is_whole_statement = advised.ends_with('.') && advised.len() > 1;
    Some(if is_whole_statement {
        advised.into()
    } else {
        format!("{} {advised} {}", &text[..span.start], &text[span.end..])
    })
}

#[test]
fn advice_on_connectives_never_leads_in_a_circle() {
    let commands = [
        "",
        "tell",
        "ask",
        "decide",
        "clue \"c\":",
        "axiom",
        "assume",
        "default s:",
        "constraint s(?x):",
    ];
    let connectives =
        ["=>", "->", "→", "<-", ":-", "<=>", "<->", "and", ",", "&", "∧", "or", "|", ";", "∨"];
    let mut mendable = 0;
    for command in commands {
        for [p, q, r] in [["P", "Q", "R"], ["p(a)", "~q(a)", "r(a)"], ["p(?x)", "?x < 1", "r(?x"]] {
            for (one, other) in
                connectives.iter().flat_map(|one| connectives.map(|other| (one, other)))
            {
                let mut tried = vec![format!("{command} {p} {one} {q} {other} {r}.")];
                while let Some(text) = tried.last()
                    && let Err(error) = first(text)
                    && let Some(next) = mended(text, &error)
                {
                    let words = |text: &str| text.split_whitespace().collect::<String>();
                    let is_new = tried.iter().all(|earlier| words(earlier) != words(&next));
                    assert!(is_new && tried.len() < 6, "{tried:?} leads to {next}");
                    tried.push(next);
                }
                mendable += usize::from(tried.len() > 1 && first(&tried[tried.len() - 1]).is_ok());
            }
        }
    }
    assert!(mendable > 1000, "only {mendable} statements were mended");
}
