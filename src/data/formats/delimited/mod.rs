//! Delimited text. Rows are framed and checked here, because polars would pad a short one in
//! silence; the checked rows are then split into cells, by polars if they have quotes.

mod blocks;
mod dialect;
mod encoding;
mod layout;
mod plain;
mod records;
mod typing;

use std::sync::Arc;

use super::{Format, Job, Opened, Request};
use crate::data::{ReadOptions, Source};
use crate::error::Result;
use blocks::{Blocks, MEMORY_PER_BYTE};
use dialect::Dialect;
pub use records::push_quoted;

pub fn open(source: &Source, options: &ReadOptions) -> Result<Opened> {
    let mut blocks = Blocks::open(source, options)?;
    let (dialect, header, import) = layout::find(&mut blocks, options)?;
    blocks.start(dialect.syntax.delimiter, header.names.len());
    Ok(Opened {
        names: header.names,
        labels: header.labels,
        import,
        format: Box::new(Delimited { blocks, dialect: Arc::new(dialect), job_bytes: 0 }),
    })
}

struct Delimited {
    blocks: Blocks,
    dialect: Arc<Dialect>,
    job_bytes: usize,
}

impl Format for Delimited {
    fn next_job(&mut self) -> Result<Option<Job>> {
        let Some(block) = self.blocks.next()? else { return Ok(None) };
        self.job_bytes = block.text.len() * MEMORY_PER_BYTE;
        let dialect = self.dialect.clone();
        Ok(Some(Box::new(move |request: &Request| dialect.read(&block, request))))
    }

    fn job_bytes(&self) -> usize {
        self.job_bytes
    }

    fn share_read(&self) -> f64 {
        self.blocks.share_read()
    }

    fn encoding(&self) -> Option<String> {
        Some(self.blocks.encoding_name().into())
    }
}
