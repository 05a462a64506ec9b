//! Checks access paths, and lowers statements to rules and plans (Crawford & Kuipers, section 3.2).
//!
//! This module takes the vocabulary and the declarations. It stores no fact and runs no rule. A
//! rule goes through it in two stages: `lower/` turns its syntax tree into a `Rule`, and
//! `Program::add` indexes that. An if-added rule gets its `Plan` at once, and an if-needed rule
//! gets one when a goal of a new shape reaches it.
//!
//! | file | job |
//! |---|---|
//! | `rule`, `path`, `formula`, `sentence`, `constraint` | what statements are lowered to |
//! | `schema`, `compiler`, `hidden` | what lowering reads, and the slots that it adds |
//! | `lower/` | from the syntax tree to steps over numbered variables |
//! | `arithmetic`, `fault`, `pattern`, `filter` | evaluate an expression, match a literal, test bindings |
//! | `plan`, `planner`, `guide` | the plans that run a rule, and what a query-tree adds to them |
//! | `seek_plan`, `seek_planner` | the plans that find a rule's instances again |
//! | `join_order` | the heuristics that order the steps of both kinds of plan |
//! | `program`, `hooks`, `flags` | the compiled rules, indexed by what starts them |

mod arithmetic;
mod compiler;
mod constraint;
mod fault;
mod filter;
mod flags;
mod formula;
mod guide;
mod hidden;
mod hooks;
mod join_order;
mod lower;
mod path;
mod pattern;
mod plan;
mod planner;
mod program;
mod rule;
mod schema;
mod seek_plan;
mod seek_planner;
mod sentence;

pub use arithmetic::{Calculator, Computed, Verdict, apply};
pub use compiler::Compiler;
pub use constraint::{Condition, Constraint};
pub use fault::{Fault, Mismatch};
pub use filter::{Check, Filter};
pub use flags::RelationFlags;
pub use formula::{Count, Formula, MAX_SCOPE, Quantified, Quantifier, Range};
pub use guide::{Guide, GuideId, PartialIndexId, QueryForm, RuleGuide, StepGuide};
pub use hidden::{find_absent, find_candidates, find_mentioned};
pub use hooks::{Hook, HookKinds, RuleKey, Trigger, key_hook, tested_key};
pub use lower::{
    Purpose, Query, UnknownName, UnknownNames, asks_without, canonical, ground_term,
    lower_constraint, lower_fact, lower_form, lower_local, lower_path, lower_pattern,
    lower_plain_fact, lower_query, lower_question, lower_rule, lower_sentence, sum_warnings,
    sum_warnings_of_rule, unknown_function,
};
pub use path::{Description, Every, Layout, LearnedRules, Path, PathStep};
pub use pattern::{Bound, Pattern, copied, fill, matches};
pub use plan::{GoalInput, Lookup, Op, Plan, Probe, Role, SemiJoin, lists_members};
pub use program::{Compiled, Guides, PlanId, Program, ProgramMark};
pub use rule::{Arg, Atom, Comparison, Expr, Kind, Origin, Rule, Step, Var, Variable};
pub use schema::Schema;
pub use seek_plan::{Intersection, ParameterisedRule, Seed, Seek, SeekOp};
pub use sentence::{Axioms, Sentence};
