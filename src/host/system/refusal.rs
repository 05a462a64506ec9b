//! Reads the errors by which a system says that it cannot do a thing, or cannot do it yet.

use std::io;

#[cfg(unix)]
use rustix::io::Errno;

/// The ways in which shares and removable disks refuse a call that they lack. On macOS `NOTSUP` is
/// not `OPNOTSUPP`, and the standard library has no kind for it.
#[cfg(unix)]
const UNSUPPORTED: &[i32] = &[
    Errno::NOTSUP.raw_os_error(),
    Errno::NOTTY.raw_os_error(),
    Errno::INVAL.raw_os_error(),
    Errno::NOLCK.raw_os_error(),
];
/// These are `ERROR_INVALID_FUNCTION` and `ERROR_NOT_SUPPORTED`.
#[cfg(not(unix))]
const UNSUPPORTED: &[i32] = &[1, 50];

/// These are `ERROR_SHARING_VIOLATION` and `ERROR_LOCK_VIOLATION`.
const BUSY_ON_WINDOWS: [i32; 2] = [32, 33];

/// Whether the file system lacks the call. That says nothing against the data.
pub fn is_unsupported(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::Unsupported
        || error.raw_os_error().is_some_and(|code| UNSUPPORTED.contains(&code))
}

/// Whether another handle keeps this one from opening or reading a file, as only Windows lets it.
pub fn is_busy(error: &io::Error) -> bool {
    cfg!(windows) && error.raw_os_error().is_some_and(|code| BUSY_ON_WINDOWS.contains(&code))
}

/// Takes the lack of a call for its success.
pub fn if_supported(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}
