//! The workload by hand on an in-memory `Store`, and on plain arrays.
//!
//! `store FILE` prints the sum of all credits. `store FILE time` times each task after loading.

use oxigraph::io::RdfFormat;
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedNodeRef, NamedOrBlankNodeRef, Term, Variable};
use oxigraph::sparql::{PreparedSparqlQuery, QueryResults, SparqlEvaluator};
use oxigraph::store::Store;
use std::collections::HashMap;
use std::error::Error;
use std::time::Instant;
use std::{env, fs};

type Outcome<T> = Result<T, Box<dyn Error>>;
type Task<'a> = &'a dyn Fn() -> Outcome<i64>;

const STUDENT: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("http://example.org/Student");
const TAKES: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("http://example.org/takes");
const CREDITS: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("http://example.org/credits");

fn main() -> Outcome<()> {
    let (store, file) = (Store::new()?, env::args().nth(1).ok_or("usage: store FILE [time]")?);
    let mut loader = store.bulk_loader();
    loader.load_from_reader(RdfFormat::NTriples, fs::File::open(file)?)?;
    loader.commit()?;
    if env::args().nth(2).is_none() {
        println!("{}", credits(&store)?);
        return Ok(());
    }
    let arrays = Arrays::new(&store)?;
    let tasks: [(_, Task<'_>); 5] = [
        ("credits", &|| credits(&store)),
        ("arrays", &|| Ok(arrays.credits())),
        ("joined", &|| {
            count(
                &store,
                parse("SELECT ?s ?c ?n WHERE { ?s a :Student ; :takes ?c . ?c :credits ?n }")?,
            )
        }),
        ("closure", &|| count(&store, parse("SELECT ?x WHERE { :student0 :knows+ ?x }")?)),
        ("parameterised", &|| parameterised(&store)),
    ];
    for (name, task) in tasks {
        for _ in 0..3 {
            let start = Instant::now();
            println!("{name} {} {}", task()?, start.elapsed().as_secs_f64());
        }
    }
    Ok(())
}

fn credits(store: &Store) -> Outcome<i64> {
    let objects = |subject: NamedOrBlankNodeRef<'_>, predicate| {
        store.quads_for_pattern(Some(subject), Some(predicate), None, None)
    };
    let mut total = 0;
    for student in store.quads_for_pattern(None, Some(rdf::TYPE), Some(STUDENT.into()), None) {
        for taken in objects(student?.subject.as_ref(), TAKES) {
            let Term::NamedNode(course) = taken?.object else { continue };
            for quad in objects(course.as_ref().into(), CREDITS) {
                total += number(&quad?.object);
            }
        }
    }
    Ok(total)
}

fn parameterised(store: &Store) -> Outcome<i64> {
    let query = parse("SELECT ?s ?c ?n WHERE { ?s :takes ?c . ?c :credits ?n }")?;
    let students = store.quads_for_pattern(None, Some(rdf::TYPE), Some(STUDENT.into()), None);
    students
        .map(|student| {
            count(store, query.clone().substitute_variable(Variable::new("s")?, student?.subject))
        })
        .sum()
}

fn parse(query: &str) -> Outcome<PreparedSparqlQuery> {
    Ok(SparqlEvaluator::new().with_prefix("", "http://example.org/")?.parse_query(query)?)
}

fn count(store: &Store, query: PreparedSparqlQuery) -> Outcome<i64> {
    let QueryResults::Solutions(solutions) = query.on_store(store).execute()? else { return Ok(0) };
    Ok(solutions.count() as i64)
}

fn number(term: &Term) -> i64 {
    if let Term::Literal(literal) = term { literal.value().parse().unwrap_or(0) } else { 0 }
}

/// Interned triples sorted by subject, with every number parsed ahead.
struct Arrays {
    starts: Vec<usize>,
    pairs: Vec<[u32; 2]>,
    numbers: Vec<i64>,
    students: Vec<u32>,
    predicates: [u32; 2],
}

impl Arrays {
    fn new(store: &Store) -> Outcome<Self> {
        let (mut ids, mut numbers, mut triples) = (HashMap::new(), Vec::new(), Vec::new());
        let mut intern = |term: Term| {
            *ids.entry(term).or_insert_with_key(|term| {
                numbers.push(number(term));
                numbers.len() as u32 - 1
            })
        };
        for quad in store {
            let quad = quad?;
            triples
                .push([quad.subject.into(), quad.predicate.into(), quad.object].map(&mut intern));
        }
        let [typed, student, takes, credits] =
            [rdf::TYPE, STUDENT, TAKES, CREDITS].map(|iri| intern(iri.into()));
        triples.sort_unstable();
        Ok(Self {
            starts: (0..=numbers.len() as u32)
                .map(|id| triples.partition_point(|it| it[0] < id))
                .collect(),
            pairs: triples.iter().map(|&[_, p, o]| [p, o]).collect(),
            students: triples
                .iter()
                .filter(|it| it[1..] == [typed, student])
                .map(|it| it[0])
                .collect(),
            numbers,
            predicates: [takes, credits],
        })
    }

    fn credits(&self) -> i64 {
        let courses =
            self.students.iter().flat_map(|&student| self.objects(student, self.predicates[0]));
        courses
            .flat_map(|course| self.objects(course, self.predicates[1]))
            .map(|it| self.numbers[it as usize])
            .sum()
    }

    fn objects(&self, subject: u32, predicate: u32) -> impl Iterator<Item = u32> {
        let pairs = &self.pairs[self.starts[subject as usize]..self.starts[subject as usize + 1]];
        pairs.iter().filter(move |pair| pair[0] == predicate).map(|pair| pair[1])
    }
}
