//! Unpacks gzip, zstd and zip files.

use std::fmt::Display;
use std::io::Read;

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::{Source, limits, spool};
use crate::data::ReadOptions;
use crate::error::{Error, Result, input};
use crate::text::{find_name, some_of};

const MEMBERS_SHOWN: usize = 8;

impl Source {
    /// What is inside a packed file, and the options that are left for it. A workbook, though a
    /// zip, stays as it is.
    pub(in crate::data) fn unpacked(&self, options: &ReadOptions) -> Result<(Self, ReadOptions)> {
        let mut options = options.clone();
        let inner = match self.head(4)?[..] {
            [0x1f, 0x8b, ..] => self.unpack("gzip".into(), MultiGzDecoder::new(self.rewound()?))?,
            [0x28, 0xb5, 0x2f, 0xfd] => {
                self.unpack("zstd".into(), zstd::Decoder::new(self.rewound()?).map_err(damaged)?)?
            }
            [b'P', b'K', 3, 4] | [b'P', b'K', 5, 6] => self.unzip(&mut options)?,
            _ => self.clone(),
        };
        Ok((inner, options))
    }

    fn unzip(&self, options: &mut ReadOptions) -> Result<Self> {
        let mut archive = ZipArchive::new(self.rewound()?).map_err(damaged)?;
        let mut names: Vec<String> =
            archive.file_names().filter_map(|name| Some(name.ok()?.into_owned())).collect();
        if names.iter().any(|name| name.starts_with("xl/workbook")) {
            return Ok(self.clone());
        }
        names.retain(|name| is_visible_file(name));
        let name = choose_member(&names, options)?;
        self.unpack(format!("zip ({name})"), archive.by_name(name).map_err(damaged)?)
    }

    fn unpack(&self, packing: String, contents: impl Read) -> Result<Self> {
        // One byte more than the limit is enough to show that it is passed.
        let file = spool(contents.take(limits::most_unpacked(self.bytes) + 1)).map_err(damaged)?;
        let unpacked =
            Self::new(&self.path, file, Some(packing)).map_err(Error::reading(&self.path))?;
        limits::check_unpacked(self.bytes, unpacked.bytes)?;
        Ok(unpacked)
    }
}

/// The file that is named, or else the only one that may hold data. The option for a sheet may name
/// it too, and is then used up.
fn choose_member<'a>(files: &'a [String], options: &mut ReadOptions) -> Result<&'a String> {
    if let Some(member) = &options.member {
        return find_member(files, member);
    }
    if let Some(sheet) = options.sheet.take_if(|sheet| find_member(files, sheet).is_ok()) {
        return find_member(files, &sheet);
    }

    let tables: Vec<_> =
        files.iter().filter(|name| files.len() == 1 || !is_documentation(name)).collect();
    match (&tables[..], &options.sheet) {
        ([], _) => Err(input!("the zip archive holds no file of data")),
        ([only], _) => Ok(only),
        // It names no file, and the error says which is nearest.
        (_, Some(sheet)) => find_member(files, sheet),
        (_, None) => Err(input!(
            "the archive holds {}; choose one with --member or --sheet",
            some_of(&tables, MEMBERS_SHOWN)
        )),
    }
}

fn find_member<'a>(files: &'a [String], typed: &str) -> Result<&'a String> {
    let names = files.iter().map(|name| without_dot(name));
    Ok(&files[find_name("file in the archive", without_dot(typed), names)?])
}

fn without_dot(path: &str) -> &str {
    path.trim_start_matches("./")
}

/// The name of a folder ends in a slash, and so has an empty part.
fn is_visible_file(name: &str) -> bool {
    let is_hidden = |part: &str| part.is_empty() || part.starts_with('.') || part == "__MACOSX";
    !without_dot(name).split('/').any(is_hidden)
}

fn is_documentation(name: &str) -> bool {
    let name = name.rsplit('/').next().unwrap_or(name).to_lowercase();
    ["readme", "license", "licence"].iter().any(|start| name.starts_with(start))
        || [".md", ".pdf", ".doc", ".docx", ".html", ".names"].iter().any(|end| name.ends_with(end))
}

fn damaged(error: impl Display) -> Error {
    input!("it cannot be unpacked: {error}")
}
