//! A failure of locality, in the user's words.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::{Atom, RuleSet};
use super::templates::Template;
use super::terms::{Node, Term, Terms};
use crate::explain::Namer;
use crate::store::RuleNo;
use crate::syntax::Applied;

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

impl Counterexample {
    /// Describes a template that has no pending atom, and that the rules do not cover.
    pub(super) fn new(template: &Template, rules: &RuleSet, terms: &Terms<'_>) -> Self {
        Writer { terms, names: FxHashMap::default() }.counterexample(template, rules)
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
            letters
                .chars()
                .map(move |it| if round == 0 { it.into() } else { format!("{it}{round}") })
        });
        let mut unused = candidates.filter(|it| {
            self.terms.engine.words.find_name(it).is_none()
                && !self.names.values().any(|its| its == it)
        });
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
        atom.rel.map_or("false".into(), |rel| {
            namer.literal(rel, atom.args.iter().map(|&arg| self.term(arg)))
        })
    }

    fn counterexample(mut self, template: &Template, rules: &RuleSet) -> Counterexample {
        let terms = self.terms;
        let mut mentioned = rules.ground.clone();
        let written = template.given.iter().chain([&template.goal]).flat_map(|atom| &atom.args);
        written.for_each(|&term| terms.add_subterms(term, &mut mentioned));
        let mut met = FxHashSet::default();
        let steps: Vec<_> =
            template.steps.iter().rev().filter(|(atom, _)| met.insert(atom)).collect();
        let mut needed: Vec<_> = steps
            .iter()
            .flat_map(|(atom, _)| &atom.args)
            .copied()
            .filter(|&it| mentioned.insert(it))
            .collect();
        // Mentioning a term also mentions its subterms, so only the outermost terms are listed.
        let all = needed.clone();
        needed.retain(|&term| {
            !all.iter().any(|&other| other != term && terms.contains_subterm(other, term))
        });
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
