//! Writes clauses as `SELECT` queries.

use rustc_hash::FxHashMap;

use super::arithmetic::{Operand, Operands};
use super::datalog::{ANY, Clause, Literal, Program, Rel};
use super::{Exported, refusal, text};
use crate::store::Vocabulary;
use crate::syntax::Code;

/// The most tables that SQLite allows in one join.
const MAX_TABLES: usize = 64;
/// Lists longer than this are nested, because SQLite allows only 500 queries in a union and 1,000
/// levels in a condition.
const MAX_LIST: usize = 100;
/// The value in the only column of a relation that has no arguments.
pub const HOLDS: &str = "'yes'";

struct Join {
    table: String,
    alias: String,
    on: Vec<String>,
    absent: bool,
}

/// The parts of one clause's query.
struct Query {
    head: Vec<String>,
    joins: Vec<Join>,
    filters: Vec<String>,
}

pub struct Queries<'a> {
    pub program: &'a Program,
    pub words: &'a Vocabulary,
    pub names: &'a FxHashMap<Rel, String>,
}

fn all(conditions: &[String]) -> String {
    match conditions.len() {
        0 => "TRUE".into(),
        1..=MAX_LIST => conditions.join(" AND "),
        _ => all(&conditions
            .chunks(MAX_LIST)
            .map(|some| format!("({})", all(some)))
            .collect::<Vec<_>>()),
    }
}

fn union(selects: &[String]) -> String {
    if selects.len() <= MAX_LIST {
        return selects.join("\n  UNION\n  ");
    }
    union(
        &selects
            .chunks(MAX_LIST)
            .map(|some| format!("SELECT * FROM ({}) AS u", union(some)))
            .collect::<Vec<_>>(),
    )
}

impl Query {
    fn select(mut self, distinct: bool) -> String {
        let mut from = String::new();
        // Negation is written as an outer join that finds nothing, since that is the form of
        // anti-join for which both databases use an index.
        for (at, Join { table, alias, on, absent }) in self.joins.into_iter().enumerate() {
            if absent {
                from += if at == 0 { " FROM (SELECT 1 AS c1) AS one" } else { "" };
                from += &format!("\n    LEFT JOIN {table} AS {alias} ON {}", all(&on));
                self.filters.push(format!("{alias}.c1 IS NULL"));
            } else if at == 0 {
                from += &format!(" FROM {table} AS {alias}");
                self.filters.extend(on);
            } else {
                from += &format!("\n    JOIN {table} AS {alias} ON {}", all(&on));
            }
        }
        if !self.filters.is_empty() {
            from += &format!("\n    WHERE {}", all(&self.filters));
        }
        let head: Vec<_> = self
            .head
            .iter()
            .zip(1..)
            .map(|(value, place)| format!("{value} AS c{place}"))
            .collect();
        format!("SELECT {}{}{from}", if distinct { "DISTINCT " } else { "" }, head.join(", "))
    }
}

impl Queries<'_> {
    /// Builds the query of one clause. Its table aliases are numbered from `before + 1`. In a
    /// `recursive` clause, the first literal reads the recursion's own row, with the alias `r`.
    fn query(
        &self,
        clause: &Clause,
        width: usize,
        before: usize,
        recursive: bool,
    ) -> Exported<Query> {
        let mut operands =
            Operands { words: self.words, source: &clause.source, known: FxHashMap::default() };
        let mut joins = Vec::new();
        let mut filters = Vec::new();
        let mut tests = clause.tests.iter().collect::<Vec<_>>();
        let mut join = |operands: &mut Operands<'_>, literal: &Literal, absent| {
            let is_row = recursive && joins.is_empty();
            let alias = if is_row {
                "r".into()
            } else {
                format!("t{}", before + joins.len() + usize::from(!recursive))
            };
            let mut on = Vec::new();
            for (&arg, place) in literal.args.iter().zip(1..).filter(|&(&arg, _)| arg != ANY) {
                if arg.as_const().is_some() || operands.known.contains_key(&arg) {
                    on.push(format!("{alias}.c{place} = {}", operands.text(operands.of(arg))));
                } else {
                    operands.known.insert(arg, Operand::Column(format!("{alias}.c{place}")));
                }
            }
            joins.push(Join { table: self.names[&literal.rel].clone(), alias, on, absent });
        };
        // Each assignment is made as early as possible, so that a later table can be looked up by
        // its value.
        let before_any_join = (!recursive).then_some(None);
        for literal in before_any_join.into_iter().chain(clause.found.iter().map(Some)) {
            if let Some(literal) = literal {
                join(&mut operands, literal, false);
            }
            while let Some((at, (arg, expr))) = (tests.iter().enumerate()).find_map(|(at, test)| {
                Some((at, test.assigns(|arg| operands.known.contains_key(arg))?))
            }) {
                let value = operands.compute(expr)?;
                filters.push(format!("{} IS NOT NULL", operands.text(value.clone())));
                operands.known.insert(arg, value);
                tests.remove(at);
            }
        }
        clause.absent.iter().for_each(|literal| join(&mut operands, literal, true));
        for test in tests {
            filters.push(operands.test(test)?);
        }
        // Constants are cast, because PostgreSQL needs to know their types where a recursion
        // starts.
        let typed = |constant: &str| format!("CAST({constant} AS TEXT)");
        let value = |&arg| match operands.of(arg) {
            constant @ Operand::Constant(_) => typed(&operands.text(constant)),
            operand => operands.text(operand),
        };
        let mut head: Vec<_> = clause.head.iter().map(value).collect();
        head.resize(width.max(1), typed(HOLDS));
        Ok(Query { head, joins, filters })
    }

    fn nothing(width: usize) -> Query {
        Query {
            head: vec!["CAST(NULL AS TEXT)".into(); width.max(1)],
            joins: Vec::new(),
            filters: vec!["FALSE".into()],
        }
    }

    /// Writes the query of a relation that is not recursive. `keyed` tells whether a table has a
    /// primary key, and so holds no duplicates.
    pub fn plain(&self, rel: Rel, keyed: impl Fn(Rel) -> bool) -> Exported<String> {
        let clauses = self.program[rel].clauses();
        let width = self.program[rel].width;
        let is_copy = |clause: &Clause| matches!(&clause.found[..], [it] if keyed(it.rel) && it.args == clause.head);
        // Without DISTINCT, SQLite merges a view into the join that reads it, and that join may
        // then have too many tables.
        let distinct = matches!(clauses, [clause] if !is_copy(clause) || !clause.absent.is_empty());
        let selects =
            clauses.iter().map(|clause| Ok(self.query(clause, width, 0, false)?.select(distinct)));
        let selects = selects.collect::<Exported<Vec<_>>>()?;
        Ok(if selects.is_empty() { Self::nothing(width).select(false) } else { union(&selects) })
    }

    pub fn at_least(&self, of: Rel, width: usize, least: u64) -> String {
        let of = &self.names[&of];
        let columns = text::columns(width).join(", ");
        match width {
            0 => format!(
                "SELECT CAST({HOLDS} AS TEXT) AS c1 WHERE (SELECT count(*) FROM {of}) >= {least}"
            ),
            _ => {
                format!("SELECT {columns} FROM {of} GROUP BY {columns} HAVING count(*) >= {least}")
            }
        }
    }

    /// Writes one query for the rows of mutually recursive relations. If there are several
    /// relations, an extra last column tells which of them a row belongs to.
    ///
    /// PostgreSQL lets a recursive query read itself only once. So each row is paired with the
    /// number of each clause, and the tables of a clause are outer joins that match only under that
    /// clause's number.
    pub fn recursive(&self, group: &[Rel], name: &str) -> Exported<String> {
        let width = group.iter().map(|&rel| self.program[rel].width.max(1)).max().unwrap_or(1);
        let tagged = group.len() > 1;
        let tag_of = |rel| group.iter().position(|&it| it == rel);
        let mut starts = Vec::new();
        let mut steps = Vec::new();
        let mut tables = 0;
        for (tag, &rel) in group.iter().enumerate() {
            for clause in self.program[rel].clauses() {
                let from = clause.found.first().and_then(|literal| tag_of(literal.rel));
                let mut query = self.query(
                    clause,
                    width,
                    if from.is_some() { tables } else { 0 },
                    from.is_some(),
                )?;
                query.head.extend(tagged.then(|| format!("CAST('{tag}' AS TEXT)")));
                let Some(from) = from else {
                    starts.push(query.select(false));
                    continue;
                };
                query.joins[0].table = name.into();
                query.joins[0].on.extend(tagged.then(|| format!("r.c{} = '{from}'", width + 1)));
                tables += query.joins.len() - 1;
                if tables + 2 > MAX_TABLES || steps.len() == MAX_LIST {
                    let why = format!(
                        "its recursion has over {MAX_LIST} rules, or joins over {MAX_TABLES} tables"
                    );
                    return Err(refusal(Code::Limit, &clause.source, &why));
                }
                steps.push(query);
            }
        }
        let columns = text::columns(width + usize::from(tagged));
        if starts.is_empty() {
            starts.push(Self::nothing(columns.len()).select(false));
        }
        let step =
            if steps.len() == 1 { steps.remove(0).select(false) } else { any_step(steps, name) };
        let columns = columns.join(", ");
        let starts = union(&starts);
        Ok(format!(
            "WITH RECURSIVE {name} ({columns}) AS (\n  {starts}\n  UNION\n  {step}\n  ) SELECT * FROM {name}"
        ))
    }
}

fn any_step(steps: Vec<Query>, name: &str) -> String {
    let choice = |place: usize| {
        let cases = steps
            .iter()
            .zip(1..)
            .map(|(step, number)| format!(" WHEN {number} THEN {}", step.head[place]));
        format!("CASE k.n{} END", cases.collect::<String>())
    };
    let head: Vec<_> = (0..steps[0].head.len()).map(choice).collect();
    let numbers: Vec<_> = (1..=steps.len()).map(|number| format!("SELECT {number} AS n")).collect();
    let mut from = String::new();
    let mut cases = Vec::new();
    for (Query { mut joins, mut filters, .. }, number) in steps.into_iter().zip(1..) {
        let chosen = [vec![format!("k.n = {number}")], joins.remove(0).on].concat();
        for Join { table, alias, on, absent } in joins {
            from += &format!(
                "\n    LEFT JOIN {table} AS {alias} ON {}",
                all(&[chosen.clone(), on].concat())
            );
            filters.push(format!("{alias}.c1 IS {}NULL", if absent { "" } else { "NOT " }));
        }
        cases.push(all(&[chosen, filters].concat()));
    }
    let head = head.join(",\n    ");
    let numbers = numbers.join(" UNION ALL ");
    let cases = cases.join("\n      OR ");
    format!(
        "SELECT {head}\n    FROM {name} AS r CROSS JOIN ({numbers}) AS k{from}\n    WHERE {cases}"
    )
}
