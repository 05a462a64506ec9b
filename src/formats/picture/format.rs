//! The file formats of pictures.

use std::path::Path;

/// The format that a picture is written in.
#[derive(Clone, Copy)]
pub enum Format {
    Svg,
    Dot,
}

impl Format {
    /// Chooses the format by the extension of a file name.
    pub fn of(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_str()?.to_ascii_lowercase() {
            "svg" => Some(Self::Svg),
            "dot" | "gv" => Some(Self::Dot),
            _ => None,
        }
    }
}
