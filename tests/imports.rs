//! Holds the crate's imports to `docs/architecture.md`: down the layers, and never in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;

type ModulePath = Vec<String>;

/// What one file names, without its comments and its tests.
#[derive(Default)]
struct Module {
    /// Each name that a `use` brings in, with the path as it is written.
    uses: BTreeMap<String, ModulePath>,
    /// Every path that starts in this crate.
    paths: Vec<ModulePath>,
}

struct Crate(BTreeMap<ModulePath, Module>);

impl Crate {
    fn read() -> Self {
        let mut modules = BTreeMap::new();
        let mut waiting = vec![(Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), ModulePath::new())];
        while let Some((folder, parent)) = waiting.pop() {
            for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
                let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
                let own =
                    if ["mod", "lib"].contains(&&*name) { parent.clone() } else { [&parent[..], &[name]].concat() };
                if own.last().is_some_and(|name| ["tests", "testing", "main"].contains(&&**name)) {
                    continue;
                } else if path.is_dir() {
                    waiting.push((path, own));
                } else {
                    modules.insert(own, Module::of(&std::fs::read_to_string(path).unwrap()));
                }
            }
        }
        Self(modules)
    }

    /// The file that defines what a path names, through any re-exports; `None` outside the crate.
    fn resolve(&self, from: &ModulePath, path: &[String]) -> Option<ModulePath> {
        let mut module = from.clone();
        for (at, segment) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(segment)].concat();
            match &**segment {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                "self" | "*" => {}
                _ if self.0.contains_key(&child) => module = child,
                _ => {
                    return match self.0[&module].uses.get(segment).filter(|written| written.len() > 1) {
                        Some(written) if at > 0 => self.resolve(&module, &[written, &path[at + 1..]].concat()),
                        _ => (at > 0).then_some(module),
                    };
                }
            }
        }
        Some(module)
    }

    fn imports(&self) -> BTreeSet<(&ModulePath, &ModulePath)> {
        let paths = self.0.iter().flat_map(|(from, module)| module.paths.iter().map(move |path| (from, path)));
        paths.filter_map(|(from, path)| Some((from, self.0.get_key_value(&self.resolve(from, path)?)?.0))).collect()
    }
}

impl Module {
    fn of(source: &str) -> Self {
        let source = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let code: String = source.lines().map(|line| line.split("//").next().unwrap().to_owned() + "\n").collect();
        let mut module = Self::default();
        for statement in code.split(';') {
            match statement.split_once("use ").filter(|(before, _)| !before.ends_with(char::is_alphanumeric)) {
                Some((_, tree)) if !tree.contains(['(', '"', '=']) => module.add_tree(&[], tree.trim()),
                _ => module.add_inline_paths(statement),
            }
        }
        module
    }

    fn add_tree(&mut self, prefix: &[String], tree: &str) {
        let (head, branches) = tree.split_once('{').unwrap_or((tree, ""));
        let (head, alias) = head.split_once(" as ").map_or((head, None), |(head, alias)| (head, Some(alias.trim())));
        let segments = head.split("::").map(str::trim).filter(|segment| !segment.is_empty());
        let path: ModulePath = prefix.iter().cloned().chain(segments.map(String::from)).collect();
        let Some(branches) = branches.trim_end().strip_suffix('}') else {
            let name = alias.map(String::from).or_else(|| path.iter().rfind(|segment| *segment != "self").cloned());
            self.uses.insert(name.unwrap(), path.clone());
            return self.paths.push(path);
        };
        let mut depth = 0;
        let at_top_comma = |character| {
            depth += i32::from(character == '{') - i32::from(character == '}');
            character == ',' && depth == 0
        };
        for branch in branches.split(at_top_comma).filter(|branch| !branch.trim().is_empty()) {
            self.add_tree(&path, branch.trim());
        }
    }

    fn add_inline_paths(&mut self, code: &str) {
        let words =
            code.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':').filter(|word| word.contains("::"));
        self.paths.extend(words.map(|word| word.split("::").map(String::from).collect()));
    }
}

#[test]
fn imports_point_down_the_layers() {
    let page = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/architecture.md")).unwrap();
    let layers: Vec<&str> =
        page.lines().filter_map(|line| line.strip_prefix("| `src/")?.split(['/', '.']).next()).collect();
    let depth = |module: &ModulePath| match module.first().map(String::as_str) {
        None | Some("fuzzing") => None,
        Some(layer) => Some(layers.iter().position(|&listed| listed == layer).expect("the page lists each layer")),
    };
    let source = Crate::read();
    let imports = source.imports();
    assert!(imports.len() > source.0.len(), "the imports were not found");
    let upward: Vec<_> = imports.into_iter().filter(|(from, to)| depth(to) < depth(from)).collect();
    assert_eq!(upward, []);
}

/// A module and its own children may use each other.
#[test]
fn no_files_import_each_other_in_a_circle() {
    let source = Crate::read();
    let files: Vec<&ModulePath> = source.0.keys().collect();
    let number = |file| files.binary_search(&file).unwrap() as u32;
    let imports = source.imports().into_iter().filter(|(from, to)| !from.starts_with(to));
    let graph = DiGraph::<(), ()>::from_edges(imports.map(|(from, to)| (number(from), number(to))));
    let circles = tarjan_scc(&graph).into_iter().filter(|circle| circle.len() > 1);
    let circles: Vec<Vec<_>> =
        circles.map(|circle| circle.iter().map(|at| files[at.index()].join("/")).collect()).collect();
    assert!(circles.is_empty(), "{circles:#?}");
}
