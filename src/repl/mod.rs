//! What the REPL does alike in a terminal and in a browser.
//!
//! | file | job |
//! |---|---|
//! | `gather` | gathers typed lines into statements |
//! | `prompt` | the prompt, which shows the open assumptions |
//! | `advice` | what to tell a person whose question has no answer |
//! | `response` | tells a reply to a question from a command such as `why` |
//! | `examples`, `replies` | the built-in scripts, and the replies that a script carries |

pub mod advice;
pub mod examples;
pub mod gather;
pub mod prompt;
pub mod replies;
pub mod response;
