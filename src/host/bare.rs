//! The host where there is no operating system, as in a browser.

use std::io::{self, ErrorKind::Unsupported};
use std::path::Path;

use super::interface::Host;

/// A host without files. A statement that names one fails with an `io` error.
pub struct BareHost;

impl Host for BareHost {
    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Err(Unsupported.into())
    }
}
