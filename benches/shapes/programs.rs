//! The program for each shape, with its answers worked out by other means.

use std::collections::BTreeSet;

pub struct Shape {
    pub name: &'static str,
    pub size: usize,
    pub write: fn(usize) -> Program,
}

pub const SHAPES: [Shape; 16] = [
    Shape { name: "wide_slot", size: 1_000_000, write: wide_slot },
    Shape { name: "left_chain", size: 1_000_000, write: left_chain },
    Shape { name: "right_chain", size: 1_000_000, write: right_chain },
    Shape { name: "same_generation", size: 100_000, write: same_generation },
    Shape { name: "points_to", size: 100_000, write: points_to },
    Shape { name: "deep_taxonomy", size: 100_000, write: |sets| taxonomy(sets, |set| set - 1) },
    Shape { name: "wide_taxonomy", size: 100_000, write: |sets| taxonomy(sets, |set| set / 1000) },
    Shape {
        name: "merges_in_a_row",
        size: 100_000,
        write: |frames| merges(frames, |frame| frame - 1),
    },
    Shape {
        name: "merges_of_equals",
        size: 100_000,
        write: |frames| merges(frames, |frame| frame & (frame - 1)),
    },
    Shape { name: "one_to_one", size: 1000, write: one_to_one },
    Shape { name: "same_question", size: 100_000, write: same_question },
    Shape { name: "transitive_forest", size: 100_000, write: transitive_forest },
    Shape { name: "growing_chain", size: 100_000, write: growing_chain },
    Shape { name: "running_count", size: 100_000, write: running_count },
    Shape { name: "cycle_of_slots", size: 100_000, write: cycle_of_slots },
    Shape { name: "inherited_default", size: 30_000, write: inherited_default },
];

#[derive(Default)]
pub struct Program {
    pub text: String,
    /// The answer to each of its questions.
    pub answers: Vec<String>,
    /// How many facts it tells, and how many facts or answers it must find.
    pub output: usize,
}

impl Program {
    fn new(rules: &str) -> Self {
        Self { text: format!("{rules}\n"), ..Self::default() }
    }

    fn tell(&mut self, facts: impl IntoIterator<Item = String>) {
        for fact in facts {
            self.text.extend([&fact, ".\n"]);
            self.output += 1;
        }
    }

    /// Asks a question whose answer is yes.
    fn confirm(&mut self, path: &str) {
        self.text.extend(["ask ", path, ".\n"]);
        self.answers.push("yes".into());
        self.output += 1;
    }

    /// Asks how many answers a path has. `over` is the inside of a `count`.
    fn count(&mut self, over: &str, expected: usize) {
        self.text.extend(["ask ?n = count{", over, "}.\n"]);
        self.answers.push(format!("?n = {expected}"));
        self.output += expected;
    }
}

/// A fixed number below `bound` that looks unrelated to `seed`.
fn scattered(seed: usize, bound: usize) -> usize {
    let mixed = (seed as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ mixed >> 31).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 33) as usize % bound
}

fn wide_slot(values: usize) -> Program {
    let mut program = Program::new("");
    program.tell((0..values).map(|value| format!("has(hub, v{value})")));
    for value in (0..values).step_by(100) {
        program.tell([format!("retract has(hub, v{value})")]);
        program.confirm("has(hub, _)");
    }
    program.count("?v: has(hub, ?v)", values - values.div_ceil(100));
    program
}

fn chain(rules: &str, links: usize) -> Program {
    let mut program = Program::new(&format!("reaches(?x, ?y) <- next(?x, ?y).\n{rules}"));
    program.tell((0..links).map(|node| format!("next(n{node}, n{})", node + 1)));
    program
}

fn left_chain(links: usize) -> Program {
    let mut program = chain("reaches(?x, ?z) <- reaches(?x, ?y), next(?y, ?z).", links);
    program.count("?y: reaches(n0, ?y)", links);
    program
}

/// The question names the far end. Otherwise every node would have its own answers, which are
/// quadratic in number.
fn right_chain(links: usize) -> Program {
    let mut program = chain("reaches(?x, ?z) <- next(?x, ?y), reaches(?y, ?z).", links);
    program.confirm(&format!("reaches(n0, n{links})"));
    program.output += links;
    program
}

/// The cousins of the first person of each generation, in a binary tree.
fn same_generation(people: usize) -> Program {
    let mut program = Program::new(
        "slot parent(_, _): inverse child.
         level(?x, ?y) <- parent(?x, ?p), child(?p, ?y).
         level(?x, ?y) <- parent(?x, ?p), level(?p, ?q), child(?q, ?y).",
    );
    program.tell((2..=people).map(|person| format!("parent(p{person}, p{})", person / 2)));
    for first in (1..=people.ilog2()).rev().map(|depth| 1 << depth) {
        program.count(&format!("?y: level(p{first}, ?y)"), first.min(people + 1 - first));
    }
    program
}

/// Andersen's analysis of functions of 20 variables, each of which also copies from the first
/// function.
fn points_to(variables: usize) -> Program {
    const LOCALS: usize = 20;
    let mut program = Program::new(
        "points(?from, ?o), copied_to(?from, ?to) -> points(?to, ?o).
         points(?p, ?o), loaded_to(?p, ?to), holds(?o, ?held) -> points(?to, ?held).
         points(?p, ?o), stored_from(?p, ?from), points(?from, ?held) -> holds(?o, ?held).",
    );
    let variables = variables.next_multiple_of(LOCALS);
    let mut points = vec![BTreeSet::new(); variables];
    let mut holds = vec![BTreeSet::new(); variables];
    for first in (0..variables).step_by(LOCALS) {
        let local = |seed| first + scattered(first * 100 + seed, LOCALS);
        let pairs = |seeds: std::ops::Range<usize>| {
            seeds.map(|seed| (local(seed), local(seed + 50))).collect()
        };
        let [mut copies, loads, stores]: [Vec<_>; 3] = [0..14, 14..18, 18..22].map(pairs);
        copies.push((0, first + 1));
        for made in (first..first + LOCALS).step_by(4) {
            points[made].insert(made);
            program.tell([format!("points(v{made}, o{made})")]);
        }
        // No store goes through a pointer to the first function's objects, so that functions stay
        // apart.
        let stores: Vec<_> =
            stores.iter().map(|&(pointer, from)| (pointer / 4 * 4, from)).collect();
        let is_written = |&(_, to): &(usize, usize)| to % 4 != 0;
        let [copies, loads] =
            [copies, loads].map(|pairs| pairs.into_iter().filter(is_written).collect::<Vec<_>>());
        for (slot, pairs) in
            [("copied_to", &copies), ("loaded_to", &loads), ("stored_from", &stores)]
        {
            program.tell(pairs.iter().map(|(one, other)| format!("{slot}(v{one}, v{other})")));
        }
        let add = |to: &mut BTreeSet<usize>, more: Vec<usize>| {
            more.into_iter().filter(|&o| to.insert(o)).count()
        };
        loop {
            let mut added = 0;
            for &(from, to) in &copies {
                let more = points[from].iter().copied().collect();
                added += add(&mut points[to], more);
            }
            for &(pointer, to) in &loads {
                let more =
                    points[pointer].iter().flat_map(|&object| &holds[object]).copied().collect();
                added += add(&mut points[to], more);
            }
            for &(pointer, from) in &stores {
                added += add(&mut holds[pointer], points[from].iter().copied().collect());
            }
            if added == 0 {
                break;
            }
        }
    }
    program.tell((0..variables).map(|variable| format!("variable(all, v{variable})")));
    program
        .count("?v, ?o: variable(all, ?v), points(?v, ?o)", points.iter().map(BTreeSet::len).sum());
    program
}

/// Each set has one member of its own, and each is asked whether it is in the topmost.
fn taxonomy(sets: usize, superset: fn(usize) -> usize) -> Program {
    let mut program = Program::new("");
    program.tell((1..sets).map(|set| format!("subset(s{set}, s{})", superset(set))));
    program.tell((0..sets).map(|set| format!("isa(m{set}, s{set})")));
    (0..sets).rev().for_each(|set| program.confirm(&format!("isa(m{set}, s0)")));
    let above = std::iter::successors(Some(sets - 1), |&set| (set > 0).then(|| superset(set)));
    program.count(&format!("?s: isa(m{}, ?s)", sets - 1), above.count());
    program.count("?m: member(s0, ?m)", sets);
    program
}

/// Unknowns with a fact each are merged into one, starting from the last.
fn merges(frames: usize, partner: fn(usize) -> usize) -> Program {
    let mut program = Program::new("");
    program.tell((0..frames).map(|frame| format!("unknown u{frame}.\nseen(u{frame}, t{frame})")));
    program.tell((1..frames).rev().map(|frame| format!("same(u{frame}, u{})", partner(frame))));
    program.count("?t: seen(u0, ?t)", frames);
    program
}

/// All the pairs but one are told. The last follows, and so do the denials of one member.
fn one_to_one(members: usize) -> Program {
    let set = |letter| {
        (0..members).map(|member| format!("{letter}{member}")).collect::<Vec<_>>().join(", ")
    };
    let guests = set('g');
    let seats = set('s');
    let mut program = Program::new(&format!(
        "set guests = {{{guests}}}. set seats = {{{seats}}}. slot sits(guests, seats): one_to_one."
    ));
    program.tell((1..members).map(|member| format!("sits(g{member}, s{member})")));
    program.count("?s: sits(g0, ?s)", 1);
    program.count("?s: not sits(g1, ?s)", members - 1);
    program
}

/// The first question follows a chain that grows with the size, so the repeats must reuse its
/// answers.
fn same_question(times: usize) -> Program {
    let mut program = chain("reaches(?x, ?z) <- next(?x, ?y), reaches(?y, ?z).", times / 10);
    for _ in 0..times {
        program.confirm(&format!("reaches(n0, n{})", times / 10));
    }
    program
}

/// Ten random trees, whose edges come in no order. A question follows each, so tells are not
/// batched.
fn transitive_forest(edges: usize) -> Program {
    const ROOTS: usize = 10;
    let mut program = Program::new("slot under(_, _): transitive.");
    let mut depths = vec![0; ROOTS];
    for node in ROOTS..ROOTS + edges {
        depths.push(depths[scattered(node, node)] + 1);
    }
    let mut nodes: Vec<_> = (ROOTS..ROOTS + edges).collect();
    nodes.sort_by_cached_key(|node| scattered(node + edges, usize::MAX));
    for node in nodes {
        program.tell([
            format!("node(all, n{node})"),
            format!("under(n{node}, n{})", scattered(node, node)),
        ]);
        program.confirm(&format!("under(n{node}, _)"));
    }
    program.count("?x, ?y: node(all, ?x), under(?x, ?y)", depths.iter().sum());
    program
}

fn growing_chain(size: usize) -> Program {
    let mut program = Program::new("to(?x, ?y) <- e(?x, ?y). to(?x, ?z) <- to(?x, ?y), e(?y, ?z).");
    for at in 0..size {
        program.tell([format!("e({at}, {})", at + 1)]);
        program.confirm(&format!("to(0, {})", at + 1));
    }
    program
}

fn running_count(size: usize) -> Program {
    let mut program = Program::new("size(?c, ?n) <- ?n = count{?s: takes(?c, ?s)}.");
    for at in 0..size {
        program.tell([format!("takes(logic, {at})")]);
        program.confirm(&format!("size(logic, {})", at + 1));
    }
    program
}

fn cycle_of_slots(size: usize) -> Program {
    let mut program = Program::new("wants(?x, ?y), unless busy(?y) -> busy(?x).");
    program.tell((0..size).map(|at| format!("wants(a{at}, b{at})")));
    program.confirm("busy(a0)");
    program
}

fn inherited_default(size: usize) -> Program {
    let mut program = Program::new(
        "slot at(_, _): single. at(t0, home). default times: at(?t, ?p) <- after(?t, ?s), at(?s, ?p).",
    );
    program.tell((0..size).map(|at| format!("isa(t{0}, times), after(t{0}, t{at})", at + 1)));
    program.confirm(&format!("at(t{size}, home)"));
    program
}
