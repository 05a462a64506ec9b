//! Runs rules: finds those that a fact or a goal starts, and joins their steps.
//!
//! A rule that reaches a literal reads the facts that are stored, and may also have to be resumed
//! by facts that come later. The rest of the rule from that literal on, with its bindings, is a
//! *remainder*. An if-added rule waits there for good, which is the paper's closure (Crawford &
//! Kuipers, section 3.4.5). Most such remainders are implicit: a new fact finds them by joining
//! backwards to the rule's key.
//!
//! | file | job |
//! |---|---|
//! | `installation`, `templates` | add a rule; rules over slots |
//! | `dispatch`, `triggers` | run an agenda item or a goal; find the rules that it meets |
//! | `subsumption` | answer a goal from a wider one |
//! | `resumption` | set up a join, at the start of a plan or where it was suspended |
//! | `join`, `reached` | the evaluator; the goals and remainders that it leaves at a literal |
//! | `conclusions` | what joins have concluded, until it is stored |
//! | `continuations`, `listeners`, `waits` | suspended joins, for one operation or for good |
//! | `remainders` | list the remainders, the implicit ones included |
//! | `seek` | find a rule's instances from either end, for proofs and withdrawal |
//! | `runaway` | stop a rule that adds up lengths round a cycle |
//! | `guidance` | follow a query-tree |

pub mod conclusions;
pub mod continuations;
pub mod dispatch;
pub mod guidance;
pub mod installation;
pub mod join;
pub mod listeners;
pub mod reached;
pub mod remainders;
pub mod resumption;
pub mod runaway;
pub mod seek;
pub mod subsumption;
pub mod templates;
pub mod triggers;
pub mod waits;
