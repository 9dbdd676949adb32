use crate::{ANN, BOOKS, FIRST, LOGIC};
use lshc_released::library::{self, Binding, Book, Document, Graph, Item, Person, owned};
use lshc_runtime::oxigraph::model::{Literal, Term, Triple};
use lshc_runtime::oxsdatatypes::Duration;
use lshc_runtime::{
    Data, Date, DateTime, Decimal, ErrorKind, LangString, Record, Resource, Result,
};
use serde_json::json;

#[test]
fn a_record_has_these_fields_and_no_others() -> Result<()> {
    let graph = library::load(BOOKS)?;
    let owned::Book { id, types, title, author, pages, price, binding } =
        Book::get(&graph, LOGIC)?.to_record()?;
    let _: (&Resource, &Vec<Resource>, &Vec<LangString>) = (&id, &types, &title);
    let _: (&Vec<Resource>, i64, Option<Decimal>, Binding) = (&author, pages, price, binding);
    assert_eq!(id.as_str(), LOGIC);
    assert_eq!(types, [Resource::from("http://example.org/Book")]);
    assert_eq!(title[0], LangString { text: "Logik".into(), language: Some("de".into()) });
    assert_eq!(author[0].to_string(), ANN);

    let ann: owned::Person = Person::get(&graph, ANN)?.to_record()?;
    let _: (&String, Option<Date>, &Vec<String>) = (&ann.name, ann.born, &ann.email);
    assert!(ann.address.is_some_and(|address: Resource| address.as_str().starts_with("_:")));

    let item: owned::Item = Item::get(&graph, FIRST)?.to_record()?;
    let _: (Option<String>, Option<u8>, bool) = (item.r#type, item.id_, item.on_loan);
    let _: (Option<f64>, Option<f32>, Option<DateTime>) = (item.weight, item.width, item.seen);
    let _: (Vec<Literal>, Vec<Resource>, Vec<Term>) = (item.remark, item.scan, item.related);
    let _: (Resource, Option<Vec<Duration>>) = (item.book, item.loans);
    assert!(matches!(item.bought, Some(owned::DateOrGYear::GYear(_))));
    Ok(())
}

#[test]
fn built_records_are_written_together() -> Result<()> {
    let builder: owned::AuthorBuilder = owned::Author::builder(Resource::blank());
    let author = builder.name("Dee").email("d@example.org").email(String::from("e@example.org"));
    let author: owned::Author = author.build();
    let book: owned::Book = owned::Book::builder(String::from("http://example.org/types"))
        .binding(Binding::Paperback)
        .title(("Types", "en"))
        .title(LangString::from(("Typen", "de")))
        .author(&author)
        .pages(12)
        .price(Decimal::from(5))
        .build();
    assert_eq!(book.author, [author.id().clone()]);

    let mut document: lshc_runtime::Document<library::Shapes> = Document::new();
    document.add(&book)?.add(&author)?.add_triples(Vec::<Triple>::new());
    let triples: Vec<Triple> = document.to_triples()?;
    let turtle: String = document.to_turtle()?;
    let json_ld: String = document.to_json_ld()?;
    assert!(turtle.contains("\"Typen\"@de") && json_ld.contains("\"Typen\""));

    let graph = Graph::new(Data::from_triples(triples))?;
    let read = Book::get(&graph, book.id.as_str())?;
    assert_eq!(read.author().first().name(), "Dee");
    assert_eq!(Resource::try_from(read.node())?, Resource::from(&book));

    assert_eq!(book.to_triples().unwrap_err().kind(), ErrorKind::DoesNotConform);
    assert!(author.to_turtle()?.contains("Dee") && author.to_json_ld()?.contains("Dee"));
    let unnamed = owned::Person::builder("no IRI").name("Eve").build();
    assert_eq!(unnamed.to_triples().unwrap_err().kind(), ErrorKind::Input);
    Ok(())
}

#[test]
fn records_keep_their_form_in_serde() -> Result<()> {
    let graph = library::load(BOOKS)?;
    let book = Book::get(&graph, LOGIC)?.to_record()?;
    let saved = json!({
        "id": LOGIC,
        "types": ["http://example.org/Book"],
        "title": [{ "text": "Logik", "language": "de" }, { "text": "Logic", "language": "en" }],
        "author": [ANN, "http://example.org/ben"],
        "pages": 320,
        "price": "19.95",
        "binding": "Hardback",
    });
    assert_eq!(serde_json::to_value(&book).unwrap(), saved);
    assert_eq!(serde_json::from_value::<owned::Book>(saved).unwrap(), book);
    Ok(())
}
