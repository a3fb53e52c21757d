//! Where the bytes come from: a file, standard input or the built-in demo, unpacked if need be.

pub mod limits;

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::options::ReadOptions;
use crate::error::{Error, Result, input};
use crate::text::{find_name, some_of};

/// The synthetic demo data, by the names that stand for it wherever a path is asked for.
pub const DEMO_FILES: [(&str, &[u8]); 3] = [
    ("demo:applications", include_bytes!("../../../demo_data/applications.csv")),
    ("demo:recent", include_bytes!("../../../demo_data/recent.csv")),
    ("demo:performance", include_bytes!("../../../demo_data/performance.csv.gz")),
];

fn demo_bytes(path: &Path) -> Option<&'static [u8]> {
    DEMO_FILES.iter().find(|(name, _)| path == Path::new(name)).map(|(_, bytes)| *bytes)
}

pub fn is_file_on_disk(path: &Path) -> bool {
    path != Path::new("-") && demo_bytes(path).is_none()
}

/// The files of a table that is stored as a folder, from there, in order.
pub fn parts_of(folder: &Path) -> Result<Vec<PathBuf>> {
    const MOST_DEPTH: usize = 16;
    let (mut parts, mut waiting) = (Vec::new(), vec![PathBuf::new()]);
    while let Some(inner) = waiting.pop() {
        for entry in std::fs::read_dir(folder.join(&inner)).map_err(Error::reading(folder))? {
            let entry = entry.map_err(Error::reading(folder))?;
            let (name, path) =
                (entry.file_name().to_string_lossy().into_owned(), inner.join(entry.file_name()));
            let is_partition =
                entry.path().is_dir() && name.contains('=') && inner.iter().count() < MOST_DEPTH;
            let is_part = entry.path().is_file()
                && (name.starts_with("part-")
                    || name.ends_with(".parquet")
                    || name.starts_with("0000"));
            if is_partition {
                waiting.push(path);
            } else if ["_delta_log", ".hoodie"].contains(&name.as_str()) {
                return Err(input!(
                    "{} is a table with a log of changes, so its files may hold deleted rows; write it out as plain Parquet",
                    folder.display()
                ));
            } else if name.starts_with(['.', '_']) {
                continue;
            } else if is_part {
                parts.extend(
                    entry.path().metadata().is_ok_and(|part| part.len() > 0).then_some(path),
                );
            } else {
                return Err(input!(
                    "{} is a folder, and {} in it is no part of a table",
                    folder.display(),
                    path.display()
                ));
            }
        }
    }
    parts.sort();
    if parts.is_empty() {
        Err(input!("{} is a folder with no table in it", folder.display()))
    } else {
        Ok(parts)
    }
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
        if path.is_dir() {
            let source = File::open(path)
                .and_then(|folder| Self::new(path, folder, None))
                .map_err(Error::reading(path))?;
            return Ok(Self { parts: parts_of(path)?, ..source });
        }
        let open = || match demo_bytes(path) {
            Some(bytes) => spool(bytes),
            None if path == Path::new("-") => spool(io::stdin().lock()),
            None => File::open(path)
                .and_then(|file| if file.metadata()?.is_file() { Ok(file) } else { spool(file) }),
        };
        open().and_then(|file| Self::new(path, file, None)).map_err(Error::reading(path))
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
        if !self.parts.is_empty() {
            let line = |part: &PathBuf| {
                Ok(format!(
                    "{}  {}\n",
                    Self::open(&self.path.join(part))?.fingerprint()?,
                    part.display()
                ))
            };
            return Ok(format!(
                "{:x}",
                Sha256::digest(self.parts.iter().map(line).collect::<Result<String>>()?)
            ));
        }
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

    /// What is inside a gzip, zstd or zip file, and the options that are left for it. A workbook, though a zip, stays as it is.
    pub(super) fn unpacked(&self, options: &ReadOptions) -> Result<(Self, ReadOptions)> {
        let mut options = options.clone();
        let inner = match self.head(4)?[..] {
            [0x1f, 0x8b, ..] => {
                self.unpack("gzip".into(), flate2::read::MultiGzDecoder::new(self.rewound()?))?
            }
            [0x28, 0xb5, 0x2f, 0xfd] => {
                self.unpack("zstd".into(), zstd::Decoder::new(self.rewound()?).map_err(damaged)?)?
            }
            [b'P', b'K', 3, 4] | [b'P', b'K', 5, 6] => self.unzip(&mut options)?,
            _ => self.clone(),
        };
        Ok((inner, options))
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

    fn unzip(&self, options: &mut ReadOptions) -> Result<Self> {
        let mut archive = zip::ZipArchive::new(self.rewound()?).map_err(damaged)?;
        let names: Vec<String> =
            archive.file_names().filter_map(|name| Some(name.ok()?.into_owned())).collect();
        if names.iter().any(|name| name.starts_with("xl/workbook")) {
            return Ok(self.clone());
        }
        let is_hidden = |part: &str| part.is_empty() || part.starts_with('.') || part == "__MACOSX";
        let files: Vec<_> = names
            .iter()
            .filter(|name| !name.trim_start_matches("./").split('/').any(is_hidden))
            .collect();
        let find = |typed: &str| {
            find_name(
                "file in the archive",
                typed.trim_start_matches("./"),
                files.iter().map(|name| name.trim_start_matches("./")),
            )
        };
        let member =
            options.member.clone().or_else(|| options.sheet.take_if(|sheet| find(sheet).is_ok()));
        let tables: Vec<_> =
            files.iter().filter(|name| files.len() == 1 || !is_documentation(name)).collect();
        let name = match (&tables[..], member.as_ref()) {
            (_, Some(member)) => files[find(member)?],
            ([], None) => return Err(input!("the zip archive holds no file of data")),
            ([only], None) => only,
            (_, None) => {
                options.sheet.as_deref().map(find).transpose()?;
                return Err(input!(
                    "the archive holds {}; choose one with --member or --sheet",
                    some_of(&tables, 8)
                ));
            }
        };
        self.unpack(format!("zip ({name})"), archive.by_name(name).map_err(damaged)?)
    }

    fn unpack(&self, packing: String, contents: impl Read) -> Result<Self> {
        let file = spool(contents.take(limits::most_unpacked(self.bytes) + 1)).map_err(damaged)?;
        let unpacked =
            Self::new(&self.path, file, Some(packing)).map_err(Error::reading(&self.path))?;
        limits::check_unpacked(self.bytes, unpacked.bytes)?;
        Ok(unpacked)
    }
}

fn damaged(error: impl std::fmt::Display) -> Error {
    input!("it cannot be unpacked: {error}")
}

fn is_documentation(name: &str) -> bool {
    let name = name.rsplit('/').next().unwrap_or(name).to_lowercase();
    ["readme", "license", "licence"].iter().any(|start| name.starts_with(start))
        || [".md", ".pdf", ".doc", ".docx", ".html", ".names"].iter().any(|end| name.ends_with(end))
}

fn spool(mut contents: impl Read) -> io::Result<File> {
    spool_by(|out| io::copy(&mut contents, out).map(drop))
}

fn spool_by(write: impl FnOnce(&mut io::BufWriter<File>) -> io::Result<()>) -> io::Result<File> {
    let mut writer = io::BufWriter::with_capacity(1 << 18, tempfile::tempfile()?);
    let written = write(&mut writer).and_then(|()| writer.flush());
    written.map_err(|error| limits::explain_file_size(error, "its temporary copy"))?;
    Ok(writer.into_inner()?)
}
