//! What holds in memory and on disk alike.

#[cfg(feature = "rocksdb")]
mod disk;

use lshc_database_tests::bank::{self, Account, Customer, owned};
use lshc_runtime::oxigraph::model::{Literal, NamedNode, Triple};
use lshc_runtime::{Document, ErrorKind, Receipt, Result};
use std::sync::Barrier;
use std::thread;

type Database = lshc_runtime::Database<bank::Shapes>;
type Change = lshc_runtime::Change<bank::Shapes>;

const OPENING: &str = r#"INSERT DATA {
    :ann a :Customer ; :name "Ann" . :ben a :Customer ; :name "Ben" .
    :a a :Account ; :balance "100"^^xsd:int ; :owner :ann, :ben .
    :b a :Account ; :balance "0"^^xsd:int ; :owner :ben
}"#;

fn with_each_kind(test: impl Fn(&Database)) {
    let folder = tempfile::tempdir().unwrap();
    let on_disk = cfg!(feature = "rocksdb").then(|| Database::open(folder.path()));
    for database in [Database::in_memory()].into_iter().chain(on_disk) {
        let database = database.unwrap();
        update(&database, OPENING).unwrap();
        test(&database);
    }
}

fn update(database: &Database, sparql: &str) -> Result<Receipt> {
    database.commit(Change::new().update(sparql)?)
}

#[track_caller]
fn refused(outcome: Result<Receipt>, reason: &str) {
    let error = outcome.unwrap_err();
    assert!(error.to_string().contains(reason), "{error}");
}

fn account<'g>(graph: &'g bank::Graph<'g>, name: &str) -> Account<'g> {
    Account::get(graph, &format!("http://example.org/{name}")).unwrap()
}

fn balances(graph: &bank::Graph<'_>) -> [i32; 2] {
    ["a", "b"].map(|name| account(graph, name).try_balance().unwrap())
}

#[test]
fn a_change_commits_whole_or_not_at_all() {
    with_each_kind(|database| {
        let transfer = |amount: i32| {
            let set = |name, sign| {
                format!(
                    "DELETE {{ :{name} :balance ?old }} INSERT {{ :{name} :balance ?new }} WHERE {{ :{name} :balance ?old BIND (?old {sign} {amount} AS ?new) }}"
                )
            };
            update(database, &[set("b", '+'), set("a", '-')].join(";"))
        };
        transfer(30).unwrap();
        let error = transfer(71).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::DoesNotConform);
        let [finding] = error.report().unwrap().findings() else { panic!("{error}") };
        assert_eq!(finding.focus().to_string(), "<http://example.org/a>");
        assert_eq!(balances(&database.read().unwrap()), [70, 30]);

        refused(
            update(database, "DELETE WHERE { :ben ?p ?o }"),
            "node :b, path :owner, value :ben",
        );
        update(database, "CLEAR ALL").unwrap();
        assert_eq!(Customer::try_all(&database.read().unwrap()).unwrap().len(), 0);
    });
}

#[test]
fn records_are_inserted_replaced_and_deleted() {
    with_each_kind(|database| {
        let cy = owned::Customer::builder("http://example.org/cy").name("Cy").build();
        let mut c = owned::Account::builder("http://example.org/c").balance(7).owner(&cy).build();
        refused(database.commit(Change::new().insert(&c).unwrap()), "path :owner");
        database.commit(Change::new().insert(&c).unwrap().insert(&cy).unwrap()).unwrap();

        c.balance = 8;
        refused(database.commit(Change::new().insert(&c).unwrap()), "sh:maxCount");
        database.commit(Change::new().replace(&c).unwrap()).unwrap();
        assert_eq!(account(&database.read().unwrap(), "c").to_record().unwrap(), c);

        database.commit(Change::new().delete(&cy).unwrap().delete(&c).unwrap()).unwrap();
        assert_eq!(Account::try_all(&database.read().unwrap()).unwrap().len(), 2);

        let untargeted = owned::Address::builder("http://example.org/home").street("x").build();
        refused(database.commit(Change::new().insert(&untargeted).unwrap()), "AddressShape");
    });
}

#[test]
fn triples_go_where_records_do() {
    let iri = |name| NamedNode::new(format!("http://example.org/{name}")).unwrap();
    let name = |text| [Triple::new(iri("ann"), iri("name"), Literal::new_simple_literal(text))];
    with_each_kind(|database| {
        refused(database.commit(Change::new().delete_triples(name("Ann"))), "sh:minCount");
        let renaming = Change::new().delete_triples(name("Ann")).insert_triples(name("Anna"));
        database.commit(renaming).unwrap();
        let graph = database.read().unwrap();
        let ann = Customer::get(&graph, "http://example.org/ann").unwrap().to_record().unwrap();
        assert_eq!(ann.name, "Anna");
        let error = Document::new().add(&ann).unwrap().add_triples(name("Ann")).to_turtle();
        assert_eq!(error.unwrap_err().kind(), ErrorKind::DoesNotConform);
    });
}

#[test]
fn what_one_commit_looked_up_does_not_outlast_a_change_of_it() {
    with_each_kind(|database| {
        let own = || update(database, "INSERT DATA { :b :owner :cy }");
        for [give, take] in [
            [":cy a :Customer", ":cy a :Customer"],
            [":cy a :Firm . :Firm rdfs:subClassOf :Customer", ":Firm rdfs:subClassOf :Customer"],
        ] {
            refused(own(), "path :owner");
            update(database, &format!("INSERT DATA {{ :cy :name 'Cy' . {give} }}")).unwrap();
            own().unwrap();
            update(database, &format!("DELETE DATA {{ :b :owner :cy . {take} }}")).unwrap();
        }
        refused(own(), "path :owner");
    });
}

#[test]
fn literals_are_checked_as_written_and_as_stored() {
    with_each_kind(|database| {
        let add = |values: &str| update(database, &format!("INSERT DATA {{ :a {values} }}"));
        // A store would make each of these look right.
        refused(add(":tier 5"), "datatype xsd:byte");
        refused(add(r#":code "123"^^xsd:int"#), "datatype xsd:integer");
        refused(add(r#":code "300"^^xsd:byte"#), "datatype xsd:integer");
        refused(add(":code 0123"), "sh:pattern");
        // And it would spoil this one.
        refused(add(":code 007"), r#""007"^^xsd:integer as "7"^^xsd:integer"#);

        let receipt = add(r#":tier "05"^^xsd:byte ; :code 123"#).unwrap();
        let [(given, held)] = receipt.rewritten() else { panic!("{receipt:?}") };
        assert_eq!((given.value(), held.value()), ("05", "5"));
        add(r#":balance "100"^^xsd:int"#).unwrap();
        update(database, r#"DELETE DATA { :a :tier "5"^^xsd:byte }"#).unwrap();
        assert_eq!(account(&database.read().unwrap(), "a").try_tier().unwrap(), [0; 0]);
    });
}

#[test]
fn an_update_computes_only_sound_terms() {
    with_each_kind(|database| {
        let bind = |value| {
            format!(
                "BASE <http://example.org/> INSERT {{ :b :owner ?it }} WHERE {{ BIND ({value} AS ?it) }}"
            )
        };
        update(database, &bind("IRI('ann')")).unwrap();
        // A type error leaves the variable unbound, so nothing is inserted.
        update(database, &bind("STRDT('x', rdf:langString)")).unwrap();
        assert_eq!(account(&database.read().unwrap(), "b").try_owner().unwrap().len(), 2);
        let written = "INSERT DATA { :b :note 'x'^^rdf:langString }";
        refused(update(database, written), "lacks a language tag");
    });
}

#[test]
fn an_update_stays_within_the_graph() {
    for (sparql, reason) in [
        ("INSERT DATA { GRAPH :g { :a :p 1 } }", "one graph"),
        ("WITH :g DELETE { ?s ?p ?o } WHERE { ?s ?p ?o }", "one graph"),
        ("INSERT { ?s ?p ?o } WHERE { SERVICE :s { ?s ?p ?o } }", "one graph"),
        ("LOAD :file", "lshc store load"),
        ("INSERT { ?b :p 1 } WHERE { BIND (BNODE('x') AS ?b) }", "BNODE"),
        ("INSERT DATA { :a }", "invalid SPARQL Update"),
    ] {
        let error = Change::new().update(sparql).unwrap_err();
        assert!(error.to_string().contains(reason), "{sparql}: {error}");
    }
}

#[test]
fn a_reader_keeps_the_graph_that_it_started_with() {
    with_each_kind(|database| {
        let before = database.read().unwrap();
        update(database, "DELETE WHERE { :b ?p ?o }").unwrap();
        let after = database.read().unwrap();
        assert_eq!([&before, &after].map(|it| Account::try_all(it).unwrap().len()), [2, 1]);
    });
}

#[test]
fn of_two_changes_that_exclude_each_other_one_is_refused() {
    with_each_kind(|database| {
        for _ in 0..50 {
            let start = Barrier::new(2);
            let leave = |owner: &str| {
                start.wait();
                update(database, &format!("DELETE DATA {{ :a :owner :{owner} }}")).is_ok()
            };
            let outcomes = thread::scope(|scope| {
                let other = scope.spawn(|| leave("ann"));
                [leave("ben"), other.join().unwrap()]
            });
            assert_ne!(outcomes[0], outcomes[1]);
            update(database, "INSERT DATA { :a :owner :ann, :ben }").unwrap();
        }
    });
}

#[test]
fn concurrent_writers_and_readers_see_whole_commits() {
    with_each_kind(|database| {
        let transfer = || {
            database.transact(|graph| {
                let [mut from, mut to] =
                    ["a", "b"].map(|it| account(graph, it).to_record().unwrap());
                (from.balance, to.balance) = (from.balance - 1, to.balance + 1);
                Change::new().replace(&from)?.replace(&to)
            })
        };
        let transferred = thread::scope(|scope| {
            let writers =
                [(); 3].map(|()| scope.spawn(|| (0..40).filter(|_| transfer().is_ok()).count()));
            while writers.iter().any(|writer| !writer.is_finished()) {
                assert_eq!(balances(&database.read().unwrap()).iter().sum::<i32>(), 100);
            }
            writers.map(|writer| writer.join().unwrap()).iter().sum::<usize>()
        });
        assert_eq!((transferred, balances(&database.read().unwrap())), (100, [0, 100]));
    });
}
