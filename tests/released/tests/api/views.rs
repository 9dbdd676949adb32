use crate::{ANN, BOOKS, FAULTY, FIRST, LOGIC};
use lshc_released::library::runtime::oxigraph::model::{LiteralRef, NamedNodeRef, TermRef};
use lshc_released::library::runtime::oxsdatatypes::Duration;
use lshc_released::library::runtime::{
    Data, Date, DateTime, Decimal, ErrorKind, LangStr, Node, NonEmpty, Result, Values,
};
use lshc_released::library::{
    self, Address, Author, Binding, Book, DateOrGYear, Graph, Item, Person,
};
use std::collections::HashSet;

#[test]
fn accessors_have_the_proven_counts() -> Result<()> {
    let graph: Graph<'static> = library::load(BOOKS)?;
    let people: Values<'_, Person<'_>> = Person::all(&graph);
    assert_eq!(people.len(), 3);

    let ann: Person<'_> = Person::get(&graph, ANN)?;
    let name: &str = ann.name();
    let born: Option<Date> = ann.born();
    let emails: Values<'_, &str> = ann.email();
    let address: Option<Address<'_>> = ann.address();
    assert_eq!(name, "Ann");
    assert_eq!(born, "1970-03-01".parse().ok());
    assert_eq!(emails.collect::<Vec<_>>(), ["ann@example.org", "a@example.org"]);
    assert_eq!(address.map(Address::city), Some("Köln"));

    let logic = Book::get(&graph, LOGIC)?;
    let authors: NonEmpty<'_, Author<'_>> = logic.author();
    let first: Author<'_> = authors.first();
    let books: Values<'_, Book<'_>> = first.inverse_author();
    assert_eq!(authors.len(), 2);
    assert_eq!(books.map(Book::pages).sum::<i64>(), 416);
    Ok(())
}

#[test]
fn accessors_have_the_proven_types() -> Result<()> {
    let graph = library::load(BOOKS)?;
    let item = Item::get(&graph, FIRST)?;
    let book: Book<'_> = item.book();
    let price: Option<Decimal> = book.price();
    let title: LangStr<'_> = book.title().best(&["fr", "en"]);
    assert_eq!(price, "19.95".parse().ok());
    assert_eq!(title, LangStr { text: "Logic", language: Some("en") });
    assert_eq!(title.to_string(), "Logic");

    let pages: i64 = item.book_pages();
    let kind: Option<&str> = item.r#type();
    let id: Option<u8> = item.id_();
    let is_on_loan: bool = item.on_loan();
    let weight: Option<f64> = item.weight();
    let width: Option<f32> = item.width();
    assert_eq!((pages, kind, id), (320, Some("reference"), Some(7)));
    assert_eq!((is_on_loan, weight, width), (false, Some(0.75), Some(2.5)));

    let seen: Option<DateTime> = item.seen();
    let loans: Option<Vec<Duration>> = item.loans();
    assert_eq!(seen, "2024-02-29T12:00:00Z".parse().ok());
    assert_eq!(loans.unwrap()[1].to_string(), "P7D");

    let remark: Option<LiteralRef<'_>> = item.remark().best(&["en"]);
    let mut scans: Values<'_, Node<'_>> = item.scan();
    let related: Values<'_, Node<'_>> = item.related();
    assert_eq!(remark.map(LiteralRef::value), Some("worn"));
    assert_eq!(scans.next().unwrap().term().to_string(), "<http://example.org/scans/1>");
    assert_eq!(related.count(), 1);
    Ok(())
}

#[test]
fn enums_are_matched_without_a_default() -> Result<()> {
    let graph = library::load(BOOKS)?;
    let item = Item::get(&graph, FIRST)?;
    let binding: Binding = item.book().binding();
    let is_hard = match binding {
        Binding::Hardback => true,
        Binding::Paperback => false,
    };
    let term: TermRef<'static> = binding.term();
    assert!(is_hard);
    assert_eq!(term.to_string(), "<http://example.org/Hardback>");
    assert_eq!(Binding::VALUES, [Binding::Hardback, Binding::Paperback]);

    let bought = match item.bought().unwrap() {
        DateOrGYear::Date(date) => date.year(),
        DateOrGYear::GYear(year) => year.year(),
    };
    assert_eq!(bought, 2019);
    Ok(())
}

#[test]
fn views_convert() -> Result<()> {
    let graph = library::load(BOOKS)?;
    let node: Node<'_> = graph.node(NamedNodeRef::new_unchecked(ANN));
    let author: Author<'_> = Author::try_from(node)?;
    let person: Person<'_> = author.into();
    assert_eq!(Author::try_from(person)?, author);
    assert_eq!(HashSet::from([node, person.node(), Node::from(author)]).len(), 1);
    assert_eq!(Book::try_from(node).unwrap_err().kind(), ErrorKind::DoesNotConform);
    assert!(Person::get(&graph, "http://example.org/absent").is_err());
    Ok(())
}

#[test]
fn reading_can_fail_without_validation() -> Result<()> {
    let graph = Graph::assume_valid(Data::read([BOOKS])?);
    let books: Vec<Book<'_>> = Book::try_all(&graph)?;
    let pages: i64 = books[0].try_pages()?;
    let price: Option<Decimal> = books[1].try_price()?;
    let authors: Vec<Author<'_>> = books[0].try_author()?;
    let emails: Vec<&str> = authors[1].try_email()?;
    assert_eq!((pages, price, emails.len()), (320, None, 0));

    let graph = Graph::assume_valid(Data::read([FAULTY])?);
    let nameless = Person::try_all(&graph)?[0];
    assert_eq!(nameless.try_name().unwrap_err().kind(), ErrorKind::DoesNotConform);
    Ok(())
}
