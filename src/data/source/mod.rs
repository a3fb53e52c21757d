//! Where the bytes come from: a file, standard input or the built-in demo, unpacked if need be.

mod archive;
mod folder;
pub mod limits;

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::write::atomic::AtomicFile;
use crate::error::{Error, Result};
pub use folder::parts_of;

const BUFFER_BYTES: usize = 1 << 18;

/// The synthetic demo data, by the names that stand for it wherever a path is asked for.
pub const DEMO_FILES: [(&str, &[u8]); 4] = [
    ("demo:applications", include_bytes!("../../../demo_data/applications.csv")),
    ("demo:recent", include_bytes!("../../../demo_data/recent.csv")),
    ("demo:performance", include_bytes!("../../../demo_data/performance.csv.gz")),
    ("demo:bureau", include_bytes!("../../../demo_data/bureau.csv.gz")),
];

fn demo_bytes(path: &Path) -> Option<&'static [u8]> {
    DEMO_FILES.iter().find(|(name, _)| path == Path::new(name)).map(|(_, bytes)| *bytes)
}

pub fn is_file_on_disk(path: &Path) -> bool {
    path != Path::new("-") && demo_bytes(path).is_none()
}

/// Bytes that can be read any number of times. Whatever cannot be is first copied to a nameless
/// temporary file.
#[derive(Clone)]
pub struct Source {
    pub path: PathBuf,
    file: Arc<File>,
    pub(super) bytes: u64,
    /// What was unpacked to get here, such as `gzip`.
    pub(super) packing: Option<String>,
    /// Only of a folder: the files in it that make up the table.
    pub(super) parts: Vec<PathBuf>,
}

impl Source {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        let file = if path.is_dir() { File::open(path) } else { open_rewindable(path) };
        let source = file.and_then(|file| Self::new(path, file, None));
        let mut source = source.map_err(Error::reading(path))?;
        if path.is_dir() {
            source.parts = parts_of(path)?;
        }
        Ok(source)
    }

    fn new(path: &Path, file: File, packing: Option<String>) -> io::Result<Self> {
        Ok(Self {
            path: path.to_owned(),
            bytes: file.metadata()?.len(),
            file: Arc::new(file),
            packing,
            parts: Vec::new(),
        })
    }

    /// The bytes from the start. Handles share a position, so only one is read at a time.
    pub(super) fn rewound(&self) -> Result<File> {
        let mut file = self.file.try_clone().map_err(Error::reading(&self.path))?;
        file.rewind().map_err(Error::reading(&self.path))?;
        Ok(file)
    }

    pub fn head(&self, bytes: u64) -> Result<Vec<u8>> {
        let mut head = Vec::new();
        self.rewound()?.take(bytes).read_to_end(&mut head).map_err(Error::reading(&self.path))?;
        Ok(head)
    }

    /// Writes the bytes to a file that only its owner can read.
    pub fn save_privately(&self, path: &Path) -> Result<()> {
        let file = AtomicFile::create(path, true)?;
        io::copy(&mut self.rewound()?, &mut file.handle()?).map_err(Error::writing(path))?;
        file.commit()
    }

    pub(super) fn all_bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.rewound()?.read_to_end(&mut bytes).map_err(Error::reading(&self.path))?;
        Ok(bytes)
    }

    /// The SHA-256 of the bytes. It reads by position, so it can run beside a reader.
    pub fn fingerprint(&self) -> Result<String> {
        if !self.parts.is_empty() {
            return self.fingerprint_of_parts();
        }
        let mut hasher = Sha256::new();
        let mut buffer = vec![0; BUFFER_BYTES];
        let mut offset = 0;
        loop {
            let read =
                self.file.read_at(&mut buffer, offset).map_err(Error::reading(&self.path))?;
            if read == 0 {
                return Ok(format!("{:x}", hasher.finalize()));
            }
            hasher.update(&buffer[..read]);
            offset += read as u64;
        }
    }

    /// The SHA-256 of a list of the parts, as `sha256sum` would print it.
    fn fingerprint_of_parts(&self) -> Result<String> {
        let mut hasher = Sha256::new();
        for part in &self.parts {
            let fingerprint = Self::open(&self.path.join(part))?.fingerprint()?;
            hasher.update(format!("{fingerprint}  {}\n", part.display()));
        }
        Ok(format!("{:x}", hasher.finalize()))
    }

    /// The same table in another format.
    pub(super) fn rewritten(
        &self,
        rewrite: impl FnOnce(File, &mut dyn Write) -> io::Result<()>,
    ) -> Result<Self> {
        let original = self.rewound()?;
        let file = spool_by(|out| rewrite(original, out));
        file.and_then(|file| Self::new(&self.path, file, None)).map_err(Error::reading(&self.path))
    }
}

fn open_rewindable(path: &Path) -> io::Result<File> {
    if let Some(bytes) = demo_bytes(path) {
        return spool(bytes);
    }
    if path == Path::new("-") {
        return spool(io::stdin().lock());
    }
    let file = File::open(path)?;
    if file.metadata()?.is_file() { Ok(file) } else { spool(file) }
}

/// Copies the contents to a nameless temporary file.
fn spool(mut contents: impl Read) -> io::Result<File> {
    spool_by(|out| io::copy(&mut contents, out).map(drop))
}

fn spool_by(write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> io::Result<File> {
    let mut writer = BufWriter::with_capacity(BUFFER_BYTES, tempfile::tempfile()?);
    let written = write(&mut writer).and_then(|()| writer.flush());
    written.map_err(|error| limits::explain_file_size(error, "its temporary copy"))?;
    Ok(writer.into_inner()?)
}
