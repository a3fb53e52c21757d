//! Reads any format in batches, on all cores, and hands them over in order.

use std::cell::Cell;
use std::mem;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use super::formats::{Format, Job, Opened, Request, folder, signature};
use super::memory::Memory;
use super::{Batch, Import, ReadOptions, Source, Wanted};
use crate::error::{Result, input};
use crate::parallel::InParallel;
use crate::progress::Progress;

/// A wave has a few jobs for each thread, so that one slow job leaves no thread idle.
const JOBS_PER_THREAD: usize = 4;
const MOST_JOBS_IN_WAVE: usize = 32;
/// Two waves are in memory at a time, and each may take this share of it.
const WAVE_SHARE_OF_MEMORY: f64 = 0.125;

pub struct Reader {
    pub names: Vec<String>,
    pub labels: Vec<Option<String>>,
    import: Import,
    format: Box<dyn Format>,
}

impl Reader {
    /// Reads as far as the header.
    pub fn open(source: &Source, options: &ReadOptions) -> Result<Self> {
        let open = if source.parts.is_empty() { signature::open } else { folder::open };
        let Opened { names, labels, import, format } = guarded(|| open(source, options))?;
        Ok(Self { names, labels, import, format })
    }

    /// Whether several columns had this name in the file, in any letter case.
    pub fn has_several(&self, name: &str) -> bool {
        let in_file = self.names.iter().chain(&self.import.repeated_names);
        in_file.filter(|other| other.eq_ignore_ascii_case(name)).count() > 1
    }

    /// Runs `work` on batches in parallel and gives the results to `sink` in the file's order,
    /// with the share of the file read so far. Only a few batches are in memory at a time.
    pub fn stream<T: Send>(
        mut self,
        wanted: &[Wanted],
        keeps_empty_rows: bool,
        progress: &Progress,
        work: impl Fn(Batch) -> Result<T> + Sync,
        mut sink: impl FnMut(Vec<T>, f64) -> Result<()> + Send,
    ) -> Result<Import> {
        let request = Request { wanted, keeps_empty_rows };
        let run = |job: Job| {
            let batch = guarded(|| job(&request))?;
            Ok((batch.lines.clone(), work(batch)?))
        };
        let memory = Memory::available();
        let mut jobs = self.next_wave(memory)?;
        let mut outputs = Vec::new();
        let mut share_finished = 0.0;
        while !jobs.is_empty() {
            let share_read = self.format.share_read();
            progress.report("reading", Some(share_read))?;

            // While one wave runs, the last is handed over and the next is read.
            let hand_over_and_read = || {
                sink(mem::take(&mut outputs), share_finished)?;
                self.next_wave(memory)
            };
            let run_wave = || jobs.into_iter().map_in_parallel(run);
            let (next, results): (_, Vec<Result<_>>) = rayon::join(hand_over_and_read, run_wave);

            // The earliest fault in the file is the one to report.
            for result in results {
                let (lines, output) = result?;
                self.import.lines.append(&lines);
                outputs.push(output);
            }
            share_finished = share_read;
            jobs = next?;
        }
        sink(outputs, 1.0)?;
        Ok(self.finish())
    }

    /// Adds what is known only at the end of the file.
    fn finish(self) -> Import {
        let mut import = self.import;
        import.encoding = self.format.encoding().or(import.encoding);
        if let Some(name) = &import.encoding
            && !name.starts_with("UTF")
        {
            import.notes.push(format!(
                "the text is not UTF-8, and was read as {name} (--encoding names another)"
            ));
        }
        import.notes.extend(import.lines.notes());
        import
    }

    /// The jobs to run side by side. Where memory is short, they are fewer.
    fn next_wave(&mut self, memory: Memory) -> Result<Vec<Job>> {
        let most_jobs = (rayon::current_num_threads() * JOBS_PER_THREAD).min(MOST_JOBS_IN_WAVE);
        let most_bytes = memory.budget() * WAVE_SHARE_OF_MEMORY;
        let mut jobs = Vec::new();
        let mut bytes = 0.0;
        while let Some(job) = guarded(|| self.format.next_job())? {
            let job_bytes = self.format.job_bytes() as f64;
            memory.check(job_bytes)?;
            jobs.push(job);
            bytes += job_bytes;
            if jobs.len() == most_jobs || bytes + job_bytes > most_bytes {
                break;
            }
        }
        Ok(jobs)
    }
}

thread_local!(static IS_GUARDED: Cell<bool> = const { Cell::new(false) });

/// The libraries for binary formats may panic on a damaged file. That is the file's fault, and is
/// reported as such, without the panic's own message.
fn guarded<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    static QUIET_HOOK: Once = Once::new();
    QUIET_HOOK.call_once(silence_guarded_panics);

    let was_guarded = IS_GUARDED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(read));
    IS_GUARDED.set(was_guarded);
    result.unwrap_or_else(|_| {
        Err(input!("the file is damaged, or uses a feature that cannot be read"))
    })
}

fn silence_guarded_panics() {
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !IS_GUARDED.get() {
            usual_hook(panic);
        }
    }));
}
