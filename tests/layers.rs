//! Imports run one way: down the layers, and with no circle among the entries of a folder.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Each may use only those before it.
const LAYERS: [&str; 18] = [
    "support",
    "linalg",
    "graph",
    "input",
    "model",
    "topology",
    "weights",
    "bounds",
    "search",
    "output",
    "points",
    "polarity",
    "layout",
    "learn",
    "approximation",
    "signal",
    "storage",
    "ffi",
];
/// Only `linalg` may name these.
const BACK_ENDS: [&str; 4] = ["faer", "cblas_sys", "lapack_sys", "openblas_src"];

/// A path from the root of the crate.
type ModulePath = Vec<String>;

/// The code of each module, as tokens.
struct Source(BTreeMap<ModulePath, Vec<String>>);

impl Source {
    fn of_crate() -> Self {
        let mut source = Self(BTreeMap::new());
        source.read_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
        source
    }

    fn read_folder(&mut self, folder: &Path, module: &[String]) {
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let name = path.file_stem().unwrap().to_str().unwrap();
            let mut module = module.to_vec();
            if !["mod", "lib"].contains(&name) {
                module.push(name.to_owned());
            }
            if path.is_dir() {
                self.read_folder(&path, &module);
            } else {
                let text = std::fs::read_to_string(path).unwrap();
                // Unit tests end their file, and their `super` is the file itself.
                let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
                self.0.insert(module, tokens(code));
            }
        }
    }

    /// The source with one more line in a module, such as `graph::pair`.
    fn with_line(mut self, module: &str, line: &str) -> Self {
        let module: ModulePath = module.split("::").map(str::to_owned).collect();
        self.0.get_mut(&module).unwrap().extend(tokens(line));
        self
    }

    /// Every path in a module that starts with `crate`, `super` or one of its own children.
    fn paths_in(&self, module: &[String]) -> Vec<ModulePath> {
        let code = &self.0[module];
        let mut paths = Vec::new();
        for (k, token) in code.iter().enumerate() {
            let is_visibility = k > 0 && code[k - 1] == "in";
            let is_start =
                (k == 0 || code[k - 1] != "::") && code.get(k + 1).is_some_and(|next| next == "::");
            let is_child = self
                .0
                .contains_key(&[module, std::slice::from_ref(token)].concat());
            if is_start && !is_visibility && (token == "crate" || token == "super" || is_child) {
                expand(
                    &mut code[k..].iter().peekable(),
                    module.to_vec(),
                    &mut paths,
                );
            }
        }
        paths
    }

    /// The module that defines what a path names, through any re-exports.
    fn home_of(&self, path: &[String]) -> ModulePath {
        let depth = (0..=path.len())
            .rfind(|&depth| self.0.contains_key(&path[..depth]))
            .unwrap();
        let (module, item) = path.split_at(depth);
        let is_reexport = |other: &ModulePath| {
            other.len() > depth + 1 && other.starts_with(module) && other.last() == item.first()
        };
        match self.paths_in(module).into_iter().find(is_reexport) {
            Some(origin) => self.home_of(&origin),
            None => module.to_vec(),
        }
    }

    fn faults(&self) -> BTreeSet<String> {
        let mut faults = BTreeSet::new();
        // Between the entries of one folder, each of which stands for all that it holds.
        let mut uses: BTreeSet<(ModulePath, ModulePath)> = BTreeSet::new();
        for (module, code) in self.0.iter().filter(|(module, _)| !module.is_empty()) {
            let layer = |module: &[String]| LAYERS.iter().position(|&layer| layer == module[0]);
            if layer(module).is_none() {
                faults.insert(format!("{} is in no layer", module[0]));
            }
            if module[0] != "linalg" && code.iter().any(|token| BACK_ENDS.contains(&token.as_str()))
            {
                faults.insert(format!("{} names a back end", module.join("::")));
            }
            for path in self.paths_in(module) {
                let home = self.home_of(&path);
                let shared = module.iter().zip(&home).take_while(|(a, b)| a == b).count();
                if shared == module.len() || home.is_empty() {
                    continue;
                }
                if shared == home.len() {
                    faults.insert(format!("{} uses its parent", module.join("::")));
                } else if layer(&home) > layer(module) {
                    faults.insert(format!(
                        "{} uses the later layer {}",
                        module.join("::"),
                        home[0]
                    ));
                } else {
                    uses.insert((module[..=shared].to_vec(), home[..=shared].to_vec()));
                }
            }
        }
        faults.extend(circles(uses));
        faults
    }
}

/// Words and punctuation, without the comments.
fn tokens(code: &str) -> Vec<String> {
    let mut tokens = Vec::new();
    for line in code.lines() {
        let mut rest = line.split("//").next().unwrap().trim();
        while let Some(first) = rest.chars().next() {
            let word = rest
                .find(|c: char| !c.is_alphanumeric() && c != '_')
                .unwrap_or(rest.len());
            let length = if rest.starts_with("::") {
                2
            } else {
                word.max(first.len_utf8())
            };
            tokens.push(rest[..length].to_owned());
            rest = rest[length..].trim_start();
        }
    }
    tokens
}

/// Reads one path, which may branch in braces, onto `path`.
fn expand(
    code: &mut std::iter::Peekable<std::slice::Iter<'_, String>>,
    mut path: ModulePath,
    paths: &mut Vec<ModulePath>,
) {
    loop {
        match code.next().unwrap().as_str() {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" => {}
            "{" => {
                while code.next_if(|token| *token == "}").is_none() {
                    expand(code, path.clone(), paths);
                    while code
                        .next_if(|token| *token != "," && *token != "}")
                        .is_some()
                    {}
                    code.next_if(|token| *token == ",");
                }
                return;
            }
            name => path.push(name.to_owned()),
        }
        if code.next_if(|token| *token == "::").is_none() {
            paths.push(path);
            return;
        }
    }
}

/// The uses that are left once all that cannot be on a circle are gone.
fn circles(mut uses: BTreeSet<(ModulePath, ModulePath)>) -> Vec<String> {
    loop {
        let before = uses.clone();
        uses.retain(|(from, to)| {
            before.iter().any(|(_, used)| used == from) && before.iter().any(|(user, _)| user == to)
        });
        if uses.len() == before.len() {
            let describe = |(from, to): &(ModulePath, ModulePath)| {
                format!("circle: {} uses {}", from.join("::"), to.join("::"))
            };
            return uses.iter().map(describe).collect();
        }
    }
}

#[test]
fn imports_run_one_way() {
    assert_eq!(Source::of_crate().faults(), BTreeSet::new());
}

#[test]
fn each_kind_of_fault_is_seen() {
    let cases = [
        (
            "graph::pair",
            "use crate::input::Options;",
            "graph::pair uses the later layer input",
        ),
        (
            "graph::pair",
            "fn f(g: &crate::Graph) {}",
            "graph::pair uses the later layer output",
        ),
        (
            "model::scale",
            "use crate::{graph::Pair, weights::{self, Fit}};",
            "model::scale uses the later layer weights",
        ),
        (
            "graph::pair",
            "use super::forest::maximum_forest;",
            "circle: graph::pair uses graph::forest",
        ),
        (
            "weights::preconditioner::stars",
            "use crate::weights::Fit; use super::super::descent::Descent;",
            "circle: weights::preconditioner uses weights::descent",
        ),
        (
            "weights::fit",
            "use faer::Mat;",
            "weights::fit names a back end",
        ),
    ];
    for (module, line, fault) in cases {
        let faults = Source::of_crate().with_line(module, line).faults();
        assert!(faults.contains(fault), "{line}: {faults:?}");
    }
}
