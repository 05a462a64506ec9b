//! Grows a set of templates until it justifies itself, or until it contains a counterexample.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::{Atom, RuleSet};
use super::patterns::Patterns;
use super::templates::Template;
use super::terms::{Bound, Bounded, MOST_TEMPLATES, Node, Term, Terms};
use crate::engine::{Engine, Halt, Run};
use crate::explain::Namer;
use crate::store::RuleNo;
use crate::syntax::Applied;

/// The result of checking a rule set for locality.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// The rule set is local. The number is the size of the self-justifying set of templates.
    Local(usize),
    NotLocal(Counterexample),
    Undecided(Bound),
}

/// A conclusion that follows from some premises, but not if the rules are confined to the terms
/// that the premises and the conclusion mention.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub premises: Vec<String>,
    pub conclusion: String,
    /// The further terms that have to be mentioned.
    pub terms: Vec<String>,
    /// Each fact of the derivation with its rule. The conclusion comes last.
    pub steps: Vec<(String, String)>,
}

struct Search<'e> {
    terms: Terms<'e>,
    rules: RuleSet,
    patterns: Patterns,
    /// The templates met so far, oldest first. Each has a pending atom.
    members: Vec<Template>,
    /// True if a term grew too large, so that some templates were not examined.
    has_gaps: bool,
}

impl Search<'_> {
    /// Returns the successors of a member, for one of its pending atoms, that the members do not
    /// cover.
    fn uncovered(&mut self, member: usize, at: usize) -> Bounded<Vec<Template>> {
        let (mut successors, mut open) = (Vec::new(), Vec::new());
        for clause in &self.rules.clauses {
            match self.rules.successors(&self.members[member], at, clause, &mut self.terms, &mut successors) {
                Err(Bound::Symbols) => self.has_gaps = true,
                other => other?,
            }
        }
        for successor in successors {
            if self.patterns.allow(&successor, &self.rules, &mut self.terms)?
                && !self.rules.covers(&self.members, &successor, &self.terms)?
            {
                open.push(successor);
            }
        }
        Ok(open)
    }

    /// Returns a template that is a counterexample, or `None` if the members justify themselves.
    fn run(&mut self) -> Bounded<Option<Template>> {
        for clause in &self.rules.clauses {
            for template in self.rules.first_templates(clause, &mut self.terms)? {
                if self.patterns.allow(&template, &self.rules, &mut self.terms)? {
                    self.members.push(template);
                }
            }
        }
        for member in 0.. {
            let Some(pending) = self.members.get(member).map(|it| it.pending.len()) else { break };
            if self.members.len() > MOST_TEMPLATES {
                return Err(Bound::Templates);
            }
            let (work, mut best) =
                (|all: &[Template]| all.iter().map(|it| it.pending.len()).sum::<usize>(), None::<Vec<_>>);
            for at in 0..pending {
                let mut open = self.uncovered(member, at)?;
                if let Some(found) = open.iter().position(|it| it.pending.is_empty()) {
                    return Ok(Some(open.swap_remove(found)));
                }
                best = best.filter(|best| work(best) <= work(&open)).or(Some(open));
                if best.as_ref().is_some_and(Vec::is_empty) {
                    break;
                }
            }
            let mut open = best.unwrap_or_default();
            open.sort_by_key(|it| (it.pending.len(), it.given.len()));
            for successor in open {
                // A successor may be an instance of another that has just been added, so coverage
                // is tested again.
                if !self.rules.covers(&self.members, &successor, &self.terms)? {
                    self.members.push(successor);
                }
            }
        }
        if self.has_gaps { Err(Bound::Symbols) } else { Ok(None) }
    }
}

/// Writes terms as text, giving each variable a name that the knowledge base does not use.
struct Writer<'a, 'e> {
    terms: &'a Terms<'e>,
    names: FxHashMap<usize, String>,
}

impl Writer<'_, '_> {
    fn name(&mut self, variable: usize, letters: &str) -> String {
        let candidates = (0..).flat_map(|round| {
            letters.chars().map(move |it| if round == 0 { it.into() } else { format!("{it}{round}") })
        });
        let mut unused = candidates
            .filter(|it| self.terms.engine.words.find_name(it).is_none() && !self.names.values().any(|its| its == it));
        let name = self.names.get(&variable).cloned().or_else(|| unused.next()).unwrap_or_default();
        self.names.entry(variable).or_insert(name).clone()
    }

    fn term(&mut self, term: Term) -> String {
        let words = &self.terms.engine.words;
        match self.terms.node(term) {
            &Node::Variable(variable) => self.name(variable, "abcdeuvwxyz"),
            &Node::Constant(val) => words.label(val).to_string(),
            Node::Applied(parts) => {
                let symbol = match *self.terms.node(parts[0]) {
                    Node::Constant(val) => words.label(val).as_name().unwrap_or_default().into(),
                    Node::Variable(variable) => self.name(variable, "fgh"),
                    Node::Applied(_) => unreachable!("a template has only possible terms"),
                };
                let args: Vec<_> = parts[1..].iter().map(|&arg| self.term(arg)).collect();
                format!("{}{})", Applied(&symbol), args.join(", "))
            }
        }
    }

    fn atom(&mut self, atom: &Atom) -> String {
        let namer = Namer(self.terms.engine);
        atom.rel.map_or("false".into(), |rel| namer.literal(rel, atom.args.iter().map(|&arg| self.term(arg))))
    }

    fn counterexample(mut self, template: &Template, rules: &RuleSet) -> Counterexample {
        let (terms, mut mentioned) = (self.terms, rules.ground.clone());
        let written = template.given.iter().chain([&template.goal]).flat_map(|atom| &atom.args);
        written.for_each(|&term| terms.add_subterms(term, &mut mentioned));
        let mut met = FxHashSet::default();
        let steps: Vec<_> = template.steps.iter().rev().filter(|(atom, _)| met.insert(atom)).collect();
        let mut needed: Vec<_> =
            steps.iter().flat_map(|(atom, _)| &atom.args).copied().filter(|&it| mentioned.insert(it)).collect();
        // Mentioning a term also mentions its subterms, so only the outermost terms are listed.
        let all = needed.clone();
        needed.retain(|&term| !all.iter().any(|&other| other != term && terms.contains_subterm(other, term)));
        let rule = |rule: &Option<RuleNo>| {
            rule.map_or("a fact and its opposite".into(), |rule| {
                terms.engine.world().program.rule(rule).text.to_string()
            })
        };
        Counterexample {
            premises: template.given.iter().map(|atom| self.atom(atom)).collect(),
            conclusion: self.atom(&template.goal),
            terms: needed.into_iter().map(|term| self.term(term)).collect(),
            steps: steps.into_iter().map(|(atom, its)| (self.atom(atom), rule(its))).collect(),
        }
    }
}

/// Checks whether the rules of one local set are local.
pub fn check(engine: &Engine, rules: &[RuleNo]) -> Run<Verdict> {
    let mut terms = Terms::new(engine);
    let verdict = RuleSet::new(rules, &mut terms).and_then(|rules| {
        let mut search = Search { terms, rules, patterns: Patterns::default(), members: Vec::new(), has_gaps: false };
        let found = search.run()?;
        let writer = Writer { terms: &search.terms, names: FxHashMap::default() };
        Ok(found.map_or(Verdict::Local(search.members.len()), |it| {
            Verdict::NotLocal(writer.counterexample(&it, &search.rules))
        }))
    });
    match verdict {
        Err(Bound::Interrupted) => Halt::Interrupted.stop(),
        other => Ok(other.unwrap_or_else(Verdict::Undecided)),
    }
}
