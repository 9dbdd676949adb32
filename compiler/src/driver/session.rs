//! Reads a program or a shapes graph with all that it imports, and collects what is said of them.

use super::loader::{Loader, identity};
use super::{Failure, Outcome};
use crate::check::{Options, Probe, Unit, check};
use crate::core::Program;
use crate::diagnostic::{Code, Diagnostic, Sources, Span};
use rustc_hash::FxHashMap;

use crate::shapes::Shapes;
use crate::syntax::{
    self,
    ast::{Import, ImportKind, Module},
};
use lshc_runtime::internal::{Context, Prefixes, Source, Status};
use oxigraph::model::NamedNode;

use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Session {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    /// Every file that was read, or that could not be.
    pub files: Vec<PathBuf>,
    /// Whether warnings count as errors.
    pub is_strict: bool,
    pub contexts: Vec<Context>,
    /// Texts that stand in for files, by [`identity`]: what an editor has not saved yet.
    pub unsaved: FxHashMap<PathBuf, String>,
    /// A byte of the program's own file to ask the checker about, and its answer.
    pub cursor: Option<usize>,
    pub probe: Probe,
}

/// The files that make up a schema.
#[derive(Clone, Debug, Default)]
pub struct ShapeFiles {
    pub shapes: Vec<PathBuf>,
    pub ontologies: Vec<PathBuf>,
    pub base: Option<String>,
}

/// What the standard library is called in [`Sources`].
pub const PRELUDE: &str = "<prelude>";
const PROGRAM_MEGABYTES: u64 = 4;

/// The files of a program, as they are found.
#[derive(Default)]
struct Tree {
    units: Vec<Unit>,
    positions: FxHashMap<PathBuf, usize>,
    /// The chain of imports being followed, with each file's name.
    open: Vec<(PathBuf, String)>,
}

impl Session {
    /// A program with more shapes than it imports, or those shapes alone.
    pub fn compile(
        &mut self,
        path: Option<&Path>,
        files: &ShapeFiles,
        options: &Options,
    ) -> Outcome<Program> {
        let mut loader = self.load(files)?;
        let prelude = self.parse(PRELUDE.into(), include_str!("../prelude.lsh"), false);
        let mut tree =
            Tree { units: vec![Unit { module: prelude, imports: Vec::new() }], ..Tree::default() };
        if let Some(path) = path {
            self.module(path, &mut tree, &mut loader)?;
        }
        let (graphs, is_complete) =
            (loader.finish(), tree.units.iter().all(|unit| !unit.module.is_incomplete));
        let program = is_complete.then(|| {
            check(
                &tree.units,
                &graphs,
                options,
                &self.sources,
                &mut self.diagnostics,
                &mut self.probe,
            )
        });
        let status = if path.is_some() { Status::Rejected } else { Status::BadInput };
        self.require_no_errors(status)?;
        let program = program.flatten().ok_or(Failure::Diagnosed(status))?;
        let is_known = |iri: &NamedNode| {
            graphs.shapes.referrers(&iri.clone().into()).next().is_some()
                || !graphs.shapes.about(&iri.clone().into()).is_empty()
        };
        match options.renames.keys().find(|it| {
            !NamedNode::new(program.schema.prefixes.expand(it)).is_ok_and(|iri| is_known(&iri))
        }) {
            Some(unknown) => Err(Failure::Message(format!(
                "cannot rename `{unknown}`: the shapes do not mention it"
            ))),
            None => Ok(program),
        }
    }

    pub fn program(&mut self, path: &Path) -> Outcome<Program> {
        self.compile(Some(path), &ShapeFiles::default(), &Options::default())
    }

    /// A program that can be run.
    pub fn executable(&mut self, path: &Path) -> Outcome<Program> {
        let program = self.program(path)?;
        if program.command.is_some() {
            return Ok(program);
        }
        let start = Span::new(self.sources.add(path.display().to_string(), ""), 0..0);
        let error = Diagnostic::new(Code::NoMain, start, "this program has no `main`");
        self.diagnostics
            .push(error.help("add `let main = …`, or build a library with `--emit rust`"));
        Err(Failure::Diagnosed(Status::Rejected))
    }

    pub fn shapes(&mut self, files: &ShapeFiles) -> Outcome<Shapes> {
        let graphs = self.load(files)?.finish();
        let mut shapes =
            Shapes::read(&graphs, Prefixes::default(), &self.sources, &mut self.diagnostics);
        shapes.stratify(&mut self.diagnostics);
        self.require_no_errors(Status::BadInput).map(|()| shapes)
    }

    pub fn read_program(source: &Source) -> lshc_runtime::Result<String> {
        source.text(PROGRAM_MEGABYTES)
    }

    pub(super) fn text(&mut self, path: &Path, megabytes: u64) -> lshc_runtime::Result<String> {
        self.files.push(path.into());
        let unsaved = self.unsaved.get(&identity(path)).cloned();
        unsaved.map_or_else(|| Source::File(path.into()).text(megabytes), Ok)
    }

    /// Adds a file after all that it imports, and gives its position.
    fn module(&mut self, path: &Path, tree: &mut Tree, loader: &mut Loader) -> Outcome<usize> {
        let text = self.text(path, PROGRAM_MEGABYTES)?;
        let mut module = self.parse(path.display().to_string(), &text, tree.open.is_empty());
        tree.open.push((identity(path), path.display().to_string()));
        let mut imports = Vec::new();
        for Import { kind, file } in &module.imports {
            let imported = path.parent().unwrap_or(path).join(&file.text);
            let loaded = if imported.exists() && !imported.is_file() {
                Err(Failure::Message(format!(
                    "cannot read {}: it is not a file",
                    imported.display()
                )))
            } else if *kind != ImportKind::Module {
                loader.load(&imported, *kind, self).map_err(Failure::from)
            } else if let Some(start) =
                tree.open.iter().position(|(open, _)| *open == identity(&imported))
            {
                let cycle: Vec<_> = tree.open[start..]
                    .iter()
                    .chain([&tree.open[start]])
                    .map(|(_, name)| name.as_str())
                    .collect();
                let error =
                    Diagnostic::new(Code::ImportCycle, file.span, "these files import each other")
                        .note(format!("the cycle is {}", cycle.join(" -> ")));
                self.diagnostics.push(error.help("move what they share into a file of its own"));
                module.is_incomplete = true;
                Ok(())
            } else {
                let known = tree.positions.get(&identity(&imported)).copied();
                known
                    .map_or_else(|| self.module(&imported, tree, loader), Ok)
                    .map(|position| imports.push((position, file.span)))
            };
            loaded.map_err(|failure| self.blame_import(file.span, failure))?;
        }
        tree.positions.extend(tree.open.pop().map(|(identity, _)| (identity, tree.units.len())));
        tree.units.push(Unit { module, imports });
        Ok(tree.units.len() - 1)
    }

    pub fn parse(&mut self, name: String, text: &str, is_root: bool) -> Module {
        let file = self.sources.add(name, text);
        if is_root {
            self.probe.at = self.cursor.map(|cursor| (file, cursor));
        }
        syntax::parse(file, self.sources.text(file), &mut self.diagnostics)
    }

    fn load(&mut self, files: &ShapeFiles) -> Outcome<Loader> {
        self.files.extend(self.contexts.iter().map(|context| context.file.clone()));
        let mut loader = Loader::new(files.base.as_deref(), &self.contexts);
        for (paths, kind) in
            [(&files.shapes, ImportKind::Shapes), (&files.ontologies, ImportKind::Ontology)]
        {
            paths.iter().try_for_each(|path| loader.load(path, kind, self))?;
        }
        Ok(loader)
    }

    fn require_no_errors(&mut self, status: Status) -> Outcome<()> {
        self.diagnostics.iter_mut().for_each(|diagnostic| diagnostic.is_promoted = self.is_strict);
        if self.diagnostics.iter().any(Diagnostic::is_error) {
            Err(Failure::Diagnosed(status))
        } else {
            Ok(())
        }
    }

    fn blame_import(&mut self, import: Span, failure: Failure) -> Failure {
        let Failure::Message(message) = failure else { return failure };
        let error = Diagnostic::new(Code::Unreadable, import, message).label("imported here");
        self.diagnostics
            .push(error.help("the path is relative to this file, and must name a well-formed one"));
        Failure::Diagnosed(Status::BadInput)
    }
}
