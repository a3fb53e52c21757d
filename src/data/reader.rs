//! Reads any format in batches, on all cores, and hands them over in order.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::prelude::*;

use super::format::{Format, Job, Opened, Request};
use super::{Batch, Import, ReadOptions, Source, Wanted, delimited, excel, parquet, sas};
use crate::error::{Result, input};
use crate::progress::Progress;

pub struct Reader {
    pub names: Vec<String>,
    pub labels: Vec<Option<String>>,
    import: Import,
    format: Box<dyn Format>,
}

impl Reader {
    /// Tells the format by content, whatever the file is called.
    pub fn open(source: &Source, options: &ReadOptions) -> Result<Self> {
        let source = source.unpacked(options.sheet.as_deref())?;
        let head = source.head(32)?;
        let Opened { names, labels, mut import, format } = guarded(|| match head[..] {
            [] => Err(input!("the file is empty")),
            [b'P', b'A', b'R', b'1', 0 | 0x15, ..] => parquet::open(&source),
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => excel::open(&source, options),
            _ if sas::has_signature(&head) => sas::open(&source),
            _ => delimited::open(&source, options),
        })?;
        if let Some(packing) = &source.packing {
            import.format = format!("{} in {packing}", import.format);
        }
        Ok(Self { names, labels, import, format })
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
        let mut jobs = self.next_wave()?;
        let mut finished = (Vec::new(), 0.0);
        while !jobs.is_empty() {
            let share_read = self.format.share_read();
            progress.report("reading", Some(share_read))?;
            let (next, results) = rayon::join(
                || sink(std::mem::take(&mut finished.0), finished.1).and_then(|()| self.next_wave()),
                || jobs.into_par_iter().with_max_len(1).map(run).collect::<Vec<Result<_>>>(),
            );
            // The earliest fault in the file is the one to report.
            for result in results {
                let (lines, output) = result?;
                self.import.lines.append(&lines);
                finished.0.push(output);
            }
            finished.1 = share_read;
            jobs = next?;
        }
        sink(finished.0, 1.0)?;
        self.import.encoding = self.format.encoding().or(self.import.encoding);
        let legacy = self.import.encoding.as_ref().filter(|name| !name.starts_with("UTF"));
        self.import.notes.extend(
            legacy.map(|name| {
                format!("the text is not UTF-8, and was read as {name} (--encoding names another)")
            }),
        );
        self.import.notes.extend(self.import.lines.notes());
        Ok(self.import)
    }

    fn next_wave(&mut self) -> Result<Vec<Job>> {
        let size = (rayon::current_num_threads() * 4).min(32);
        std::iter::from_fn(|| self.format.next_job().transpose()).take(size).collect()
    }
}

thread_local!(static IS_GUARDED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });

/// The libraries for binary formats may panic on a damaged file. That is the file's fault, and is
/// reported as such, without the panic's own message.
fn guarded<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    static QUIET_HOOK: std::sync::Once = std::sync::Once::new();
    QUIET_HOOK.call_once(|| {
        let hook = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !IS_GUARDED.get() {
                hook(panic);
            }
        }));
    });
    let was_guarded = IS_GUARDED.replace(true);
    let result = catch_unwind(AssertUnwindSafe(read));
    IS_GUARDED.set(was_guarded);
    result.unwrap_or_else(|_| Err(input!("the file is damaged, or uses a feature that cannot be read")))
}
