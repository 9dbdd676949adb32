//! Reads a program or a shapes graph with all that it imports, and collects what is said of them.

use super::loader::Loader;
use super::{Failure, Outcome};
use crate::check::{Options, check};
use crate::core::Program;
use crate::diagnostic::{Code, Diagnostic, Sources, Span};
use crate::naming::expand;
use crate::shapes::Shapes;
use crate::syntax::{
    self,
    ast::{ImportKind, Module},
};
use lshc_runtime::internal::{Prefixes, Source, Status};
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
}

/// The files that make up a schema.
#[derive(Clone, Debug, Default)]
pub struct ShapeFiles {
    pub shapes: Vec<PathBuf>,
    pub ontologies: Vec<PathBuf>,
    pub base: Option<String>,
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
        let module =
            path.map(|path| self.module(path, &mut loader)).transpose()?.unwrap_or_default();
        let graphs = loader.finish();
        let program = (!module.is_incomplete)
            .then(|| check(&module, &graphs, options, &self.sources, &mut self.diagnostics));
        let status = if path.is_some() { Status::Rejected } else { Status::BadInput };
        self.require_no_errors(status)?;
        let program = program.flatten().ok_or(Failure::Diagnosed(status))?;
        let is_known = |iri: &NamedNode| {
            graphs.shapes.referrers(&iri.clone().into()).next().is_some()
                || !graphs.shapes.about(&iri.clone().into()).is_empty()
        };
        match options
            .renames
            .keys()
            .find(|it| !NamedNode::new(expand(&program.schema, it)).is_ok_and(|iri| is_known(&iri)))
        {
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
        if program.main().is_some() {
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

    fn module(&mut self, path: &Path, loader: &mut Loader) -> Outcome<Module> {
        self.files.push(path.into());
        let text = Source::File(path.into()).text()?;
        let file = self.sources.add(path.display().to_string(), &text);
        let mut module = syntax::parse(file, self.sources.text(file), &mut self.diagnostics);
        for import in &module.imports {
            let imported = path.parent().unwrap_or(path).join(&import.file.text);
            self.files.push(imported.clone());
            if import.kind == ImportKind::Module {
                let error = Diagnostic::new(
                    Code::Unsupported,
                    import.file.span,
                    "only shapes and ontologies can be imported",
                );
                self.diagnostics.push(error.help("write `import shapes \"…\"`"));
                module.is_incomplete = true;
            } else if let Err(error) = loader.load(&imported, import.kind, &mut self.sources) {
                return Err(self.unreadable(import.file.span, &error));
            }
        }
        Ok(module)
    }

    fn load(&mut self, files: &ShapeFiles) -> Outcome<Loader> {
        self.files.extend(files.shapes.iter().chain(&files.ontologies).cloned());
        let mut loader = Loader::new(files.base.as_deref());
        for (paths, kind) in
            [(&files.shapes, ImportKind::Shapes), (&files.ontologies, ImportKind::Ontology)]
        {
            paths.iter().try_for_each(|path| loader.load(path, kind, &mut self.sources))?;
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

    fn unreadable(&mut self, import: Span, error: &lshc_runtime::Error) -> Failure {
        let error =
            Diagnostic::new(Code::Unreadable, import, error.to_string()).label("imported here");
        self.diagnostics
            .push(error.help("the path is relative to this file, and must name a well-formed one"));
        Failure::Diagnosed(Status::BadInput)
    }
}
