//! `save` and `--keep`, through crashes, full disks and later releases.

mod journal;
