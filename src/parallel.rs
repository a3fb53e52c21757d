//! Work on all cores, for items that are each worth a job: columns, folds or batches of rows.
//!
//! rayon's iterators are compiled anew for each use, and slowly. All these jobs share one.

use rayon::prelude::*;

use crate::error::Result;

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

    /// Of several faults, it returns that of the first item, whatever the threads.
    fn try_map_in_parallel<T: Send>(
        self,
        work: impl Fn(Self::Item) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        self.map_in_parallel(work).into_iter().collect()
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

        let small = |number| if number < 240 { Ok(number) } else { Err(input!("at {number}")) };
        assert_eq!((0..500).try_map_in_parallel(small).unwrap_err().to_string(), "at 240");
    }
}
