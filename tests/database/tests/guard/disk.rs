//! Reopening, other tools, and crashes.

use super::{Database, OPENING, account, balances, refused, update};
use lshc_database_tests::bank::{Account, Graph};
use lshc_database_tests::university;
use lshc_runtime::oxigraph::store::Store;
use lshc_runtime::{Data, ErrorKind};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};
use tempfile::TempDir;

fn opened_bank() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    update(&Database::open(folder.path()).unwrap(), OPENING).unwrap();
    folder
}

fn write_with_oxigraph(folder: &Path, sparql: &str) {
    Store::open(folder)
        .unwrap()
        .update(&format!("PREFIX : <http://example.org/> {sparql}"))
        .unwrap();
}

fn seal(folder: &Path) -> String {
    fs::read_to_string(folder.join("lshc.json")).unwrap()
}

#[test]
fn reopening_does_not_validate_again() {
    let folder = opened_bank();
    for _ in 0..3 {
        let digest = seal(folder.path()).split_once("schemas").unwrap().1.to_owned();
        drop(Database::open(folder.path()).unwrap());
        let renewed = seal(folder.path());
        assert!(renewed.ends_with(&digest) && !digest.contains("[]"), "{renewed}");
        assert_eq!(balances(&Graph::open(folder.path()).unwrap()), [100, 0]);
        assert_eq!(seal(folder.path()), renewed);
    }
}

#[test]
fn a_write_by_another_tool_is_noticed_and_can_be_mended() {
    let folder = opened_bank();
    write_with_oxigraph(folder.path(), "INSERT DATA { GRAPH :g { :b :balance -1 } }");
    assert_eq!(Graph::open(folder.path()).unwrap_err().kind(), ErrorKind::DoesNotConform);
    let database = Database::open(folder.path()).unwrap();
    assert_eq!(database.read().unwrap_err().kind(), ErrorKind::DoesNotConform);
    refused(update(&database, "INSERT DATA { :x :p 1 }"), "node :b");
    update(&database, "DELETE DATA { :b :balance -1 }").unwrap();
    assert_eq!(balances(&database.read().unwrap()), [100, 0]);
}

#[test]
fn a_write_under_another_schema_is_noticed() {
    let folder = opened_bank();
    university::Graph::open(folder.path()).unwrap();
    let other = lshc_runtime::Database::<university::Shapes>::open(folder.path()).unwrap();
    other
        .commit(lshc_runtime::Change::new().update("DELETE WHERE { ex:a ex:owner ?o }").unwrap())
        .unwrap();
    drop(other);
    assert_eq!(Graph::open(folder.path()).unwrap_err().kind(), ErrorKind::DoesNotConform);
}

#[test]
fn a_seal_that_is_not_understood_or_not_this_stores_gives_no_trust() {
    let (good, bad) = (opened_bank(), tempfile::tempdir().unwrap());
    write_with_oxigraph(bad.path(), "INSERT DATA { :a a :Account }");
    for seal in [seal(good.path()), r#"{"format":2}"#.into(), String::new()] {
        fs::write(bad.path().join("lshc.json"), seal).unwrap();
        assert_eq!(Graph::open(bad.path()).unwrap_err().kind(), ErrorKind::DoesNotConform);
    }
}

#[test]
fn a_store_that_another_tool_has_open_is_left_alone() {
    let folder = opened_bank();
    let _held = Store::open(folder.path()).unwrap();
    for error in
        [Graph::open(folder.path()).unwrap_err(), Database::open(folder.path()).unwrap_err()]
    {
        assert!(error.to_string().contains("another tool has it open"), "{error}");
    }
}

#[test]
fn a_missing_store_is_an_error_of_storage_that_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let error = Graph::open(folder.path().join("absent")).unwrap_err();
    assert!(error.is_storage() && error.is_not_found(), "{error}");
}

const CRASHING_STORE: &str = "LSHC_CRASHING_STORE";

/// This test runs itself as the writer.
#[test]
fn every_acknowledged_commit_outlasts_a_kill() {
    if let Some(folder) = env::var_os(CRASHING_STORE) {
        return commit_for_ever(Path::new(&folder));
    }
    let (folder, mut rng) = (opened_bank(), fastrand::Rng::with_seed(7));
    let (mut acknowledged, mut cut_while_committing) = (0, 0);
    for round in 0..100 {
        let mut writer = Command::new(env::current_exe().unwrap())
            .args(["outlasts_a_kill", "--nocapture"])
            .env(CRASHING_STORE, folder.path())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let lines = BufReader::new(writer.stdout.take().unwrap()).lines().map(Result::unwrap);
        let mut numbers =
            lines.filter_map(|line| line.split_once("committed ")?.1.parse::<i32>().ok());
        // Some kills come while the store is being opened.
        let first = if round % 4 == 0 { None } else { numbers.next() };
        thread::sleep(Duration::from_micros(rng.u64(..40_000)));
        writer.kill().unwrap();
        writer.wait().unwrap();
        let last = numbers.last().or(first);
        cut_while_committing += usize::from(last.is_some());
        acknowledged = last.unwrap_or(acknowledged);

        let held = balances(&Graph::open(folder.path()).unwrap())[1];
        assert!((acknowledged..=acknowledged + 1).contains(&held), "{held} of {acknowledged}");
        acknowledged = held;
        // Half of the time, the next writer is the one to recover.
        if round % 2 == 1 {
            let store = Store::open(folder.path()).unwrap();
            let graph = Graph::new(Data::from_store(&store).unwrap()).unwrap();
            assert_eq!(Account::try_all(&graph).unwrap().len(), 2 + held as usize);
        }
    }
    assert!(cut_while_committing >= 75);
}

/// Each commit opens an account with a new owner, and counts that in the balance of `:b`.
fn commit_for_ever(folder: &Path) {
    let database = Database::open(folder).unwrap();
    let start = account(&database.read().unwrap(), "b").try_balance().unwrap();
    for n in start + 1.. {
        let change = format!(
            r#"DELETE WHERE {{ :b :balance ?old }} ; INSERT DATA {{ :b :balance "{n}"^^xsd:int .
            :account{n} a :Account ; :balance "1"^^xsd:int ; :owner [ a :Customer ; :name "{n}" ] }}"#
        );
        update(&database, &change).unwrap();
        println!("committed {n}");
    }
}
