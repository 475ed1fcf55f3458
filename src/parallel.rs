//! Work shared among rayon's threads.
//!
//! Rayon's iterators are compiled anew for each closure, which takes about half a second each time.
//! Here they are compiled once. Only loops over very many small items use them directly.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// The result of `work` for each item, in the items' order. Each is a task of its own, since their costs differ widely.
pub(crate) fn map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    let tasks: Vec<_> =
        items.into_iter().map(|item| Mutex::new(Task { item: Some(item), result: None })).collect();
    for_each_index(tasks.len(), &|index| {
        let mut task = tasks[index].lock().unwrap_or_else(PoisonError::into_inner);
        task.result = task.item.take().map(&work);
    });
    tasks
        .into_iter()
        .filter_map(|task| task.into_inner().unwrap_or_else(PoisonError::into_inner).result)
        .collect()
}

/// One thread alone takes its lock, so none ever waits.
struct Task<T, U> {
    item: Option<T>,
    result: Option<U>,
}

fn for_each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(work);
}

#[cfg(test)]
mod tests {
    use super::map;

    #[test]
    fn results_keep_the_order_of_the_items_when_maps_are_nested() {
        let sums = map(0..200, |end| map(0..=end, |term| term).into_iter().sum::<usize>());
        assert!(sums.into_iter().eq((0..200).map(|end| end * (end + 1) / 2)));
    }
}
