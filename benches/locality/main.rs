//! The same operations in bases that hold more and more that is unrelated to them.
//!
//! `cargo bench --bench locality [-- FACTS]` prints a table and draws `docs/locality.svg`. It fails
//! if an operation costs over 1.5 times what it does beside a thousand facts.

mod plot;
mod session;

use std::io::{self, BufWriter, Write};
use std::{env, fs, iter};

use session::Session;

const MOST_GROWTH: f64 = 1.5;
const FEWEST_FACTS: usize = 1000;
/// Each operation is done for this many people in a round, and a round leaves the same facts as it
/// found.
const PEOPLE: usize = 500;
const ROUNDS: usize = 50;

const RULES: &str = "
    joins(?p, ?club), meets(?club, ?day) -> busy(?p, ?day).
    out(?p, ?time) <- busy(?p, ?day), evening(?day, ?time).
    ill(?p), busy(?p, ?day) -> misses(?p, ?day).
    meets(chess, Mon), meets(chess, Wed), meets(chess, Fri), evening(Mon, 7), evening(Wed, 8), evening(Fri, 9).
";

/// A name, the statements for the person `@`, and what their output must hold.
const OPERATIONS: [(&str, &str, &str); 5] = [
    ("tell", "joins(@, chess).", "Noted"),
    ("ask", "ask ?n = count{?time: out(@, ?time)}.", "?n = 3"),
    ("suppose", "suppose ill(@) ask misses(@, Mon).", "Yes"),
    ("undo", "ill(@). undo.", "Undone"),
    ("retract", "retract joins(@, chess).", "with 6 facts"),
];

/// Microseconds for each of the operations.
type Costs = [f64; OPERATIONS.len()];

#[derive(Clone, Copy)]
enum Unrelated {
    Facts(usize),
    Rules(usize),
    Partitions(usize),
}

impl Unrelated {
    /// Much of what this writes is in the slots that the operations use, but is about other frames.
    fn write(self, out: &mut impl Write) -> io::Result<()> {
        match self {
            Self::Facts(facts) => (0..facts).try_for_each(|at| {
                let slot = ["joins", "meets", "busy", "evening", "likes"][at % 5];
                writeln!(out, "{slot}(u{}, v{}).", at / 10, at / 20 + at % 10)
            }),
            Self::Rules(rules) => (0..rules).try_for_each(|at| match at % 5 {
                0 => writeln!(out, "a{at}(?x, ?y) -> b{at}(?y, ?x)."),
                1 => writeln!(out, "a{at}(?x, ?y) <- b{at}(?x, ?y)."),
                2 => writeln!(out, "joins(u{at}, ?club) -> likes(u{at}, ?club)."),
                3 => writeln!(out, "out(u{at}, ?time) <- likes(u{at}, ?time)."),
                _ => writeln!(out, "rule for set{at}: out(?p, ?time) <- likes(?p, ?time)."),
            }),
            Self::Partitions(partitions) => (0..partitions).try_for_each(|at| match at % 4 {
                0 => writeln!(out, "partition part{at}: a{at}(_)."),
                1 => writeln!(out, "partition part{at}: _(u{at})."),
                2 => writeln!(out, "partition part{at}: _(in set{at})."),
                _ => writeln!(out, "partition part{at}: joins(u{at})."),
            }),
        }
    }

    fn start(self) -> io::Result<Session> {
        let file = tempfile::NamedTempFile::new()?;
        let mut out = BufWriter::new(file.as_file());
        out.write_all(RULES.as_bytes())?;
        self.write(&mut out)?;
        out.flush()?;
        Session::start(file.path())
    }

    fn name(self) -> String {
        match self {
            Self::Facts(facts) => format!("{facts} facts"),
            Self::Rules(rules) => format!("{rules} rules"),
            Self::Partitions(partitions) => format!("{partitions} partitions"),
        }
    }
}

fn round(session: &mut Session) -> io::Result<Costs> {
    let mut costs = Costs::default();
    for (cost, (name, statements, expected)) in iter::zip(&mut costs, OPERATIONS) {
        let text: String = (0..PEOPLE)
            .map(|person| statements.replace('@', &format!("p{person}")) + "\n")
            .collect();
        let (time, output) = session.run(&text)?;
        if output.matches(expected).count() != PEOPLE {
            return Err(io::Error::other(format!(
                "{name} did not always give {expected:?}: {output:.300}"
            )));
        }
        *cost = time.as_secs_f64() * 1e6 / PEOPLE as f64;
    }
    Ok(costs)
}

fn least(rounds: &[Costs]) -> Costs {
    std::array::from_fn(|operation| {
        rounds.iter().map(|costs| costs[operation]).fold(f64::INFINITY, f64::min)
    })
}

fn main() -> io::Result<()> {
    let most = env::args()
        .find_map(|facts| facts.parse().ok())
        .unwrap_or(10_000_000)
        .max(10 * FEWEST_FACTS);
    let sizes: Vec<_> = iter::successors(Some(FEWEST_FACTS), |size| Some(size * 10))
        .take_while(|&size| size <= most)
        .collect();
    let others = [Unrelated::Rules(100_000), Unrelated::Partitions(10_000)];
    let bases: Vec<_> = sizes.iter().map(|&size| Unrelated::Facts(size)).chain(others).collect();
    let mut sessions = bases.iter().map(|base| base.start()).collect::<io::Result<Vec<_>>>()?;
    // The bases take turns, so that a slow moment of the machine falls on all alike.
    let mut rounds = vec![Vec::new(); bases.len()];
    for _ in 0..ROUNDS {
        for (session, rounds) in iter::zip(&mut sessions, &mut rounds) {
            rounds.push(round(session)?);
        }
    }
    let firsts: Vec<f64> =
        rounds.iter().map(|rounds| rounds[0].iter().sum::<f64>() * PEOPLE as f64 / 1e3).collect();
    let costs: Vec<_> = rounds.iter().map(|rounds| least(rounds)).collect();
    let names = OPERATIONS.map(|(name, ..)| name);
    println!(
        "| Beside | {} | Worst ratio | First round |\n|{}",
        names.join(" | "),
        "---|".repeat(names.len() + 3)
    );
    let mut is_met = true;
    for ((base, its), first) in iter::zip(&bases, &costs).zip(firsts) {
        let worst = iter::zip(its, costs[0]).map(|(cost, least)| cost / least).fold(0.0, f64::max);
        let cells = its.map(|cost| format!("{cost:.1} µs")).join(" | ");
        println!("| {} | {cells} | {worst:.2}× | {first:.0} ms |", base.name());
        is_met &= worst <= MOST_GROWTH;
    }
    fs::write(
        concat!(env!("CARGO_MANIFEST_DIR"), "/docs/locality.svg"),
        plot::draw(&names, &sizes, &costs[..sizes.len()]),
    )?;
    if is_met { Ok(()) } else { Err(io::Error::other("the target is missed")) }
}
