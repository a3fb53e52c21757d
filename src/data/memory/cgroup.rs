//! The memory that the process's control group leaves. Containers and job schedulers set it.

use std::fs;
use std::path::{Path, PathBuf};

use super::figure;

#[derive(Clone, Copy)]
enum Version {
    One,
    Two,
}

/// The least that the process's group or any group above it has free, if one has a limit.
/// `root` is the folder that holds `proc` and `sys`.
pub fn free_bytes(root: &Path) -> Option<u64> {
    let memberships = fs::read_to_string(root.join("proc/self/cgroup")).ok()?;
    let mounts = fs::read_to_string(root.join("proc/self/mountinfo")).ok()?;

    let mut amounts = Vec::new();
    for mount in mounts.lines().filter_map(Mount::parse) {
        for folder in mount.folders(&memberships) {
            amounts.extend(mount.version.free_in(&root.join(folder)));
        }
    }
    amounts.into_iter().min()
}

/// A tree of groups that accounts for memory.
struct Mount<'a> {
    version: Version,
    /// The highest group that can be seen. In a container, that may be the container's own.
    top_group: &'a str,
    /// Where that group is, from the root.
    folder: &'a str,
}

impl<'a> Mount<'a> {
    /// From a line such as `40 36 0:36 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory`.
    fn parse(line: &'a str) -> Option<Self> {
        let (place, file_system) = line.split_once(" - ")?;
        let version = match file_system.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => Version::Two,
            ["cgroup", _, options] if lists_memory(options) => Version::One,
            _ => return None,
        };
        let [_, _, _, top_group, folder, ..] = place.split(' ').collect::<Vec<_>>()[..] else {
            return None;
        };
        Some(Self { version, top_group, folder: folder.trim_start_matches('/') })
    }

    /// The folders of the process's group and of those above it.
    fn folders(&self, memberships: &str) -> Vec<PathBuf> {
        let group = memberships.lines().find_map(|line| self.version.group_in(line));
        match group.and_then(|group| group.strip_prefix(self.top_group).ok()) {
            Some(inner) => {
                inner.ancestors().map(|above| Path::new(self.folder).join(above)).collect()
            }
            None => Vec::new(),
        }
    }
}

impl Version {
    /// From a line such as `4:memory:/jobs/7`. Version 2 lists no controllers.
    fn group_in(self, membership: &str) -> Option<&Path> {
        let (_, rest) = membership.split_once(':')?;
        let (controllers, group) = rest.split_once(':')?;
        let is_of_memory = match self {
            Self::One => lists_memory(controllers),
            Self::Two => controllers.is_empty(),
        };
        is_of_memory.then_some(Path::new(group))
    }

    /// Cached files count as free, since the kernel drops them before it kills anything.
    fn free_in(self, group: &Path) -> Option<u64> {
        let (limit_file, usage_file) = match self {
            Self::One => ("memory.limit_in_bytes", "memory.usage_in_bytes"),
            Self::Two => ("memory.max", "memory.current"),
        };
        let cache_labels: &[&str] = match self {
            Self::One => &["total_active_file ", "total_inactive_file "],
            Self::Two => &["active_file ", "inactive_file ", "slab_reclaimable "],
        };
        let read = |file: &str| fs::read_to_string(group.join(file)).unwrap_or_default();

        let limit: u64 = read(limit_file).trim().parse().ok()?;
        let usage: u64 = read(usage_file).trim().parse().unwrap_or(0);
        let statistics = read("memory.stat");
        let cache = cache_labels.iter().filter_map(|label| figure(&statistics, label)).sum();
        Some(limit.saturating_sub(usage.saturating_sub(cache)))
    }
}

fn lists_memory(controllers: &str) -> bool {
    controllers.split(',').any(|controller| controller == "memory")
}

#[cfg(test)]
mod tests {
    use super::*;

    const MOUNT_2: &str = "30 24 0:26 / /groups rw shared:4 - cgroup2 cgroup2 rw,nsdelegate";

    fn free_with(memberships: &str, mounts: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let of_process = [("proc/self/cgroup", memberships), ("proc/self/mountinfo", mounts)];
        for (name, text) in of_process.iter().chain(files) {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{text}\n")).unwrap();
        }
        free_bytes(root.path())
    }

    #[test]
    fn cached_files_are_free_and_shared_memory_is_not() {
        let statistics = "anon 200\nfile 650\nshmem 150\ninactive_file 400\nactive_file 100\n\
                          slab_reclaimable 50";
        let files = [
            ("groups/jobs/7/memory.max", "1000"),
            ("groups/jobs/7/memory.current", "900"),
            ("groups/jobs/7/memory.stat", statistics),
        ];
        assert_eq!(free_with("0::/jobs/7", MOUNT_2, &files), Some(650));
    }

    #[test]
    fn a_group_above_can_be_the_tightest_and_one_beside_cannot() {
        let files = [
            ("groups/jobs/7/step/memory.max", "max"),
            ("groups/jobs/7/memory.max", "1000"),
            ("groups/jobs/8/memory.max", "10"),
            ("groups/jobs/memory.max", "5000"),
            ("groups/jobs/memory.current", "4700"),
        ];
        assert_eq!(free_with("0::/jobs/7/step", MOUNT_2, &files), Some(300));
    }

    #[test]
    fn version_one_is_found_among_other_controllers() {
        let memberships = "5:cpu:/other\n4:memory:/jobs/7\n0::/";
        let mounts = format!(
            "37 36 0:33 / /cpu rw - cgroup cgroup rw,cpu\n\
             40 36 0:36 / /memory rw - cgroup cgroup rw,memory\n{MOUNT_2}"
        );
        let statistics = "active_file 1\ntotal_inactive_file 300\ntotal_active_file 100";
        let files = [
            ("memory/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/other/memory.limit_in_bytes", "10"),
            ("memory/jobs/memory.limit_in_bytes", "1000"),
            ("memory/jobs/memory.usage_in_bytes", "900"),
            ("memory/jobs/memory.stat", statistics),
            ("memory/jobs/7/memory.limit_in_bytes", "2000"),
        ];
        assert_eq!(free_with(memberships, &mounts, &files), Some(500));
    }

    #[test]
    fn a_container_sees_its_own_group_at_the_top() {
        let mounts = "40 36 0:36 /docker/ab /memory ro - cgroup cgroup rw,memory";
        let files = [("memory/memory.limit_in_bytes", "1000")];
        assert_eq!(free_with("4:memory:/docker/ab", mounts, &files), Some(1000));
        assert_eq!(free_with("0::/", MOUNT_2, &[("groups/memory.max", "700")]), Some(700));
    }

    #[test]
    fn no_limit_is_not_the_same_as_nothing_free() {
        assert_eq!(free_with("0::/", MOUNT_2, &[("groups/memory.max", "max")]), None);
        let overdrawn = [("groups/memory.max", "700"), ("groups/memory.current", "800")];
        assert_eq!(free_with("0::/", MOUNT_2, &overdrawn), Some(0));
    }
}
