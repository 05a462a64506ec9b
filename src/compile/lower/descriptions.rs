//! The lowering of descriptions: `some` and `the` (Crawford & Kuipers, section 6.4).
//!
//! In a rule, `PATH -> some ?w (D), REST` becomes these rules, where `xs` are the inputs:
//!
//! ```text
//! PATH -> request(xs)        request(xs), D -> found(xs, ?w)
//! found(xs, ?w) -> REST      made(xs, ?w) -> D, found(xs, ?w)
//! ```
//!
//! A `request` fact is an *existential request*. When nothing else can run, the engine creates
//! frames for a request that has nothing `found`, and stores them in a `made` fact.

use super::context::Context;
use super::errors;
use super::hidden_slots::{hidden_key, wording};
use super::lowerer::Lowerer;
use super::syntax_tree::variable;
use super::variable_names::canonical;
use crate::compile::path::{self, PathStep};
use crate::compile::rule::{Arg, Atom, Kind, Origin, Rule};
use crate::compile::schema::Lowered;
use crate::store::{Hidden, RelId, SlotId};
use crate::syntax::ast::{Conclusion, Description, Span, Term, TermKind};
use crate::syntax::{Code, Remark};

impl<'s> Lowerer<'_, 's> {
    /// Makes an if-added rule of the steps so far and these conclusions. The first description
    /// becomes an existential request, whose helper rules draw the conclusions after it.
    pub(super) fn if_added_rule(&mut self, conclusions: &'s [Conclusion<'s>]) -> Lowered<Rule> {
        let mut atoms = Vec::new();
        for (at, conclusion) in conclusions.iter().enumerate() {
            match conclusion {
                Conclusion::Literal(literal) => atoms.push(self.conclusion(literal)?),
                Conclusion::Describe(description) => {
                    atoms.push(self.existential_request(description, &conclusions[at..])?);
                    break;
                }
            }
        }
        self.build_rule(Kind::IfAdded, atoms)
    }

    /// Adds the helper rules for a description in a rule, as the module comment shows, and returns
    /// the request for the rule to conclude. `rest` is the description and the conclusions after
    /// it.
    fn existential_request(
        &mut self,
        description: &'s Description<'s>,
        rest: &'s [Conclusion<'s>],
    ) -> Lowered<Atom> {
        self.check_described_variables(description)?;
        let texts: Vec<_> = rest.iter().map(ToString::to_string).collect();
        let (names, args) = self.inputs(&texts.join(", "));
        let Context::Rule(rule) = self.context else { unreachable!("only a rule has conclusions") };
        let label = rule.label.as_ref().map(|label| &label.text);
        let key = format!("{} {label:?} {}", rest.len(), canonical(&rule.to_string()));
        let span = description.span;
        let width = args.len() + description.variables.len();
        let request_key = format!("request {key}");
        let found = Hidden::Found(request_key.as_str().into());
        let found = self.hidden_slot(&format!("found {key}"), found, width, span)?;
        let wording = wording(&description.to_string(), &names);
        let made = self.hidden_slot(&format!("made {key}"), Hidden::Made(wording), width, span)?;
        let described = self.inputs(&description.to_string()).1.len();
        let request = Hidden::Request { found, made, described };
        let request = self.hidden_slot(&request_key, request, args.len(), span)?;
        self.add_helper(&names, |inner, inputs| {
            inner.push_known(request.positive(), &inputs);
            let matched = inner.find_matches(description)?;
            inner.build_rule(Kind::IfAdded, vec![atom(found, &[inputs, matched].concat())])
        })?;
        let all: Vec<_> = names
            .iter()
            .copied()
            .chain(description.variables.iter().map(|name| name.text.as_ref()))
            .collect();
        self.add_helper(&all, |inner, args| {
            inner.push_known(made.positive(), &args);
            let stated = description.literals.iter().map(|literal| inner.conclusion(literal));
            let conclusions =
                [Ok(atom(found, &args))].into_iter().chain(stated).collect::<Lowered<_>>()?;
            inner.build_rule(Kind::IfAdded, conclusions)
        })?;
        if description.unique {
            self.add_uniqueness_rule(description, &names, found)?;
        }
        if rest.len() > 1 {
            self.add_helper(&all, |inner, args| {
                inner.push_known(found.positive(), &args);
                inner.if_added_rule(&rest[1..])
            })?;
        }
        Ok(atom(request, &args))
    }

    /// Lowers a description in a `tell`, both as a search for a match and as the facts to tell of
    /// new frames.
    pub(super) fn told_description(&mut self, description: &'s Description<'s>) -> Lowered<()> {
        self.check_described_variables(description)?;
        let text = description.to_string();
        let (names, inputs) = self.inputs(&text);
        let outer_scope = self.scope.len();
        let outer_moves = std::mem::take(&mut self.moves);
        let matched = self.find_matches(description)?;
        let find = std::mem::take(&mut self.moves);
        // Only the described variables stay in scope, since any other would have no value if the
        // frames were created.
        let inner_scope: Vec<_> = self.scope.drain(outer_scope..).collect();
        self.scope
            .extend(inner_scope.into_iter().filter(|&(_, var)| matched.contains(&Arg::Var(var))));
        for literal in &description.literals {
            let atom = self.conclusion(literal)?;
            self.moves.push(PathStep::Tell(atom));
        }
        let state = std::mem::replace(&mut self.moves, outer_moves);
        let args = [inputs, matched.clone()].concat();
        let unique = description
            .unique
            .then(|| self.told_uniqueness(description, &names, args.len(), description.span))
            .transpose()?;
        let vars = matched.iter().filter_map(|arg| arg.as_var()).collect();
        let unique = unique.map(|slot| atom(slot, &args));
        self.moves.push(PathStep::Describe(Box::new(path::Description {
            vars,
            find,
            state,
            unique,
        })));
        Ok(())
    }

    /// Returns the hidden slot that records the frames which a told `the` stands for, and adds the
    /// rule that keeps them unique.
    fn told_uniqueness(
        &mut self,
        description: &'s Description<'s>,
        inputs: &[&'s str],
        width: usize,
        span: Span,
    ) -> Lowered<SlotId> {
        let text = description.to_string();
        let key = format!("the {}", hidden_key(&text, inputs, false));
        let slot = self.hidden_slot(&key, Hidden::The(wording(&text, inputs)), width, span)?;
        self.add_uniqueness_rule(description, inputs, slot)?;
        if let Some(rule) = self.helpers.last_mut() {
            (rule.origin, rule.text) = (Origin::Shared, text.into());
        }
        Ok(slot)
    }

    /// Adds the steps that ask a description's literals, and returns the described variables.
    fn find_matches(&mut self, description: &'s Description<'s>) -> Lowered<Vec<Arg>> {
        description.literals.iter().try_for_each(|literal| self.literal(literal, false, false))?;
        let described = description.variables.iter();
        described
            .map(|name| {
                self.find_variable(&name.text)
                    .map(Arg::Var)
                    .ok_or_else(|| errors::not_described(name))
            })
            .collect()
    }

    /// Adds the rule that makes every match of a `the` the same as the frames in a fact of `slot`.
    fn add_uniqueness_rule(
        &mut self,
        description: &'s Description<'s>,
        inputs: &[&'s str],
        slot: SlotId,
    ) -> Lowered<()> {
        self.add_helper(inputs, |inner, inputs| {
            let outer = inner.scope.len();
            let chosen = description
                .variables
                .iter()
                .map(|name| inner.new_variable(Some(&name.text), name.span).map(Arg::Var));
            let chosen = chosen.collect::<Lowered<Vec<_>>>()?;
            inner.push_known(slot.positive(), &[inputs, chosen.clone()].concat());
            // The chosen frames are unique only while they fit the description, so the rule checks
            // that they still do.
            description
                .literals
                .iter()
                .try_for_each(|literal| inner.literal(literal, true, false))?;
            inner.scope.truncate(outer);
            let others = inner.find_matches(description)?;
            let same = chosen
                .iter()
                .zip(others)
                .map(|(&one, other)| atom(RelId::SAME.slot(), &[one, other]));
            inner.build_rule(Kind::IfAdded, same.collect())
        })
    }

    /// Refuses a described variable that is bound already, is listed twice, or stands inside a
    /// compound term.
    fn check_described_variables(&self, description: &Description<'_>) -> Lowered<()> {
        for (at, name) in description.variables.iter().enumerate() {
            let is_repeated =
                description.variables[..at].iter().any(|other| other.text == name.text);
            if is_repeated || self.find_variable(&name.text).is_some() {
                return Err(errors::bound_already(name));
            }
        }
        // A created frame is an unknown, which a compound term cannot hold.
        let args = description.literals.iter().flat_map(|literal| &literal.args);
        let compounds = args.filter(|arg| matches!(arg.kind, TermKind::Compound(_)));
        let is_described = |name: &str| description.variables.iter().any(|it| it.text == name);
        let mut leaves = compounds.flat_map(Term::leaves);
        let Some(leaf) = leaves.find(|leaf| variable(leaf).is_some_and(is_described)) else {
            return Ok(());
        };
        let remark = Remark::new(format!("`{leaf}` may be an unknown, and a term holds none"))
            .at(leaf.span, "");
        let help = "describe the whole argument, and give its parts slots of their own";
        Err(remark.help(help).error(Code::Unsupported))
    }
}

fn atom(slot: SlotId, args: &[Arg]) -> Atom {
    Atom { rel: slot.positive(), args: args.into() }
}
