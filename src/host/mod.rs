//! All that the library needs from outside itself: files, interruption, a clock and a user.
//!
//! No other library module uses the file system, reads a clock or measures memory.
//!
//! | file | job |
//! |---|---|
//! | `interface` | the `Host` trait |
//! | `files`, `question` | the values that cross it |
//! | `system/` | the operating system, which is the default |
//! | `bare` | the default on `wasm32-unknown-unknown`, which has no operating system |
//! | `memory` | files in memory and a scripted user, for tests and fuzz targets |

#[cfg(all(target_arch = "wasm32", target_os = "unknown"))]
mod bare;
mod files;
mod interface;
#[cfg(any(test, fuzzing))]
mod memory;
mod question;
#[cfg(not(all(target_arch = "wasm32", target_os = "unknown")))]
mod system;

#[cfg(all(target_arch = "wasm32", target_os = "unknown"))]
pub use bare::BareHost as DefaultHost;
pub use files::{Backup, JournalFile, Unopened, Unwritten};
pub use interface::Host;
#[cfg(any(test, fuzzing))]
pub use memory::MemoryHost;
pub use question::{Choice, Choices, Question, QuestionReason};
#[cfg(not(all(target_arch = "wasm32", target_os = "unknown")))]
pub use system::SystemHost as DefaultHost;
