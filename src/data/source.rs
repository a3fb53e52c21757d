//! Where the bytes come from: a file, standard input or the built-in demo, unpacked if need be.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::limits;
use crate::error::{Error, Result, input};
use crate::text::{find_name, some_of};

/// The synthetic demo data, by the names that stand for it wherever a path is asked for.
pub const DEMO_FILES: [(&str, &[u8]); 3] = [
    ("demo:applications", include_bytes!("../../demo_data/applications.csv")),
    ("demo:recent", include_bytes!("../../demo_data/recent.csv")),
    ("demo:performance", include_bytes!("../../demo_data/performance.csv.gz")),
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
}

impl Source {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        let open = || match demo_bytes(path) {
            Some(bytes) => spool(bytes),
            None if path == Path::new("-") => spool(io::stdin().lock()),
            None => File::open(path)
                .and_then(|file| if file.metadata()?.is_file() { Ok(file) } else { spool(file) }),
        };
        open().and_then(|file| Self::new(path, file, None)).map_err(Error::reading(path))
    }

    fn new(path: &Path, file: File, packing: Option<String>) -> io::Result<Self> {
        Ok(Self { path: path.to_owned(), bytes: file.metadata()?.len(), file: Arc::new(file), packing })
    }

    /// The bytes from the start. Handles share a position, so only one is read at a time.
    pub(super) fn rewound(&self) -> Result<File> {
        let rewind = |mut file: File| file.rewind().map(|()| file);
        self.file.try_clone().and_then(rewind).map_err(Error::reading(&self.path))
    }

    pub(super) fn head(&self, bytes: u64) -> Result<Vec<u8>> {
        let mut head = Vec::new();
        self.rewound()?.take(bytes).read_to_end(&mut head).map_err(Error::reading(&self.path))?;
        Ok(head)
    }

    /// The SHA-256 of the bytes. It reads by position, so it can run beside a reader.
    pub fn fingerprint(&self) -> Result<String> {
        use std::os::unix::fs::FileExt;
        let (mut hasher, mut buffer, mut offset) = (Sha256::new(), vec![0; 1 << 18], 0);
        loop {
            match self.file.read_at(&mut buffer, offset).map_err(Error::reading(&self.path))? {
                0 => return Ok(format!("{:x}", hasher.finalize())),
                read => {
                    hasher.update(&buffer[..read]);
                    offset += read as u64;
                }
            }
        }
    }

    /// What is inside a gzip, zstd or zip file. A workbook, though a zip, stays as it is.
    pub(super) fn unpacked(&self, member: Option<&str>) -> Result<Self> {
        match self.head(4)?[..] {
            [0x1f, 0x8b, ..] => {
                self.unpack("gzip".into(), flate2::read::MultiGzDecoder::new(self.rewound()?))
            }
            [0x28, 0xb5, 0x2f, 0xfd] => {
                self.unpack("zstd".into(), zstd::Decoder::new(self.rewound()?).map_err(damaged)?)
            }
            [b'P', b'K', 3, 4] | [b'P', b'K', 5, 6] => self.unzip(member),
            _ => Ok(self.clone()),
        }
    }

    fn unzip(&self, member: Option<&str>) -> Result<Self> {
        let mut archive = zip::ZipArchive::new(self.rewound()?).map_err(damaged)?;
        let names: Vec<String> =
            archive.file_names().filter_map(|name| Some(name.ok()?.into_owned())).collect();
        if names.iter().any(|name| name.starts_with("xl/workbook")) {
            let stated = archive.decompressed_size().unwrap_or_default();
            limits::check_unpacked(self.bytes, stated.try_into().unwrap_or(u64::MAX))?;
            return Ok(self.clone());
        }
        let is_hidden = |name: &str| {
            name.split('/').any(|part| part.is_empty() || part.starts_with('.') || part == "__MACOSX")
        };
        let files: Vec<_> = names.iter().map(String::as_str).filter(|name| !is_hidden(name)).collect();
        let name = match (&files[..], member) {
            ([], _) => return Err(input!("the zip archive holds no file")),
            ([only], _) => only,
            (_, Some(member)) => files[find_name("file in the archive", member, files.iter().copied())?],
            (_, None) => {
                return Err(input!("the archive holds {}; choose one with --sheet", some_of(&files, 8)));
            }
        };
        self.unpack(format!("zip ({name})"), archive.by_name(name).map_err(damaged)?)
    }

    fn unpack(&self, packing: String, contents: impl Read) -> Result<Self> {
        let file = spool(contents.take(limits::most_unpacked(self.bytes) + 1)).map_err(damaged)?;
        let unpacked = Self::new(&self.path, file, Some(packing)).map_err(Error::reading(&self.path))?;
        limits::check_unpacked(self.bytes, unpacked.bytes)?;
        Ok(unpacked)
    }
}

fn damaged(error: impl std::fmt::Display) -> Error {
    input!("it cannot be unpacked: {error}")
}

fn spool(mut contents: impl Read) -> io::Result<File> {
    let mut writer = io::BufWriter::with_capacity(1 << 18, tempfile::tempfile()?);
    io::copy(&mut contents, &mut writer)?;
    writer.flush()?;
    Ok(writer.into_inner()?)
}
