//! The source's imports point one way.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use syn::visit::Visit;
use syn::{ItemMod, ItemUse, UseTree};

use crate::support::{files_under, project_path};

/// A path from the crate's root, such as `["solver", "lp"]`.
type Path = Vec<String>;

/// The paths that one file mentions outside its tests.
#[derive(Default)]
struct Mentions {
    used: Vec<Path>,
    others: Vec<Path>,
}

impl Visit<'_> for Mentions {
    fn visit_item_use(&mut self, item: &ItemUse) {
        self.used.extend(leaves(&item.tree));
    }

    fn visit_item_mod(&mut self, _: &ItemMod) {}

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        self.others.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        syn::visit::visit_path(self, path);
    }
}

fn leaves(tree: &UseTree) -> Vec<Path> {
    match tree {
        UseTree::Path(path) => {
            let below = |leaf: Path| [vec![path.ident.to_string()], leaf].concat();
            leaves(&path.tree).into_iter().map(below).collect()
        }
        UseTree::Name(syn::UseName { ident }) | UseTree::Rename(syn::UseRename { ident, .. }) => {
            vec![vec![ident.to_string()]]
        }
        UseTree::Glob(_) => vec![Vec::new()],
        UseTree::Group(group) => group.items.iter().flat_map(leaves).collect(),
    }
}

struct Modules(BTreeMap<Path, Mentions>);

impl Modules {
    /// Each file comes with its path below `src`, and its text.
    fn new(files: impl IntoIterator<Item = (PathBuf, String)>) -> Self {
        let mut modules = BTreeMap::new();
        for (file, text) in files {
            let file = file.with_extension("");
            let names = file.iter().map(|name| name.to_string_lossy().into_owned());
            let module: Path = names.filter(|name| name != "mod" && name != "lib").collect();
            let mut mentions = Mentions::default();
            mentions.visit_file(&syn::parse_file(&text).unwrap());
            if !module.iter().any(|name| name == "tests") {
                modules.insert(module, mentions);
            }
        }
        Self(modules)
    }

    fn read() -> Self {
        let files =
            files_under("src").into_iter().filter(|file| file.extension() == Some("rs".as_ref()));
        Self::new(files.map(|file| {
            (
                file.strip_prefix(project_path("src")).unwrap().into(),
                std::fs::read_to_string(file).unwrap(),
            )
        }))
    }

    /// The module that defines what `path` names in `module`, through any re-export.
    fn home(&self, module: &[String], path: &[String]) -> Path {
        let Some((first, rest)) = path.split_first() else { return module.to_vec() };
        let child = [module, &path[..1]].concat();
        let import =
            self.0[module].used.iter().find(|used| used.len() > 1 && used.last() == Some(first));
        match (&**first, import) {
            ("crate", _) => self.home(&[], rest),
            ("super", _) => self.home(&module[..module.len() - 1], rest),
            _ if self.0.contains_key(&child) => self.home(&child, rest),
            (_, Some(import)) if import[0] != *first => self.home(module, import),
            _ => module.to_vec(),
        }
    }

    /// The modules whose items `module` works with. Handing an item on is no use of it.
    fn needs(&self, module: &Path) -> BTreeSet<Path> {
        let Mentions { used, others } = &self.0[module];
        let has_children =
            self.0.keys().any(|other| other.len() > module.len() && other.starts_with(module));
        let used =
            used.iter().filter(|path| !has_children || ["crate", "super"].contains(&&*path[0]));
        used.chain(others).map(|path| self.home(module, path)).collect()
    }

    /// The parts of `parent` that are in a circle of imports, with what each needs of the others.
    fn circles_in(&self, parent: &Path) -> BTreeMap<Path, BTreeSet<Path>> {
        let part = |module: &Path| {
            module
                .starts_with(parent)
                .then(|| module[..module.len().min(parent.len() + 1)].to_vec())
        };
        let mut needs: BTreeMap<Path, BTreeSet<Path>> = BTreeMap::new();
        for module in self.0.keys() {
            let Some(own) = part(module) else { continue };
            let others = self
                .needs(module)
                .iter()
                .filter_map(part)
                .filter(|other| *other != own)
                .collect::<Vec<_>>();
            needs.entry(own).or_default().extend(others);
        }
        loop {
            let before = needs.clone();
            needs.values_mut().for_each(|others| others.retain(|other| before.contains_key(other)));
            needs.retain(|own, others| {
                !others.is_empty() && before.values().any(|others| others.contains(own))
            });
            if needs == before {
                return needs;
            }
        }
    }

    fn below(&self, top: &str) -> Vec<&Path> {
        self.0.keys().filter(|module| module.first().is_some_and(|first| first == top)).collect()
    }
}

#[test]
fn no_imports_go_in_a_circle() {
    let modules = Modules::read();
    let parents = Vec::from_iter(modules.0.keys());
    assert!(parents.len() > 250);
    let circles = parents.into_iter().map(|parent| modules.circles_in(parent));
    let circles: Vec<_> = circles.filter(|circle| !circle.is_empty()).collect();
    assert!(circles.is_empty(), "{}", describe(&circles));
}

/// A line for each module in a circle, with what it needs there.
fn describe(circles: &[BTreeMap<Path, BTreeSet<Path>>]) -> String {
    let line = |(module, needs): (&Path, &BTreeSet<Path>)| {
        let needs = Vec::from_iter(needs.iter().filter_map(|need| need.last().map(String::as_str)));
        format!("{} needs {}\n", module.join("::"), needs.join(", "))
    };
    circles.iter().flatten().map(line).collect()
}

#[test]
fn a_circle_is_found_through_a_re_export() {
    let files = [
        ("lib.rs", "pub use b::B;"),
        ("a.rs", "use crate::B;"),
        ("b.rs", "fn f() { super::a::g() }"),
        ("c.rs", "use crate::{a::A, b::B};"),
    ];
    let modules = Modules::new(files.map(|(file, text)| (file.into(), text.into())));
    assert_eq!(Vec::from_iter(modules.circles_in(&Path::new()).into_keys()), [["a"], ["b"]]);
}

#[test]
fn the_solver_knows_nothing_of_shops() {
    let modules = Modules::read();
    let needs = modules.below("solver").into_iter().flat_map(|module| modules.needs(module));
    let needs: BTreeSet<String> =
        needs.map(|module| module.first().cloned().unwrap_or_default()).collect();
    assert_eq!(Vec::from_iter(needs), ["disjoint_sets", "parallel", "recovery", "solver", "stop"]);
}
