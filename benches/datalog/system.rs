//! The systems that are compared, and how each one runs a file.

use std::path::Path;
use std::process::Command;

use crate::timing;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum System {
    Meno,
    Prolog,
    Clingo,
    Clips,
}

impl System {
    pub const ALL: [Self; 4] = [Self::Meno, Self::Prolog, Self::Clingo, Self::Clips];

    pub fn title(self) -> &'static str {
        match self {
            Self::Meno => "meno",
            Self::Prolog => "SWI-Prolog",
            Self::Clingo => "clingo",
            Self::Clips => "CLIPS",
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Meno => "kb",
            Self::Prolog => "pl",
            Self::Clingo => "lp",
            Self::Clips => "clp",
        }
    }

    /// The options keep each system from printing any number that is not an answer.
    pub fn command(self, file: &Path) -> Command {
        let (mut command, options): (_, &[&str]) = match self {
            Self::Meno => (timing::meno(), &["run", "--format", "plain"]),
            Self::Prolog => {
                (Command::new("swipl"), &["-O", "--table-space=16g", "-g", "main", "-t", "halt"])
            }
            Self::Clingo => (Command::new("clingo"), &["--verbose=0"]),
            Self::Clips => (Command::new("clips"), &["-f2"]),
        };
        command.args(options).arg(file);
        command
    }
}
