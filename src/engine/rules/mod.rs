//! x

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
pub mod seek;
pub mod templates;
pub mod triggers;
pub mod waits;
