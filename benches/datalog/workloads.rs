//! The generated workloads. Each states the same work in the way that is natural for each system.
//!
//! A ground fact is written alike in meno, Prolog and clingo, so their programs share the text of
//! their facts.

use crate::graph::{Edge, Graph, sum_of_distances};
use crate::random::Random;
use crate::system::System::{self, Clingo, Clips, Meno, Prolog};

pub struct Workload {
    /// A system that is not suited to the work has no program.
    pub programs: Vec<(System, String)>,
    /// The numbers that every program must print, in order.
    pub answers: Vec<usize>,
}

/// Makes a workload at a scale. The sizes in the comments below are for scale 1.
type Generator = fn(&mut Random, f64) -> Workload;

pub const WORKLOADS: [(&str, Generator); 9] = [
    ("dense", dense),
    ("sparse", sparse),
    ("ancestors", ancestors),
    ("load", load),
    ("questions", questions),
    ("changes", changes),
    ("growing", growing),
    ("shortest", shortest),
    ("start", start),
];

const MENO_PATHS: &str =
    "edge(?x, ?y) -> path(?x, ?y).\npath(?x, ?y), edge(?y, ?z) -> path(?x, ?z).";
const PEER_PATHS: &str = "path(X, Y) :- edge(X, Y).\npath(X, Z) :- path(X, Y), edge(Y, Z).";

/// The result is never under 200, which leaves every generator enough nodes to choose from.
fn scaled(size: usize, scale: f64) -> usize {
    ((size as f64 * scale) as usize).max(200)
}

/// Joins the parts of a program, each on lines of its own.
pub fn program(system: System, parts: &[&str]) -> (System, String) {
    (system, parts.iter().flat_map(|part| [part.trim_end(), "\n"]).collect())
}

fn lines<T>(items: &[T], line: impl Fn(&T) -> String) -> String {
    items.iter().map(|item| line(item) + "\n").collect()
}

fn edge_facts(edges: &[Edge]) -> String {
    lines(edges, |(from, to)| format!("edge({from}, {to})."))
}

/// A tree in which each node but 0 has an edge to a random earlier node.
fn tree(random: &mut Random, nodes: usize) -> Vec<Edge> {
    (1..nodes).map(|node| (node, random.within(0..node))).collect()
}

/// Counts the pairs in the transitive closure. meno derives them by if-added rules, as the edges
/// arrive.
fn closure(nodes: usize, edges: &[Edge]) -> Workload {
    let graph = Graph::new(nodes, edges);
    let facts = edge_facts(edges);
    let set = format!("set nodes = {{0..{}}}.", nodes - 1);
    let prolog_main = "main :- aggregate_all(count, path(_, _), N), writeln(N).";
    Workload {
        programs: vec![
            program(
                Meno,
                &[
                    &set,
                    MENO_PATHS,
                    &facts,
                    "ask ?n = count{?x, ?y: member(nodes, ?x), path(?x, ?y)}.",
                ],
            ),
            program(Prolog, &[":- table path/2.", PEER_PATHS, &facts, prolog_main]),
            program(
                Clingo,
                &[PEER_PATHS, &facts, "#show. #show N : N = #count{X, Y : path(X, Y)}."],
            ),
        ],
        answers: vec![(0..nodes).map(|node| graph.count_reachable(node)).sum()],
    }
}

/// The closure of 50,000 random edges among 1,000 nodes. The scale applies to the million paths.
fn dense(random: &mut Random, scale: f64) -> Workload {
    let nodes = scaled(1000, scale.sqrt());
    let pairs = random.sample(0..nodes * nodes, 50 * nodes);
    closure(nodes, &Vec::from_iter(pairs.iter().map(|pair| (pair / nodes, pair % nodes))))
}

/// The closure of a tree of 200,000 nodes. Its names and edges are shuffled, so that no order helps
/// a system.
fn sparse(random: &mut Random, scale: f64) -> Workload {
    let nodes = scaled(200_000, scale);
    let edges = tree(random, nodes);
    let names = random.sample(0..nodes, nodes);
    let shuffled = random.sample(0..edges.len(), edges.len()).into_iter().map(|at| edges[at]);
    closure(nodes, &Vec::from_iter(shuffled.map(|(from, to)| (names[from], names[to]))))
}

/// Twenty generations of equal size. Each person's two parents are among the ten nearest in the
/// generation before.
struct Pedigree {
    /// The number of people in a generation. People are numbered from the oldest generation on.
    width: usize,
    parents: Graph,
    facts: String,
}

impl Pedigree {
    const GENERATIONS: usize = 20;

    fn new(random: &mut Random, people: usize) -> Self {
        let width = people / Self::GENERATIONS;
        let mut edges = Vec::new();
        for child in width..Self::GENERATIONS * width {
            let first_of_parents = child - child % width - width;
            let places = random.sample(child - 5..child + 5, 2);
            edges.extend(places.iter().map(|place| (child, first_of_parents + place % width)));
        }
        let facts = lines(&edges, |(child, parent)| format!("parent(p{child}, p{parent})."));
        Self { width, parents: Graph::new(people, &edges), facts }
    }

    /// The people of this generation and all younger ones.
    fn since(&self, generation: usize) -> std::ops::Range<usize> {
        generation * self.width..Self::GENERATIONS * self.width
    }
}

/// Counts the ancestors of 2,000 young people among 200,000, by left-recursive if-needed rules.
fn ancestors(random: &mut Random, scale: f64) -> Workload {
    let people = scaled(200_000, scale);
    let pedigree = Pedigree::new(random, people);
    let asked = random.sample(pedigree.since(15), people / 100);
    let members = lines(&asked, |person| format!("isa(p{person}, asked)."));
    let peer_facts = pedigree.facts.clone() + &lines(&asked, |person| format!("asked(p{person})."));
    let meno_rules = "anc(?x, ?y) <- parent(?x, ?y).\nanc(?x, ?z) <- anc(?x, ?y), parent(?y, ?z).";
    let meno_question = "ask ?n = count{?x, ?y: member(asked, ?x), anc(?x, ?y)}.";
    let prolog_start = ":- table anc/2.\nanc(X, Y) :- parent(X, Y).";
    let prolog_main = "main :- aggregate_all(count, (asked(X), anc(X, _)), N), writeln(N).";
    // clingo works bottom-up, so its first rule is restricted to the people who are asked about.
    let clingo_start = "anc(X, Y) :- asked(X), parent(X, Y).";
    let step = "anc(X, Z) :- anc(X, Y), parent(Y, Z).";
    Workload {
        programs: vec![
            program(Meno, &[meno_rules, &pedigree.facts, &members, meno_question]),
            program(Prolog, &[prolog_start, step, &peer_facts, prolog_main]),
            program(
                Clingo,
                &[
                    clingo_start,
                    step,
                    &peer_facts,
                    "#show. #show N : N = #count{X, Y : anc(X, Y)}.",
                ],
            ),
        ],
        answers: vec![asked.iter().map(|&person| pedigree.parents.count_reachable(person)).sum()],
    }
}

/// Reads a million facts, and counts the parents of the last person in them.
fn load(random: &mut Random, scale: f64) -> Workload {
    let pedigree = Pedigree::new(random, scaled(526_000, scale));
    let facts = &pedigree.facts;
    let last = pedigree.since(0).end - 1;
    Workload {
        programs: vec![
            program(Meno, &[facts, &format!("ask ?n = count{{?y: parent(p{last}, ?y)}}.")]),
            program(
                Prolog,
                &[
                    facts,
                    &format!("main :- aggregate_all(count, parent(p{last}, _), N), writeln(N)."),
                ],
            ),
            program(
                Clingo,
                &[facts, &format!("#show. #show N : N = #count{{Y : parent(p{last}, Y)}}.")],
            ),
        ],
        answers: vec![2],
    }
}

/// Asks 200,000 separate questions about 50,000 people. Each counts one person's grandparents.
fn questions(random: &mut Random, scale: f64) -> Workload {
    let pedigree = Pedigree::new(random, scaled(50_000, scale));
    let asked =
        Vec::from_iter((0..scaled(200_000, scale)).map(|_| random.within(pedigree.since(2))));
    let meno_questions =
        lines(&asked, |person| format!("ask ?n = count{{?z: grand(p{person}, ?z)}}."));
    let prolog_questions = lines(&asked, |person| format!("asked(p{person})."));
    let prolog_rule = "grand(X, Z) :- parent(X, Y), parent(Y, Z).";
    let prolog_main =
        "main :- forall(asked(X), (aggregate_all(count, Z, grand(X, Z), N), writeln(N))).";
    Workload {
        programs: vec![
            program(
                Meno,
                &[
                    "grand(?x, ?z) <- parent(?x, ?y), parent(?y, ?z).",
                    &pedigree.facts,
                    &meno_questions,
                ],
            ),
            program(Prolog, &[prolog_rule, &pedigree.facts, &prolog_questions, prolog_main]),
        ],
        answers: asked
            .iter()
            .map(|&person| pedigree.parents.count_two_steps_away(person))
            .collect(),
    }
}

/// `logical` makes CLIPS withdraw a path with its support. Rules find and count the facts, because
/// a fact-set query would scan them all.
const CLIPS_MOVES: &str = "(defglobal ?*paths* = 0)
(defrule direct (logical (edge ?x ?y)) => (assert (path ?x ?y)))
(defrule indirect (logical (path ?x ?y) (edge ?y ?z)) => (assert (path ?x ?z)))
(defrule detach ?order <- (detach ?x) ?edge <- (edge ?x ?) => (retract ?order ?edge))
(defrule count (counted ?x) (path ?x ?) => (bind ?*paths* (+ ?*paths* 1)))
(deffunction move (?node ?parent)
  (assert (detach ?node)) (run)
  (assert (edge ?node ?parent)) (run)
  (bind ?*paths* 0) (bind ?order (assert (counted ?node))) (run) (retract ?order)
  (printout t ?*paths* crlf))";

/// Keeps the closure of a tree of 20,000 nodes while 5,000 nodes move, and counts a node's paths
/// after its move.
fn changes(random: &mut Random, scale: f64) -> Workload {
    let nodes = scaled(20_000, scale);
    let edges = tree(random, nodes);
    let mut graph = Graph::new(nodes, &edges);
    let mut moves = Vec::new();
    let mut answers = Vec::new();
    for _ in 0..nodes / 4 {
        let node = random.within(1..nodes);
        let new = random.within(0..node);
        moves.push((node, graph.redirect(node, new), new));
        answers.push(graph.count_reachable(node));
    }
    let facts = edge_facts(&edges);
    let meno_moves = lines(&moves, |(node, old, new)| {
        format!(
            "retract edge({node}, {old}). edge({node}, {new}). ask ?n = count{{?y: path({node}, ?y)}}."
        )
    });
    let prolog_start = ":- dynamic edge/2 as incremental.\n:- table path/2 as incremental.";
    let prolog_moves = lines(&moves, |(node, old, new)| format!("move({node}, {old}, {new})."));
    let prolog_main = "main :- forall(move(X, Old, New),
        (retract(edge(X, Old)), assertz(edge(X, New)), aggregate_all(count, path(X, _), N), writeln(N))).";
    let clips_facts = lines(&edges, |(from, to)| format!("(assert (edge {from} {to}))"));
    let clips_moves = lines(&moves, |(node, _, new)| format!("(move {node} {new})"));
    let programs = vec![
        program(Meno, &[MENO_PATHS, &facts, &meno_moves]),
        program(Prolog, &[prolog_start, PEER_PATHS, &facts, &prolog_moves, prolog_main]),
        program(Clips, &[CLIPS_MOVES, &clips_facts, "(run)", &clips_moves, "(exit)"]),
    ];
    Workload { programs, answers }
}

/// Grows a tree to 100,000 nodes, and counts each new leaf's ancestors by right-recursive if-needed
/// rules.
fn growing(random: &mut Random, scale: f64) -> Workload {
    let nodes = scaled(100_000, scale);
    let edges = tree(random, nodes);
    let graph = Graph::new(nodes, &edges);
    let meno_rules = "anc(?x, ?y) <- parent(?x, ?y).\nanc(?x, ?z) <- parent(?x, ?y), anc(?y, ?z).";
    let meno_leaves = lines(&edges, |(leaf, up)| {
        format!("parent({leaf}, {up}). ask ?n = count{{?y: anc({leaf}, ?y)}}.")
    });
    let prolog_start = ":- dynamic parent/2 as incremental.\n:- table anc/2 as incremental.";
    let prolog_rules = "anc(X, Y) :- parent(X, Y).\nanc(X, Z) :- parent(X, Y), anc(Y, Z).";
    let prolog_main = "main :- forall(edge(X, Y), (assertz(parent(X, Y)), aggregate_all(count, anc(X, _), N), writeln(N))).";
    Workload {
        programs: vec![
            program(Meno, &[meno_rules, &meno_leaves]),
            program(Prolog, &[prolog_start, prolog_rules, &edge_facts(&edges), prolog_main]),
        ],
        answers: edges.iter().map(|&(leaf, _)| graph.count_reachable(leaf)).collect(),
    }
}

/// Sums the distances from node 0, over 400,000 random roads among 100,000 nodes, by recursion
/// through `min`.
fn shortest(random: &mut Random, scale: f64) -> Workload {
    let nodes = scaled(100_000, scale);
    let road = |_| ((random.within(0..nodes), random.within(0..nodes)), random.within(1..100));
    // Two fixed roads lead from node 0, which could otherwise have none.
    let mut roads = Vec::from_iter((0..4 * nodes).map(road).chain([((0, 1), 1), ((0, 2), 1)]));
    let facts = |roads: &[(Edge, usize)]| {
        lines(roads, |((from, to), length)| format!("road({from}, {to}, {length})."))
    };
    let meno_rules = "trip(0, 0, 0).
        trip(?a, ?c, ?d + ?w) <- best(?a, ?b, ?d), road(?b, ?c, ?w).
        best(?a, ?b, ?m) <- trip(?a, ?b, _), ?m = min{?d: trip(?a, ?b, ?d)}.";
    let meno =
        program(Meno, &[&facts(&roads), meno_rules, "ask ?n = sum{?d, ?b: best(0, ?b, ?d)}."]);
    // Prolog gets its clauses in the order of their first argument, which it indexes.
    roads.sort_unstable();
    let prolog_rules =
        ":- table best(_, min).\nbest(0, 0).\nbest(C, D) :- best(B, E), road(B, C, W), D is E + W.";
    let prolog_main = "main :- aggregate_all(sum(D), best(_, D), N), writeln(N).";
    Workload {
        programs: vec![meno, program(Prolog, &[prolog_rules, &facts(&roads), prolog_main])],
        answers: vec![sum_of_distances(nodes, &roads)],
    }
}

/// Starts, prints one answer and exits.
fn start(_: &mut Random, _: f64) -> Workload {
    Workload {
        programs: vec![
            program(Meno, &["p(a, 1).", "ask p(a, ?n)."]),
            program(Prolog, &["p(a, 1).", "main :- p(a, N), writeln(N)."]),
            program(Clingo, &["p(a, 1)."]),
            program(Clips, &["(printout t 1 crlf)", "(exit)"]),
        ],
        answers: vec![1],
    }
}
