//! Work on all cores, for items that are each worth a job: columns, folds or batches of rows.
//!
//! rayon's iterators are compiled anew for each use, and slowly. All these jobs share one.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::error::Result;
use crate::ordering::ShortSort;

type Job<'a> = Box<dyn FnOnce() + Send + 'a>;

pub trait InParallel: Iterator<Item: Send> + Sized {
    /// The results are in the order of the items.
    fn map_in_parallel<T: Send>(self, work: impl Fn(Self::Item) -> T + Sync) -> Vec<T> {
        let work = &work;
        let items: Vec<_> = self.collect();
        let mut results: Vec<_> = items.iter().map(|_| None).collect();
        let mut jobs = Vec::<Job>::new();
        for (item, result) in items.into_iter().zip(&mut results) {
            jobs.push(Box::new(move || *result = Some(work(item))));
        }
        run(jobs);
        results.into_iter().flatten().collect()
    }

    /// Of several faults, it returns that of the first item, whatever the threads. Items after a
    /// fault are not started.
    fn try_map_in_parallel<T: Send>(
        self,
        work: impl Fn(Self::Item) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let first_fault = AtomicUsize::new(usize::MAX);
        let attempt = |(place, item)| {
            if place > first_fault.load(Relaxed) {
                return None;
            }
            let result = work(item);
            if result.is_err() {
                first_fault.fetch_min(place, Relaxed);
            }
            Some(result)
        };
        self.enumerate().map_in_parallel(attempt).into_iter().flatten().collect()
    }

    /// For work that uses all cores itself, and much memory. A second item fills the gaps in which
    /// the first leaves a thread idle. An item is made only when its turn comes.
    fn try_map_in_pairs<T: Send>(
        self,
        work: impl Fn(Self::Item) -> Result<T> + Sync,
    ) -> Result<Vec<T>>
    where
        Self: Send,
    {
        let queue = Mutex::new(self.enumerate());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let take_turns = |_| {
            let mut results = Vec::new();
            while let Some((place, item)) = next() {
                let result = work(item);
                let has_failed = result.is_err();
                results.push((place, result));
                if has_failed {
                    break;
                }
            }
            results
        };
        let mut results: Vec<_> =
            (0..2).map_in_parallel(take_turns).into_iter().flatten().collect();
        results.order_by_key(|(place, _)| *place);
        results.into_iter().map(|(_, result)| result).collect()
    }

    fn for_each_in_parallel(self, work: impl Fn(Self::Item) + Sync) {
        let work = &work;
        run(self.map(|item| Box::new(move || work(item)) as Job).collect());
    }
}

impl<I: Iterator<Item: Send>> InParallel for I {}

fn run(jobs: Vec<Job>) {
    jobs.into_par_iter().with_max_len(1).for_each(|job| job());
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::input;

    #[test]
    fn results_and_faults_keep_the_order_of_the_items() {
        let squares: Vec<_> = (0..500).map(|number| number * number).collect();
        assert_eq!((0..500).map_in_parallel(|number| number * number), squares);
        assert_eq!((0..500).try_map_in_pairs(|number| Ok(number * number)).unwrap(), squares);

        let small = |number| if number < 240 { Ok(number) } else { Err(input!("at {number}")) };
        assert_eq!((0..500).try_map_in_parallel(small).unwrap_err().to_string(), "at 240");
        assert_eq!((0..500).try_map_in_pairs(small).unwrap_err().to_string(), "at 240");
    }

    #[test]
    fn no_item_is_started_after_an_earlier_one_has_failed() {
        let started = AtomicUsize::new(0);
        let work = |number| {
            started.fetch_add(1, Relaxed);
            if number < 3 { Ok(number) } else { Err(input!("at {number}")) }
        };
        let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        assert!(one_thread.install(|| (0..500).try_map_in_parallel(work)).is_err());
        assert_eq!(started.into_inner(), 4);
    }
}
