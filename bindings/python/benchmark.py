"""Time a prepared question and a bulk tell from Python, and fail if a target is missed.

Usage: python bindings/python/benchmark.py

It needs an optimised build of the package, with clingo, clipspy and pandas. It builds the Rust
side with cargo. `docs/performance.md` describes the method.
"""

import csv
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import clingo
import clips
import pandas

import meno

MOST_OVERHEAD = 10.0
"""The microseconds that a question may cost from Python, beyond its cost from Rust."""
LEAST_SPEED_UP = 5.0
"""How many times as fast as each other system a question must be."""
MOST_BULK_RATIO = 3.0
"""How many times as long as `import` a bulk tell may take."""

USERS, TEAMS, DOCUMENTS, QUESTIONS, ROUNDS, ROWS = 1000, 100, 1000, 20_000, 9, 1_000_000

Pairs = list[tuple[str, str]]
Check = Callable[[str, str], object]
Round = Callable[[], float]

CLIPS_RULES = [
    "(deftemplate in_team (slot user) (slot team))",
    "(deftemplate reads (slot team) (slot document))",
    "(defglobal ?*allowed* = FALSE)",
    """(defrule may (request ?u ?d)
         (exists (in_team (user ?u) (team ?t)) (reads (team ?t) (document ?d)))
         => (bind ?*allowed* TRUE))""",
    """(deffunction check (?u ?d) (bind ?*allowed* FALSE)
         (bind ?request (assert (request ?u ?d))) (run) (retract ?request) ?*allowed*)""",
]


class Workload:
    """Users in teams that read documents, and questions about them with their answers."""

    def __init__(self) -> None:
        dice = random.Random(1)
        teams = [f"t{i}" for i in range(TEAMS)]
        teams_of = {f"u{i}": dice.sample(teams, 3) for i in range(USERS)}
        readers = {f"d{i}": dice.sample(teams, 5) for i in range(DOCUMENTS)}
        self.in_team = [(user, team) for user, its in teams_of.items() for team in its]
        self.reads = [(team, document) for document, its in readers.items() for team in its]
        numbers = dice.sample(range(USERS * DOCUMENTS), QUESTIONS)
        self.pairs = [(f"u{n % USERS}", f"d{n // USERS}") for n in numbers]
        self.answers = [not set(teams_of[u]).isdisjoint(readers[d]) for u, d in self.pairs]

    def facts(self, quote: str = "") -> str:
        """Write the facts, which meno and clingo spell alike."""
        tables = {"in_team": self.in_team, "reads": self.reads}
        return "".join(
            f"{slot}({quote}{a}{quote}, {quote}{b}{quote}).\n"
            for slot, rows in tables.items()
            for a, b in rows
        )

    def program(self) -> str:
        """Write the facts and the rule for meno."""
        return self.facts() + "may(?u, ?d) <- in_team(?u, ?t), reads(?t, ?d).\n"

    def round_of(self, check: Check) -> Round:
        """Return a function that asks every question, checks the answers, and gives the seconds."""

        def ask_all() -> float:
            start = time.perf_counter()
            answers = [check(user, document) for user, document in self.pairs]
            seconds = time.perf_counter() - start
            expect([bool(answer) for answer in answers] == self.answers)
            return seconds

        return ask_all


def expect(is_right: bool) -> None:
    """End the run if an answer is wrong."""
    if not is_right:
        raise AssertionError("a wrong answer")


def with_meno(work: Workload) -> Check:
    """Prepare the question."""
    base = meno.KnowledgeBase()
    base.run(work.program())
    return base.prepare("may(?user, ?document)", "user", "document")


def with_clingo(work: Workload) -> Check:
    """Ground once. That decides every atom, so a question is a look-up and needs no solving."""
    control = clingo.Control()
    control.add("base", [], work.facts('"') + "may(U, D) :- in_team(U, T), reads(T, D).")
    control.ground([("base", [])])
    atoms = control.symbolic_atoms

    def check(user: str, document: str) -> bool:
        atom = atoms[clingo.Function("may", [clingo.String(user), clingo.String(document)])]
        return atom is not None and atom.is_fact

    # The atoms are valid only while their control lives.
    vars(check)["control"] = control
    return check


def with_clips(work: Workload) -> Check:
    """Join a request with the facts. One call into CLIPS asserts it, runs and retracts it."""
    environment = clips.Environment()
    for construct in CLIPS_RULES:
        environment.build(construct)
    for user, team in work.in_team:
        environment.find_template("in_team").assert_fact(user=user, team=team)
    for team, document in work.reads:
        environment.find_template("reads").assert_fact(team=team, document=document)
    function = environment.find_function("check")

    def check(user: str, document: str) -> bool:
        return bool(function(user, document) == "TRUE")

    vars(check)["environment"] = environment
    return check


def time_questions(folder: Path) -> dict[str, list[float]]:
    """Return the microseconds for a question in each round. The systems take turns."""
    work = Workload()
    program, pairs = folder / "access.kb", folder / "pairs.txt"
    program.write_text(work.program())
    pairs.write_text("".join(f"{user} {document}\n" for user, document in work.pairs))
    manifest = Path(__file__).with_name("Cargo.toml")
    command = ["cargo", "run", "--quiet", "--release", "--manifest-path", str(manifest)]
    command += ["--example", "prepared", str(program), str(pairs)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, bufsize=1) as rust:

        def from_rust() -> float:
            assert rust.stdin
            assert rust.stdout
            print(file=rust.stdin)
            seconds, allowed = rust.stdout.readline().split()
            expect(int(allowed) == sum(work.answers))
            return float(seconds)

        rounds = {
            "meno from Rust": from_rust,
            "meno from Python": work.round_of(with_meno(work)),
            "clingo": work.round_of(with_clingo(work)),
            "clipspy": work.round_of(with_clips(work)),
        }
        times: dict[str, list[float]] = {name: [] for name in rounds}
        for _ in range(ROUNDS):
            for name, ask_all in rounds.items():
                times[name].append(ask_all() / QUESTIONS * 1e6)
    return times


def time_rows(folder: Path) -> dict[str, float]:
    """Return the least seconds, of three tries, in which each way takes in the same rows."""
    rows = [(f"n{i // 5}", f"n{i * 7919 % 200_003}") for i in range(ROWS)]
    table = folder / "edges.csv"
    with table.open("w", newline="") as file:
        csv.writer(file).writerows([("from", "to"), *rows])
    frame = pandas.read_csv(table)
    ways: dict[str, Callable[[meno.KnowledgeBase], object]] = {
        "import": lambda base: base.run(f'import "{table.as_posix()}" as edge'),
        "tell_all of tuples": lambda base: base.tell_all("edge", rows),
        "tell_all of a data frame": lambda base: base.tell_all("edge", frame),
    }
    least = dict.fromkeys(ways, float("inf"))
    for _ in range(3):
        for name, fill in ways.items():
            base = meno.KnowledgeBase()
            start = time.perf_counter()
            fill(base)
            least[name] = min(least[name], time.perf_counter() - start)
            expect(base.tell_all("edge", rows[::100]) == 0)
            expect(len(base.ask("edge(n7, ?to)")) == 5)
    return least


def main() -> int:
    """Print the figures, and return 1 if a target is missed."""
    with tempfile.TemporaryDirectory() as folder:
        questions, rows = time_questions(Path(folder)), time_rows(Path(folder))
    best = {name: min(times[1:]) for name, times in questions.items()}
    print(f"{'microseconds a question':26}{'first':>8}{'later':>8}")
    for name, times in questions.items():
        print(f"{name:26}{times[0]:8.2f}{best[name]:8.2f}")
    print(f"\nseconds for {ROWS:,} rows")
    for name, seconds in rows.items():
        print(f"{name:26}{seconds:8.2f}")

    overhead = best["meno from Python"] - best["meno from Rust"]
    targets = {f"Python adds {overhead:.2f} microseconds": overhead < MOST_OVERHEAD}
    for peer in "clingo", "clipspy":
        speed_up = best[peer] / best["meno from Python"]
        targets[f"{speed_up:.1f} times as fast as {peer}"] = speed_up >= LEAST_SPEED_UP
    imported = rows.pop("import")
    for name, seconds in rows.items():
        ratio = seconds / imported
        targets[f"{name} takes {ratio:.1f} times as long as import"] = ratio <= MOST_BULK_RATIO
    print()
    for figure, is_met in targets.items():
        print("met:   " if is_met else "MISSED:", figure)
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
