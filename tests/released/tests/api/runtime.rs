use crate::{ANN, BOOKS, FAULTY};
use lshc_released::library::{self, Graph, Person, Shapes, owned};
use lshc_runtime::oxigraph::io::RdfFormat;
use lshc_runtime::oxigraph::model::vocab::xsd;
use lshc_runtime::oxigraph::model::{Literal, NamedNode, Term, Triple};
use lshc_runtime::oxigraph::store::Store;
use lshc_runtime::{
    Change, Data, Database, Error, ErrorKind, Finding, Receipt, Report, Result, Validated,
};
use std::path::Path;

#[test]
fn a_refusal_has_its_report() {
    let error: Error = library::load(FAULTY).unwrap_err();
    let report: &Report = error.report().unwrap();
    let findings: &[Finding] = report.findings();
    let triples: Vec<Triple> = report.to_triples();
    assert!(!report.conforms() && !report.admits());
    assert!(triples.len() > findings.len());
    assert_eq!(report.to_string().lines().count(), findings.len() + 1);

    let error: Box<dyn std::error::Error + Send + Sync> = error.into();
    assert!(error.to_string().contains(":dee"));
}

#[test]
fn warnings_do_not_refuse_a_graph() -> Result<()> {
    let graph: Validated<'static, Shapes> = Graph::load("inputs/warned.ttl")?;
    let report: Report = graph.warnings().clone();
    assert!(report.admits() && !report.conforms());

    let finding = &report.findings()[0];
    let focus: &Term = finding.focus();
    let path: Option<&str> = finding.path();
    let value: Option<&Term> = finding.value();
    let component: &NamedNode = finding.component();
    let severity: &NamedNode = finding.severity();
    assert_eq!(focus.to_string(), "<http://example.org/eve>");
    assert_eq!(path, Some(":email"));
    assert_eq!(value, Some(&Literal::from("eve").into()));
    assert_eq!(component.as_str(), "http://www.w3.org/ns/shacl#PatternConstraintComponent");
    assert_eq!(severity.as_str(), "http://www.w3.org/ns/shacl#Warning");
    Ok(())
}

#[test]
fn data_comes_from_each_source() -> Result<()> {
    let contexts = [("https://example.org/context", Path::new("inputs/context.json"))];
    let data: Data<'static> = Data::read_with_contexts([BOOKS, "inputs/reader.jsonld"], &contexts)?;
    let warnings: &[String] = data.warnings();
    assert!(warnings.is_empty());
    assert_eq!(Person::all(&Graph::new(data)?).len(), 3);

    let store = Store::new().unwrap();
    store.load_from_slice(RdfFormat::Turtle, &std::fs::read(BOOKS).unwrap()).unwrap();
    let graph = Graph::new(Data::from_store(&store)?)?;
    assert_eq!(Person::get(&graph, ANN)?.try_name()?, "Ann");

    // These need a server or the `rocksdb` feature, so only their types are pinned.
    let _: fn(&str) -> Result<Data<'static>> = Data::from_endpoint;
    let _: fn(&Path) -> Result<Graph<'static>> = |folder| Graph::open(folder);
    let _: fn(&Path) -> Result<Database<Shapes>> = |folder| Database::open(folder);
    Ok(())
}

#[test]
fn a_database_takes_only_conforming_changes() -> Result<()> {
    let database: Database<Shapes> = Database::in_memory()?;
    let ann = owned::Person::builder(ANN).name("Ann").build();
    let change: Change<Shapes> = Change::new().insert(&ann)?;
    database.commit(change.update("INSERT DATA { :ann :email 'ann@example.org' }")?)?;
    database.transact(|graph| {
        let mut ann = Person::get(graph, ANN)?.to_record()?;
        ann.name.push('e');
        Change::new().replace(&ann)
    })?;

    let refused = database.commit(Change::new().update("DELETE WHERE { :ann :name ?name }")?);
    assert_eq!(refused.unwrap_err().kind(), ErrorKind::DoesNotConform);
    assert_eq!(Change::<Shapes>::new().update("INSERT").unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(Person::get(&database.read()?, ANN)?.try_name()?, "Anne");

    let written = Literal::new_typed_literal("05", xsd::INT);
    let rank = NamedNode::new_unchecked("http://example.org/rank");
    let triple = Triple::new(NamedNode::new_unchecked(ANN), rank, written.clone());
    let receipt: Receipt = database.commit(Change::new().insert_triples([triple.clone()]))?;
    let rewritten: &[(Literal, Literal)] = receipt.rewritten();
    assert_eq!(rewritten, [(written, Literal::from(5))]);

    database.commit(Change::default().delete_triples([triple]).delete(&ann)?)?;
    assert!(Person::try_all(&database.read()?)?.is_empty());
    Ok(())
}

#[test]
fn threads_can_share_graphs_and_databases() {
    fn shared<T: Send + Sync>() {}
    shared::<Graph<'static>>();
    shared::<Person<'static>>();
    shared::<owned::Person>();
    shared::<Database<Shapes>>();
    shared::<Report>();
    shared::<Error>();
}
