//! The IRI of a file, against which the relative IRIs in it are resolved.

use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};

const IN_PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b':');

/// Returns the `file:` IRI of an absolute path.
///
/// The path's shape says which system it is from, since only on Unix does one start with `/`.
pub fn file_iri(path: &Path) -> String {
    let path = percent_encode(path.as_os_str().as_encoded_bytes(), IN_PATH).to_string();
    if path.starts_with('/') {
        return format!("file:///{}", path.trim_start_matches('/'));
    }
    // A canonical path on Windows starts with `\\?\`, or with `\\?\UNC\` on a share.
    let path = path.replace("%5C", "/");
    match (path.strip_prefix("//%3F/"), path.strip_prefix("//")) {
        (Some(verbatim), _) => match verbatim.strip_prefix("UNC/") {
            Some(share) => format!("file://{share}"),
            None => format!("file:///{verbatim}"),
        },
        (None, Some(share)) => format!("file://{share}"),
        (None, None) => format!("file:///{path}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_of_each_system_become_valid_iris() {
        for (path, iri) in [
            ("/home/zoë/a b.ttl", "file:///home/zo%C3%AB/a%20b.ttl"),
            (r"/odd\name", "file:///odd%5Cname"),
            (r"\\?\C:\My Data\a%5C.ttl", "file:///C:/My%20Data/a%255C.ttl"),
            (r"C:\data\a.ttl", "file:///C:/data/a.ttl"),
            (r"\\?\UNC\server\share\a.ttl", "file://server/share/a.ttl"),
            (r"\\wsl$\Debian\a.ttl", "file://wsl%24/Debian/a.ttl"),
        ] {
            assert_eq!(file_iri(Path::new(path)), iri);
            assert!(oxrdf::NamedNode::new(iri).is_ok(), "{iri}");
        }
    }
}
