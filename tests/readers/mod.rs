//! What the readers make of each syntax, and of what is none.

mod compressed;
mod json_ld;
mod rdf_xml;
mod sniffing;

use crate::support::Sandbox;
use lshc_runtime::internal::{Reader, Source};
use lshc_runtime::{Data, Error};

/// The triples of a file in order, each on a line, and then the warnings.
fn read(name: &str, contents: impl AsRef<[u8]>) -> Result<String, Error> {
    let sandbox = Sandbox::new();
    sandbox.write(name, contents);
    let source = Source::File(sandbox.path(name));
    let mut reader = Reader::for_data(Some("http://b/doc"));
    let mut lines = Vec::new();
    let text = source.text(256)?;
    reader.read_text(&source, &text, |triple, _| lines.push(triple.to_string()))?;
    lines.extend(reader.warnings);
    Ok(lines.join("\n").replace("http://www.w3.org/1999/02/22-rdf-syntax-ns#", "rdf:"))
}

/// The error for a file, which must be the same where it is read as a stream.
#[track_caller]
fn refused(name: &str, contents: impl AsRef<[u8]>, message: &str) -> Error {
    let error = read(name, &contents).unwrap_err();
    assert!(error.to_string().contains(message), "{error}");
    let sandbox = Sandbox::new();
    sandbox.write(name, contents);
    let error = Data::read([sandbox.path(name)]).unwrap_err();
    assert!(error.to_string().contains(message), "{error}");
    error
}
