//! Reads a program or a shapes graph with all that it imports, and collects what is said of them.

use super::{Failure, Outcome};
use crate::check::check;
use crate::core::Program;
use crate::diagnostic::{Code, Diagnostic, FileId, Sources, Span};
use crate::shapes::{Shapes, ShapesGraph};
use crate::syntax::{self, ast::ImportKind};
use lshc_runtime::internal::{Prefixes, Reader, Source, Status};
use std::fs;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Session {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
}

impl Session {
    pub fn program(&mut self, path: &Path) -> Outcome<(Program, FileId)> {
        let bytes = fs::read(path).map_err(Failure::io("read", path))?;
        let text = String::from_utf8(bytes)
            .map_err(|_| Failure::Message(format!("{} is not UTF-8", path.display())))?;
        let file = self.sources.add(path.display().to_string(), &text);
        let module = syntax::parse(file, self.sources.text(file), &mut self.diagnostics);

        let (mut graph, mut reader) = (ShapesGraph::default(), Reader::for_shapes(None));
        let mut is_complete = !module.is_incomplete;
        for import in &module.imports {
            let imported = path.parent().unwrap_or(path).join(&import.file.text);
            if import.kind != ImportKind::Shapes {
                let error = Diagnostic::new(
                    Code::Unsupported,
                    import.file.span,
                    "only shapes can be imported",
                );
                self.diagnostics.push(error.help("write `import shapes \"…\"`"));
                is_complete = false;
            } else if let Err(error) = self.read_shapes(&imported, &mut reader, &mut graph) {
                return Err(self.unreadable(import.file.span, &error));
            }
        }
        graph.prefixes = reader.prefixes;
        let program =
            is_complete.then(|| check(&module, &graph, &self.sources, &mut self.diagnostics));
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

    pub fn shapes(&mut self, files: &[PathBuf], base: Option<&str>) -> Outcome<Shapes> {
        let (mut graph, mut reader) = (ShapesGraph::default(), Reader::for_shapes(base));
        files.iter().try_for_each(|file| self.read_shapes(file, &mut reader, &mut graph))?;
        graph.prefixes = reader.prefixes;
        let mut shapes =
            Shapes::read(&graph, Prefixes::default(), &self.sources, &mut self.diagnostics);
        shapes.stratify(&mut self.diagnostics);
        if self.diagnostics.iter().any(Diagnostic::is_error) {
            return Err(Failure::Diagnosed(Status::BadInput));
        }
        Ok(shapes)
    }

    fn read_shapes(
        &mut self,
        path: &Path,
        reader: &mut Reader,
        graph: &mut ShapesGraph,
    ) -> lshc_runtime::Result<()> {
        let source = Source::File(path.into());
        let text = source.text()?;
        let file = self.sources.add(source.to_string(), &text);
        reader.read_text(&source, &text, |triple, line| graph.insert(triple, file, line))
    }

    fn unreadable(&mut self, import: Span, error: &lshc_runtime::Error) -> Failure {
        let error =
            Diagnostic::new(Code::Unreadable, import, error.to_string()).label("imported here");
        self.diagnostics
            .push(error.help("the path is relative to this file, and must name a well-formed one"));
        Failure::Diagnosed(Status::BadInput)
    }
}
