//! `commits guarded|plain triples|sparql STORE STUDENTS FIRST` enrols students in a store of the
//! benchmark's graph, ten triples to a commit, and prints the median seconds of one.

use lshc_database_tests::university::Shapes;
use lshc_runtime::oxigraph::io::{RdfFormat, RdfParser};
use lshc_runtime::oxigraph::model::{Quad, Triple};
use lshc_runtime::oxigraph::store::Store;
use lshc_runtime::{Change, Database};
use std::env;
use std::error::Error;
use std::time::Instant;

type Outcome<T> = Result<T, Box<dyn Error>>;

const COMMITS: usize = 2000;
const PREFIX: &str = "PREFIX : <http://example.org/>";

fn main() -> Outcome<()> {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let [kind, form, folder, students, first] = &arguments[..] else {
        return Err("wrong usage".into());
    };
    let (sizes, is_sparql) = ((students.parse()?, first.parse()?), form == "sparql");
    if kind == "guarded" {
        let database = Database::<Shapes>::open(folder)?;
        database.read()?;
        time(sizes, |update, quads| {
            let change = if is_sparql {
                Change::new().update(update)?
            } else {
                Change::new().insert_triples(quads.into_iter().map(Triple::from))
            };
            Ok(database.commit(change).map(drop)?)
        })
    } else {
        let store = Store::open(folder)?;
        time(
            sizes,
            |update, quads| {
                if is_sparql { Ok(store.update(update)?) } else { Ok(store.extend(quads)?) }
            },
        )
    }
}

fn time(
    (students, first): (usize, usize),
    commit: impl Fn(&str, Vec<Quad>) -> Outcome<()>,
) -> Outcome<()> {
    let (mut seconds, mut rng) = (Vec::new(), fastrand::Rng::with_seed(first as u64));
    for n in first..first + COMMITS {
        let [one, other] = [(); 2].map(|()| rng.usize(..students / 20));
        let (university, friend) = (rng.usize(..students / 1000), rng.usize(..students));
        let triples = format!(
            r#":new{n} a :Student, :Person ; :name "New student {n}" ; :email "n{n}@example.org" ; :age 20 ;
            :studiesAt :university{university} ; :level :Master ; :takes :course{one}, :course{other} ; :knows :student{friend} ."#
        );
        let update = format!("{PREFIX} INSERT DATA {{ {triples} }}");
        let turtle = format!("{PREFIX} {triples}");
        let quads = RdfParser::from_format(RdfFormat::Turtle)
            .for_slice(&turtle)
            .collect::<Result<_, _>>()?;
        let start = Instant::now();
        commit(&update, quads)?;
        seconds.push(start.elapsed().as_secs_f64());
    }
    seconds.sort_by(f64::total_cmp);
    println!("{}", seconds[COMMITS / 2]);
    Ok(())
}
