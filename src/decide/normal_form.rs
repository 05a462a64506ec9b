//! Builds nodes in a normal form that is cheap to evaluate. Equalities are solved or gathered into
//! tables, and each quantifier is given the smallest scope that it can have (miniscoping).

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::{Body, Call, Circuit, Kind, MAX_NARROW_ARITY, NodeId, var};
use crate::compile::{Arg, Comparison, Var};
use crate::sorting::Sort;
use crate::store::{Tuple, Val, threshold};

/// The most parts that one node has, since the engine's stack grows with the steps of a rule.
const MAX_PARTS: usize = threshold(48, 4);
/// The most times that a quantifier is carried into a disjunction. Each time may double the
/// formula.
const MAX_SPLITS: usize = 3;

/// Returns the variables of the parts, each once, in order of first appearance.
fn vars_of<'c>(parts: impl IntoIterator<Item = &'c Call>) -> Vec<Var> {
    let mut met = FxHashSet::default();
    parts.into_iter().flat_map(Call::vars).filter(|&it| met.insert(it)).collect()
}

impl Circuit {
    /// Returns a call that holds of exactly these rows.
    pub fn table(&mut self, args: &[Arg], mut rows: Vec<Tuple>) -> Call {
        if rows.is_empty() || args.is_empty() {
            return Call::truth(!rows.is_empty());
        }
        if args.len() > MAX_NARROW_ARITY {
            let equalities = |row: &Tuple| {
                args.iter().zip(row).map(|(&it, &val)| Call::equal(it, Arg::Const(val))).collect()
            };
            let points = rows.iter().map(|row| self.all(equalities(row))).collect();
            return self.any(points);
        }
        rows.arrange();
        rows.dedup();
        self.intern(args.len(), Kind::Table(rows)).of(args.iter().copied())
    }

    pub fn compare(&mut self, mut comparison: Comparison) -> Call {
        let mut args = Vec::new();
        let mut number = |arg: &mut Arg| {
            if arg.as_const().is_none() {
                let known = args.iter().position(|it| it == arg);
                args.extend(known.is_none().then_some(*arg));
                *arg = var(known.unwrap_or(args.len() - 1));
            }
        };
        comparison.sides.iter_mut().for_each(|side| side.each_arg(&mut number));
        self.intern(args.len(), Kind::Compare(comparison)).of(args)
    }

    pub fn all(&mut self, parts: Vec<Call>) -> Call {
        self.exists(&[], parts)
    }

    pub fn any(&mut self, parts: Vec<Call>) -> Call {
        !self.all(parts.into_iter().map(|part| !part).collect())
    }

    pub fn iff(&mut self, a: Call, b: Call) -> Call {
        let ways = vec![!self.all(vec![a.clone(), !b.clone()]), !self.all(vec![!a, b])];
        self.all(ways)
    }

    pub fn exists(&mut self, locals: &[Var], parts: Vec<Call>) -> Call {
        self.miniscoped(locals.into(), parts, MAX_SPLITS)
    }

    pub fn at_least(&mut self, count: u64, locals: &[Var], parts: Vec<Call>) -> Call {
        match (count, self.flattened(parts)) {
            (0, _) => Call::truth(true),
            (_, None) => Call::truth(false),
            (1, Some(parts)) => self.exists(locals, parts),
            (_, Some(parts)) => self.node(locals, parts, |body| Kind::AtLeast(count, body)),
        }
    }

    /// Returns the conjuncts of the parts, each once, or `None` if one of them is false.
    pub fn flattened(&self, mut parts: Vec<Call>) -> Option<Vec<Call>> {
        let mut flat = Vec::new();
        let mut met = FxHashSet::default();
        parts.reverse();
        while let Some(part) = parts.pop() {
            match self[part.node].conjuncts() {
                Some([]) if !part.positive => return None,
                _ if !met.insert(part.clone()) => {}
                Some(inner) if part.positive => {
                    parts.extend(inner.iter().rev().map(|it| it.applied(&part.args)))
                }
                _ => flat.push(part),
            }
        }
        Some(flat)
    }

    /// Builds `exists locals: parts`, with each local quantified over only the parts that need it.
    fn miniscoped(&mut self, mut locals: Vec<Var>, parts: Vec<Call>, splits: usize) -> Call {
        let Some(mut parts) = self.flattened(parts) else { return Call::truth(false) };
        while let Some((local, value)) = parts.iter().find_map(|part| solved(part, &locals)) {
            let renamed = parts
                .iter()
                .map(|part| part.renamed(|it| if it == local { value } else { Arg::Var(it) }));
            let Some(flat) = self.flattened(renamed.collect()) else { return Call::truth(false) };
            parts = flat;
        }
        let used: FxHashSet<_> = parts.iter().flat_map(Call::vars).collect();
        // The domain is never empty, so an unused variable can be dropped.
        locals.retain(|local| used.contains(local));
        if locals.is_empty() {
            let parts = self.tabulated(parts);
            return if let [only] = &parts[..] {
                only.clone()
            } else {
                self.node(&[], parts, Kind::Exists)
            };
        }
        let (mut inside, mut outside): (Vec<_>, Vec<_>) =
            parts.into_iter().partition(|part| part.vars().any(|it| locals.contains(&it)));
        while let Some(local) = least_connected(&locals, &inside) {
            let (bucket, rest): (Vec<_>, Vec<_>) =
                inside.into_iter().partition(|part| part.vars().any(|it| it == local));
            let shared: FxHashSet<_> = rest.iter().flat_map(Call::vars).collect();
            let own: Vec<_> = locals.extract_if(.., |it| !shared.contains(it)).collect();
            let inner = self.quantified(&own, bucket, splits);
            inside = rest;
            if inner.vars().any(|it| locals.contains(&it)) {
                inside.insert(0, inner)
            } else {
                outside.push(inner)
            }
        }
        outside.push(self.quantified(&locals, inside, splits));
        self.all(outside)
    }

    /// Quantifies the parts, distributing over a lone disjunction while `splits` allows.
    fn quantified(&mut self, locals: &[Var], parts: Vec<Call>, splits: usize) -> Call {
        if let [only @ Call { positive: false, .. }] = &parts[..]
            && splits > 0
            && let Some(disjuncts) = self[only.node].clone().conjuncts()
        {
            let each = disjuncts.iter().map(|it| {
                self.miniscoped(locals.into(), vec![!it.applied(&only.args)], splits - 1)
            });
            let each = each.collect();
            return self.any(each);
        }
        self.node(locals, parts, Kind::Exists)
    }

    /// Returns the row that a call spells out with equalities, and the variables of its columns.
    fn as_row(&self, call: &Call) -> Option<(Vec<Var>, Tuple)> {
        let cell = |it: &Call| match it.args[..] {
            [Arg::Var(var), Arg::Const(val)] if it.node == NodeId::EQUAL && it.positive => {
                Some((var, val))
            }
            _ => None,
        };
        let mut cells: Vec<(Var, Val)> = match self[call.node].conjuncts() {
            Some(parts) => {
                parts.iter().map(|part| cell(&part.applied(&call.args))).collect::<Option<_>>()?
            }
            None => vec![cell(&call.node.of(call.args.iter().copied()))?],
        };
        cells.arrange();
        (cells.len() <= MAX_NARROW_ARITY && cells.is_sorted_by(|a, b| a.0 < b.0))
            .then(|| cells.into_iter().unzip())
    }

    /// Gathers the negated rows that are over the same variables into one negated table.
    fn tabulated(&mut self, parts: Vec<Call>) -> Vec<Call> {
        let mut tables = BTreeMap::<_, Vec<_>>::new();
        let mut rest = Vec::new();
        for part in parts {
            match (!part.positive).then(|| self.as_row(&part)).flatten() {
                Some((vars, row)) => tables.entry(vars).or_default().push((row, part)),
                None => rest.push(part),
            }
        }
        for (vars, rows) in tables {
            let (rows, mut parts): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
            let args: Vec<_> = vars.into_iter().map(Arg::Var).collect();
            if rows.len() == 1 {
                rest.append(&mut parts)
            } else {
                rest.push(!self.table(&args, rows))
            }
        }
        rest
    }

    fn node(
        &mut self,
        locals: &[Var],
        mut parts: Vec<Call>,
        kind: impl FnOnce(Body) -> Kind,
    ) -> Call {
        while parts.len() > MAX_PARTS {
            parts = parts
                .chunks(MAX_PARTS)
                .map(|chunk| self.node(&[], chunk.into(), Kind::Exists))
                .collect();
        }
        let free: Vec<_> = vars_of(&parts).into_iter().filter(|it| !locals.contains(it)).collect();
        let numbers: FxHashMap<_, _> =
            free.iter().chain(locals).enumerate().map(|(at, &it)| (it, var(at))).collect();
        let parts = parts.iter().map(|part| part.renamed(|it| numbers[&it])).collect();
        self.intern(free.len(), kind(Body { locals: locals.len(), parts }))
            .of(free.into_iter().map(Arg::Var))
    }
}

/// Returns a local and its value, if the part is an equality that gives one.
fn solved(part: &Call, locals: &[Var]) -> Option<(Var, Arg)> {
    let (NodeId::EQUAL, true, &[a, b]) = (part.node, part.positive, &part.args[..]) else {
        return None;
    };
    [(a, b), (b, a)].into_iter().find_map(|pair| match pair {
        (Arg::Var(local), value) if locals.contains(&local) => Some((local, value)),
        _ => None,
    })
}

/// Returns the local that shares a part with the fewest variables, unless every local meets all the
/// variables.
fn least_connected(locals: &[Var], parts: &[Call]) -> Option<Var> {
    let mut neighbours = FxHashMap::<Var, Vec<Var>>::default();
    for part in parts {
        part.vars().for_each(|it| neighbours.entry(it).or_default().extend(part.vars()));
    }
    let all = neighbours.len();
    let sizes = locals.iter().filter_map(|local| {
        let others = neighbours.get_mut(local)?;
        others.arrange();
        others.dedup();
        Some((others.len(), *local))
    });
    sizes.min().filter(|&(size, _)| size < all).map(|(_, local)| local)
}
