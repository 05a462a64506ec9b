//! Holds the source to the boundaries that `docs/architecture.md` states.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use syn::visit::{self, Visit};
use syn::{Attribute, Item, ItemMod, ItemUse, UseTree};

use crate::support::{repository_text, root};

/// The names in a path such as `crate::engine::Engine`.
type Names = Vec<String>;

/// Collects the paths that a file names outside its test code, and the modules that it declares.
struct Reader {
    /// The module that is being read, starting with `crate`.
    module: Names,
    paths: BTreeSet<Names>,
    children: Vec<Names>,
}

impl Reader {
    fn read(module: Names, source: &str) -> Self {
        let mut reader = Self { module, paths: BTreeSet::new(), children: Vec::new() };
        reader.visit_file(&syn::parse_file(source).unwrap());
        reader
    }

    /// Records a path, with any leading `self` or `super` resolved.
    fn add(&mut self, path: Names) {
        let relative = path.iter().take_while(|name| *name == "self" || *name == "super");
        let levels_up = relative.clone().filter(|name| *name == "super").count();
        let start = relative.count();
        let base = if start == 0 { &[] } else { &self.module[..self.module.len() - levels_up] };
        self.paths.insert([base, &path[start..]].concat());
    }

    fn add_tree(&mut self, prefix: &[String], tree: &UseTree) {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        match tree {
            UseTree::Path(path) => self.add_tree(&with(&path.ident), &path.tree),
            UseTree::Group(group) => {
                group.items.iter().for_each(|tree| self.add_tree(prefix, tree))
            }
            UseTree::Name(name) => self.add(with(&name.ident)),
            UseTree::Rename(rename) => self.add(with(&rename.ident)),
            UseTree::Glob(_) => self.add(prefix.to_vec()),
        }
    }
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    let conditions = attributes.iter().filter(|it| it.path().is_ident("cfg"));
    let mut conditions = conditions.map(|it| it.meta.require_list().unwrap().tokens.to_string());
    conditions.any(|it| it == "test" || it == "fuzzing" || it.starts_with("any (test"))
}

impl Visit<'_> for Reader {
    fn visit_item(&mut self, item: &Item) {
        let attributes = match item {
            Item::Fn(item) => &item.attrs[..],
            Item::Impl(item) => &item.attrs,
            Item::Mod(item) => &item.attrs,
            Item::Use(item) => &item.attrs,
            _ => &[],
        };
        if !is_for_tests(attributes) {
            visit::visit_item(self, item);
        }
    }

    fn visit_item_mod(&mut self, item: &ItemMod) {
        self.module.push(item.ident.to_string());
        self.children.extend(item.content.is_none().then(|| self.module.clone()));
        visit::visit_item_mod(self, item);
        self.module.pop();
    }

    fn visit_item_use(&mut self, item: &ItemUse) {
        self.add_tree(&[], &item.tree);
    }

    /// A path in `pub(in ...)` imports nothing.
    fn visit_vis_restricted(&mut self, _: &syn::VisRestricted) {}

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.add(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }
}

/// The paths that each file of the library names, by its module.
fn library() -> BTreeMap<Names, BTreeSet<Names>> {
    let mut files = BTreeMap::new();
    let mut left = Reader::read(vec!["crate".into()], &repository_text("src/lib.rs")).children;
    while let Some(module) = left.pop() {
        let stem = root().join("src").join(module[1..].join("/"));
        let read = |path: &Path| fs::read_to_string(path);
        let source = read(&stem.with_extension("rs")).or_else(|_| read(&stem.join("mod.rs")));
        let reader = Reader::read(module.clone(), &source.unwrap());
        left.extend(reader.children);
        files.insert(module, reader.paths);
    }
    files
}

/// The modules in the order of the architecture page's table.
fn layers() -> Vec<String> {
    let page = repository_text("docs/architecture.md");
    let section = page.split("\n## ").find(|it| it.starts_with("Modules")).unwrap();
    let names = section.lines().filter_map(|line| line.strip_prefix("| `")?.split_once("/`"));
    names.map(|(name, _)| name.to_owned()).collect()
}

#[test]
fn a_module_imports_only_those_above_it_in_the_table() {
    let layers = layers();
    let layer = |name: &String| layers.iter().position(|it| it == name);
    let mut faults = Vec::new();
    for (module, paths) in library() {
        let own = layer(&module[1]).unwrap_or_else(|| panic!("the table lacks {}", module[1]));
        // A name that the crate's root exports is no layer, and would hide where it comes from.
        let is_allowed = |path: &&Names| path.get(1).and_then(layer).is_some_and(|it| it <= own);
        let forbidden = paths.iter().filter(|path| path[0] == "crate" && !is_allowed(path));
        faults.extend(forbidden.map(|path| format!("{}: {}", module.join("::"), path.join("::"))));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn only_the_host_and_the_program_reach_outside_the_process() {
    let outside = ["std::fs", "std::env", "std::process", "std::thread", "std::net", "tempfile"];
    let mut reaching = BTreeSet::new();
    for (module, paths) in library() {
        let mut paths = paths.iter().map(|path| path.join("::"));
        if paths.any(|path| outside.iter().any(|it| path.starts_with(it))) {
            reaching.insert(module[1].clone());
        }
    }
    assert_eq!(Vec::from_iter(reaching), ["cli", "host"]);
}

#[test]
fn the_files_of_the_engine_and_the_session_form_no_cycle() {
    let files = library();
    let mut imports = DiGraphMap::<&Names, ()>::new();
    for (module, paths) in files.iter().filter(|(it, _)| it[1] == "engine" || it[1] == "session") {
        for path in paths {
            let file = (1..=path.len()).rev().find_map(|len| files.get_key_value(&path[..len]));
            file.into_iter().for_each(|(file, _)| _ = imports.add_edge(module, file, ()));
        }
    }
    assert!(imports.edge_count() > files.len(), "the imports were not read");
    let mut cycles = kosaraju_scc(&imports);
    cycles.retain(|files| files.len() > 1);
    assert!(cycles.is_empty(), "{cycles:?}");
}

#[test]
fn paths_are_found_in_every_form_and_test_code_is_passed_over() {
    let source = "use super::super::{a, b::C as D}; use self::e::*; pub(in crate::x) fn f() { crate::g::h() }
        #[cfg(test)] mod tests { use crate::i; } mod j;";
    let reader = Reader::read(["crate", "m", "n"].map(String::from).into(), source);
    let paths: Vec<_> = reader.paths.iter().map(|path| path.join("::")).collect();
    assert_eq!(paths, ["crate::a", "crate::b::C", "crate::g::h", "crate::m::n::e"]);
    assert_eq!(reader.children, [["crate", "m", "n", "j"]]);
}
