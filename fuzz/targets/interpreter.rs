#![no_main]

use libfuzzer_sys::{fuzz_crossover, fuzz_mutator, fuzz_target, fuzzer_mutate};
use meno::fuzzing::{interpreter, remix};

fuzz_target!(|bytes: &[u8]| {
    interpreter(bytes);
});

fuzz_mutator!(|bytes: &mut [u8], size: usize, most: usize, seed: u32| {
    if seed.is_multiple_of(7) {
        return fuzzer_mutate(bytes, size, most);
    }
    let new = remix(&bytes[..size], &bytes[..size], seed.into());
    fill(&mut bytes[..most], &new)
});

fuzz_crossover!(|one: &[u8], other: &[u8], out: &mut [u8], seed: u32| {
    fill(out, &remix(one, other, seed.into()))
});

fn fill(out: &mut [u8], new: &[u8]) -> usize {
    let size = new.len().min(out.len());
    out[..size].copy_from_slice(&new[..size]);
    size
}
