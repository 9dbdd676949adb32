//! What a caller of the runtime learns from an error.

use crate::support::Sandbox;
use lshc_runtime::{Data, Error, ErrorKind};
use std::error::Error as _;
use std::io;

fn chain(error: &Error) -> Vec<String> {
    let causes = std::iter::successors(error.source(), |&cause| cause.source());
    [error.to_string()].into_iter().chain(causes.map(ToString::to_string)).collect()
}

#[test]
fn a_missing_file_is_not_found_and_its_cause_is_printed_once() {
    let error = Data::read([Sandbox::new().path("absent.ttl")]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
    assert!(error.is_not_found() && !error.is_storage() && !error.is_endpoint());
    assert_eq!(error.syntax_place(), None);
    let cause = error.underlying().unwrap().downcast_ref::<io::Error>().unwrap();
    assert_eq!(chain(&error).concat().matches(&cause.to_string()).count(), 1);
    assert_eq!(format!("{error:?}"), error.to_string());
}

#[test]
fn a_syntax_error_has_its_place() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.ttl", "<http://e/a> <http://e/p> 1 .\n<http://e/a> <http://e/p> ?x .\n");
    let error = Data::read([sandbox.path("bad.ttl")]).unwrap_err();
    let place = error.syntax_place().unwrap();
    assert_eq!(place.file(), Some(&*sandbox.path("bad.ttl")));
    assert_eq!((place.line(), place.column()), (Some(2), Some(27)));
    assert!(!error.is_not_found());
    assert_eq!(chain(&error).len(), 1);
}
