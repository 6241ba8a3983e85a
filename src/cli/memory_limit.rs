//! How much memory the process can use before Linux kills it: the least of the machine's and its control groups'.

use std::fs::read_to_string;
use std::path::Path;

/// The bytes that requests may book. A quarter is left for the program, its buffers and the errors of estimates.
pub(super) fn affordable() -> usize {
    available(Path::new("/")).map_or(usize::MAX, |bytes| usize::try_from(bytes / 4 * 3).unwrap_or(usize::MAX))
}

fn available(root: &Path) -> Option<u64> {
    of_control_groups(root).into_iter().chain(of_machine(root)).min()
}

fn of_machine(root: &Path) -> Option<u64> {
    let facts = read_to_string(root.join("proc/meminfo")).ok()?;
    let total = facts.lines().find_map(|line| line.strip_prefix("MemTotal:")?.strip_suffix("kB"))?;
    Some(total.trim().parse::<u64>().ok()? << 10)
}

/// The limits of the process's groups and of all above them. A container may see its own group at the top, under no
/// name, which is then the only one of these that has a file.
fn of_control_groups(root: &Path) -> Vec<u64> {
    let mut limits = Vec::new();
    for membership in read_to_string(root.join("proc/self/cgroup")).unwrap_or_default().lines() {
        let [_, controllers, group] = membership.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let (hierarchy, file) = if controllers.is_empty() {
            ("sys/fs/cgroup", "memory.max") // version 2
        } else if controllers.split(',').any(|controller| controller == "memory") {
            ("sys/fs/cgroup/memory", "memory.limit_in_bytes") // version 1
        } else {
            continue;
        };
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let limit = read_to_string(root.join(hierarchy).join(group).join(file)).unwrap_or_default();
            limits.extend(limit.trim().parse::<u64>());
        }
    }
    limits
}

#[cfg(test)]
mod tests {
    use super::*;

    fn available_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::TempDir::new().unwrap();
        for (path, content) in files {
            let path = root.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, content).unwrap();
        }
        available(root.path())
    }

    #[test]
    fn the_least_limit_counts() {
        let machine = ("proc/meminfo", "MemTotal:           8 kB\nMemFree:            1 kB\n");
        let version_2 = ("proc/self/cgroup", "0::/pod/app\n");
        let unlimited = ("sys/fs/cgroup/pod/app/memory.max", "max\n");
        assert_eq!(available_with(&[]), None);
        assert_eq!(available_with(&[machine, version_2, unlimited]), Some(8192));
        assert_eq!(
            available_with(&[machine, version_2, unlimited, ("sys/fs/cgroup/pod/memory.max", "500\n")]),
            Some(500)
        );

        let version_1 = ("proc/self/cgroup", "5:cpu,cpuacct:/docker/1f\n4:memory:/docker/1f\n0::/\n");
        let limit = "sys/fs/cgroup/memory/memory.limit_in_bytes";
        assert_eq!(available_with(&[machine, version_1, (limit, "700\n")]), Some(700));
        assert_eq!(available_with(&[machine, version_1, (limit, "9223372036854771712\n")]), Some(8192));
    }
}
