use crate::{ANN, BOOKS};
use lshc_released::lending::{self, Book, Graph, Person, records::Entry};
use lshc_released::renamed;
use lshc_runtime::{Data, Date, DateTime, Decimal, ErrorKind, Func, List, Never, Result, Text};

#[test]
fn public_definitions_are_functions() -> Result<()> {
    let graph = lending::load(BOOKS)?;
    let books: List<Book<'_>> = lending::books(&graph)?;
    let Entry { book, pages, price, authors } = lending::entry(&graph, books.head()?)?;
    let _: (Book<'_>, i64, Option<Decimal>, &List<Text>) = (book, pages, price, &authors);
    assert_eq!((book.pages(), pages, price), (96, 96, None));
    assert_eq!(authors, List::from([Text::from("Ann")]));

    let ann = Person::get(&graph, ANN)?;
    let birthday: Option<Date> = lending::birthday(&graph, ann)?;
    assert_eq!(birthday, ann.born());

    let moment: DateTime = "2024-02-29T12:00:00Z".parse().unwrap();
    let text: Text = lending::describe(&graph, ann.node(), 0.5_f64, moment, false)?;
    assert_eq!(&*text, "http://example.org/ann 0.5 2024-02-29T12:00:00Z");

    let double: Func<'_, i64, i64> = Func::new(|n| Ok(n * 2));
    assert_eq!(double.call(1)?, 2);
    assert_eq!(lending::twice(&graph, double, 3)?, 12);

    let nothing: List<Never> = lending::nothing(&graph)?;
    assert!(nothing.is_empty());
    Ok(())
}

#[test]
fn failures_have_their_kinds() -> Result<()> {
    let graph = Graph::new(Data::from_triples([]))?;
    let cause = |result: Result<i64>| match result.unwrap_err().kind() {
        ErrorKind::Input => "input",
        ErrorKind::DoesNotConform => "data",
        ErrorKind::EmptyList => "list",
        ErrorKind::Arithmetic => "arithmetic",
        ErrorKind::Limit => "limit",
        _ => "unknown",
    };
    assert_eq!(cause(lending::quotient(&graph, 1, 0)), "arithmetic");
    assert_eq!(cause(lending::quotient(&graph, i64::MIN, -1)), "arithmetic");
    assert_eq!(cause(lending::first_of(&graph, List::new())), "list");
    assert_eq!(cause(lending::count(&graph, i64::MAX)), "limit");
    assert_eq!(cause(lending::load("inputs/absent.ttl").map(|_| 0)), "input");
    assert_eq!(cause(lending::load("inputs/text.lsh").map(|_| 0)), "input");
    assert_eq!(cause(lending::load("inputs/faulty.ttl").map(|_| 0)), "data");
    Ok(())
}

#[test]
fn the_builder_merges_and_renames() -> Result<()> {
    let graph = renamed::load(BOOKS)?;
    assert_eq!(renamed::Rack::all(&graph).filter_map(renamed::Rack::holds).count(), 0);
    assert_eq!(renamed::shout(&graph, String::from("hush").into())?.to_string(), "HUSH!");
    Ok(())
}

#[test]
fn lists_are_built_and_taken_apart() -> Result<()> {
    let list: List<i64> = List::cons(1, List::from(vec![2, 3]));
    let (first, rest): (i64, List<i64>) = list.split_first().unwrap();
    assert_eq!((first, list.len()), (1, 3));
    assert_eq!(rest, list.tail()?);
    assert_eq!(list.items().copied().collect::<List<_>>(), list.clone());
    assert_eq!(list.iter().sum::<i64>(), 6);
    assert!(List::<i64>::default().is_empty());
    Ok(())
}
