//! x

pub mod inquiry;
pub mod replies;
pub mod search;
