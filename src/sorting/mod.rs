//! Sorts whose code is shared in the WebAssembly build.
//!
//! Each use of a standard sort compiles to a whole copy of it, and those copies would be a twentieth
//! of the site's download. Any other build simply calls the standard sort.

use std::cmp::Ordering;

const IS_SHARED: bool = cfg!(target_arch = "wasm32");

pub trait Sort<T> {
    /// Does what `sort_unstable` does.
    fn arrange(&mut self)
    where
        T: Ord;
    /// Does what `sort_by` does.
    fn arrange_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);
    /// Does what `sort_by_cached_key` does.
    fn arrange_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Sort<T> for [T] {
    #[inline]
    fn arrange(&mut self)
    where
        T: Ord,
    {
        if IS_SHARED { self.arrange_by(T::cmp) } else { self.sort_unstable() }
    }

    #[inline]
    fn arrange_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if IS_SHARED {
            let order = order_of(self.len(), &mut |a, b| compare(&self[a], &self[b]));
            permute(order, &mut |a, b| self.swap(a, b));
        } else {
            self.sort_by(compare);
        }
    }

    #[inline]
    fn arrange_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        if IS_SHARED && self.len() > 1 {
            let keys: Vec<_> = self.iter().map(key).collect();
            let order = order_of(keys.len(), &mut |a, b| keys[a].cmp(&keys[b]));
            permute(order, &mut |a, b| self.swap(a, b));
        } else if !IS_SHARED {
            self.sort_by_cached_key(key);
        }
    }
}

/// Returns the positions of some items, in stable sorted order.
#[inline(never)]
fn order_of(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<_> = (0..count).collect();
    order.sort_by(|&a, &b| compare(a, b));
    order
}

/// Brings the item at `order[at]` to each position `at`, a cycle at a time.
#[inline(never)]
fn permute(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut at = start;
        while order[at] != start {
            let from = std::mem::replace(&mut order[at], at);
            swap(at, from);
            at = from;
        }
        order[at] = at;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shared_sort_is_the_stable_one() {
        for number in 0..4_usize.pow(5) {
            let mut items: Vec<_> = (0..5).map(|at| (number >> (2 * at) & 3, at)).collect();
            let mut wanted = items.clone();
            wanted.sort_unstable();
            let order = order_of(items.len(), &mut |a, b| items[a].0.cmp(&items[b].0));
            permute(order, &mut |a, b| items.swap(a, b));
            assert_eq!(items, wanted);
        }
    }
}
