//! `meno tutor` and `meno lesson`. The lesson page itself is tested in `tests/browser/`.

mod tutor;
