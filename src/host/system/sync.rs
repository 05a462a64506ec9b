//! Puts what was written on the disk, as firmly as its file system allows.

use std::fs::File;
use std::io;
use std::path::Path;

use super::refusal::{if_supported, is_unsupported};

/// Syncs the contents and the metadata. On Windows the file must be open for writing.
pub fn all(file: &File) -> io::Result<()> {
    or_weaker(file.sync_all(), || plain(file))
}

/// Syncs the contents, and only the metadata that is needed to read them.
pub fn data(file: &File) -> io::Result<()> {
    or_weaker(file.sync_data(), || plain(file))
}

/// Makes a new name last through a power cut, on the systems that let a folder be opened.
pub fn folder_of(file: &Path) {
    let folder = std::path::absolute(file).ok().and_then(|file| File::open(file.parent()?).ok());
    _ = folder.map(|folder| all(&folder));
}

/// A sync that failed is not tried again, since the second could succeed after data was lost.
fn or_weaker(full: io::Result<()>, weaker: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    match full {
        Err(error) if is_unsupported(&error) => if_supported(weaker()),
        full => full,
    }
}

/// On macOS the standard library asks only for `F_FULLFSYNC`, which most network shares refuse.
#[cfg(unix)]
fn plain(file: &File) -> io::Result<()> {
    Ok(rustix::io::retry_on_intr(|| rustix::fs::fsync(file))?)
}

#[cfg(not(unix))]
fn plain(_: &File) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(all(test, unix))]
mod tests {
    use rustix::io::Errno;

    use super::*;

    fn code(result: io::Result<()>) -> Option<Errno> {
        result.err().and_then(|error| Errno::from_io_error(&error))
    }

    #[test]
    fn a_refused_sync_gives_way_to_a_weaker_one_whose_failure_counts() {
        for refusal in [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOTTY, Errno::INVAL, Errno::NOSYS] {
            let refused = || Err(refusal.into());
            assert_eq!(code(or_weaker(refused(), || Ok(()))), None);
            assert_eq!(code(or_weaker(refused(), refused)), None);
            assert_eq!(code(or_weaker(refused(), || Err(Errno::IO.into()))), Some(Errno::IO));
        }
    }

    #[test]
    fn a_failed_sync_is_never_hidden() {
        for failure in [Errno::IO, Errno::NOSPC, Errno::DQUOT, Errno::STALE, Errno::BADF] {
            assert_eq!(code(or_weaker(Err(failure.into()), || Ok(()))), Some(failure));
        }
    }

    #[test]
    fn a_real_refusal_is_recognised() {
        let (_reader, writer) = io::pipe().unwrap();
        let pipe = File::from(std::os::fd::OwnedFd::from(writer));
        assert!(pipe.sync_all().is_err());
        assert!(all(&pipe).is_ok() && data(&pipe).is_ok());
    }
}
