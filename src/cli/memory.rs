//! The default of the `memory` limit, from what the system lets this process have.

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use crate::engine::MEGABYTE;

/// The default in megabytes, or 0 if nothing is known of the system.
///
/// It is a fraction of each bound, because a table that doubles takes its new memory in one step.
/// The fraction of the address space is smaller, as that also counts what is reserved and not yet
/// used.
pub fn default_limit() -> u64 {
    let physical = physical_bounds().into_iter().map(|bytes| bytes / 2);
    let reserved = address_space_bounds().into_iter().map(|bytes| bytes / 3);
    physical
        .chain(reserved)
        .filter(|&bytes| bytes > 0)
        .min()
        .map_or(0, |bytes| bytes.div_ceil(MEGABYTE))
}

/// The machine's memory, and the limit of the process's control group.
fn physical_bounds() -> Vec<u64> {
    let Ok(mut system) = System::new() else { return Vec::new() };
    system.refresh_memory();
    let group = sysinfo::get_current_pid().ok().and_then(|pid| {
        let only_the_process = ProcessRefreshKind::nothing().without_tasks();
        system.refresh_processes_specifics(
            ProcessesToUpdate::Some(&[pid]),
            false,
            only_the_process,
        );
        system.process(pid)?.cgroup_limits()
    });
    [system.total_memory()].into_iter().chain(group.map(|limits| limits.total_memory)).collect()
}

/// The limits of `ulimit -v` and `ulimit -d`.
#[cfg(unix)]
fn address_space_bounds() -> Vec<u64> {
    use rlimit::Resource;
    [Resource::AS, Resource::DATA]
        .into_iter()
        .filter_map(|resource| resource.get_soft().ok())
        .collect()
}

#[cfg(not(unix))]
fn address_space_bounds() -> Vec<u64> {
    Vec::new()
}
