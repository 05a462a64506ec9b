//! The REPL, on a pipe and on a pseudo-terminal.

#[cfg(unix)]
mod dumb_terminal;
mod follow_ups;
mod pipe;
#[cfg(unix)]
mod terminal;

#[cfg(unix)]
const CLINIC: &str = r#"slot temperature(_, _): askable. slot nausea(_): askable. isa(Ann, patients).
    phrase temperature(?p, ?t): "{?p} has a temperature of {?t} F".
    rule "Fever": fever(?p) <- temperature(?p, ?t), ?t > 99.
    flu(?p) <- fever(?p), nausea(?p)."#;
#[cfg(unix)]
const TEMPERATURE: &str = "Ann has a temperature of ___ F: which value? ";
