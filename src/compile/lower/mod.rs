//! Lowering: from the syntax tree to steps over numbered variables.
//!
//! Lowering checks that a path or a rule is an access path (Crawford & Kuipers, section 3.2.2),
//! turns its names into frames and slots, and numbers its variables. A construct that is more than
//! a literal or a comparison may add hidden slots and hidden helper rules.
//!
//! | file | job |
//! |---|---|
//! | `paths`, `rules`, `local` | entry points: questions and tells, ordinary rules, local rules |
//! | `constraints`, `forms`, `formulas` | entry points: constraints, query forms, formulas |
//! | `lowerer`, `context` | the state of lowering one statement, and why it is being lowered |
//! | `steps`, `expressions`, `terms` | literals and comparisons, their arguments, compound terms |
//! | `provisos`, `descriptions`, `every` | `unless`, aggregates, defaults; `some`, `the`; `every` |
//! | `alternatives`, `given`, `reports` | `or`, `in`, `optional`; `given`; `by` and `first` |
//! | `callees` | the function that a call names |
//! | `ranges` | the checks on what the variables of a formula range over |
//! | `hidden_slots` | the inputs, keys and wording of hidden slots |
//! | `advice`, `reordering` | the error for an unbound variable, and what it suggests |
//! | `errors` | the errors that need no analysis |
//! | `sum_warnings`, `unknown_names` | warnings: a sum that loses values, a probable misspelling |
//! | `syntax_tree`, `variable_names` | small helpers on terms, and on printed statements |

mod advice;
mod alternatives;
mod callees;
mod constraints;
mod context;
mod descriptions;
mod errors;
mod every;
mod expressions;
mod forms;
mod formulas;
mod given;
mod hidden_slots;
mod local;
mod lowerer;
mod paths;
mod provisos;
mod ranges;
mod reordering;
mod reports;
mod rules;
mod steps;
mod sum_warnings;
mod syntax_tree;
mod terms;
mod unknown_names;
mod variable_names;

pub use callees::unknown_function;
pub use constraints::lower_constraint;
pub use context::Purpose;
pub use forms::lower_form;
pub use formulas::{Query, lower_query, lower_sentence};
pub use given::asks_without;
pub use local::lower_local;
pub use paths::{lower_fact, lower_path, lower_pattern, lower_plain_fact};
pub use reports::lower_question;
pub use rules::lower_rule;
pub use sum_warnings::{sum_warnings, sum_warnings_of_rule};
pub use terms::ground_term;
pub use unknown_names::{UnknownName, UnknownNames};
pub use variable_names::canonical;
