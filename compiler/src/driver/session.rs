//! Reads a program or a shapes graph with all that it imports, and collects what is said of them.

use super::loader::Loader;
use super::{Failure, Outcome};
use crate::check::check;
use crate::core::Program;
use crate::diagnostic::{Code, Diagnostic, FileId, Sources, Span};
use crate::shapes::Shapes;
use crate::syntax::{self, ast::ImportKind};
use lshc_runtime::internal::{Prefixes, Status};
use std::fs;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Session {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
}

/// The files that make up a schema.
#[derive(Clone, Debug, Default)]
pub struct ShapeFiles {
    pub shapes: Vec<PathBuf>,
    pub ontologies: Vec<PathBuf>,
    pub base: Option<String>,
}

impl Session {
    pub fn program(&mut self, path: &Path) -> Outcome<(Program, FileId)> {
        let bytes = fs::read(path).map_err(Failure::io("read", path))?;
        let text = String::from_utf8(bytes)
            .map_err(|_| Failure::Message(format!("{} is not UTF-8", path.display())))?;
        let file = self.sources.add(path.display().to_string(), &text);
        let module = syntax::parse(file, self.sources.text(file), &mut self.diagnostics);

        let mut loader = Loader::new(None);
        let mut is_complete = !module.is_incomplete;
        for import in &module.imports {
            let imported = path.parent().unwrap_or(path).join(&import.file.text);
            if import.kind == ImportKind::Module {
                let error = Diagnostic::new(
                    Code::Unsupported,
                    import.file.span,
                    "only shapes and ontologies can be imported",
                );
                self.diagnostics.push(error.help("write `import shapes \"…\"`"));
                is_complete = false;
            } else if let Err(error) = loader.load(&imported, import.kind, &mut self.sources) {
                return Err(self.unreadable(import.file.span, &error));
            }
        }
        let graphs = loader.finish();
        let program =
            is_complete.then(|| check(&module, &graphs, &self.sources, &mut self.diagnostics));
        Ok((program.flatten().ok_or(Failure::Diagnosed(Status::Rejected))?, file))
    }

    /// A program that can be run.
    pub fn executable(&mut self, path: &Path) -> Outcome<Program> {
        let (program, file) = self.program(path)?;
        if program.main().is_some() {
            return Ok(program);
        }
        let error =
            Diagnostic::new(Code::NoMain, Span::new(file, 0..0), "this program has no `main`");
        self.diagnostics
            .push(error.help("add `let main = …`, or build a library with `--emit rust`"));
        Err(Failure::Diagnosed(Status::Rejected))
    }

    pub fn shapes(&mut self, files: &ShapeFiles) -> Outcome<Shapes> {
        let mut loader = Loader::new(files.base.as_deref());
        for (paths, kind) in
            [(&files.shapes, ImportKind::Shapes), (&files.ontologies, ImportKind::Ontology)]
        {
            paths.iter().try_for_each(|path| loader.load(path, kind, &mut self.sources))?;
        }
        let graphs = loader.finish();
        let mut shapes =
            Shapes::read(&graphs, Prefixes::default(), &self.sources, &mut self.diagnostics);
        shapes.stratify(&mut self.diagnostics);
        if self.diagnostics.iter().any(Diagnostic::is_error) {
            return Err(Failure::Diagnosed(Status::BadInput));
        }
        Ok(shapes)
    }

    fn unreadable(&mut self, import: Span, error: &lshc_runtime::Error) -> Failure {
        let error =
            Diagnostic::new(Code::Unreadable, import, error.to_string()).label("imported here");
        self.diagnostics
            .push(error.help("the path is relative to this file, and must name a well-formed one"));
        Failure::Diagnosed(Status::BadInput)
    }
}
