//! The paper's theorem: a program that checks does not get stuck on a graph that conforms.

use super::schema::Schema;
use super::world::World;
use super::{program, trials};
use crate::support::{Batch, Sandbox, run};
use fastrand::Rng;

const PREAMBLE: &str = "prefix : <http://example.org/>\nimport shapes \"shapes.ttl\"\n";
const CANDIDATES: usize = 120;
const GRAPHS: usize = 2;
const COMPILED: u64 = 8;

#[test]
fn accepted_programs_run_and_their_binaries_agree_with_the_evaluator() {
    let runs = trials(16, |seed, rng| {
        let (schema, sandbox) = (Schema::practical(rng), Sandbox::new());
        let program = accepted_program(rng, sandbox.write("shapes.ttl", schema.turtle()));
        sandbox.write("app.lsh", &program);
        let evaluate = |number| {
            let graph = World::conforming(rng, &schema).turtle();
            let outcome = sandbox
                .write(&format!("{number}.ttl"), &graph)
                .lshc(&format!("eval app.lsh --format json --data {number}.ttl"));
            assert_eq!(
                outcome.status,
                0,
                "seed {seed}\n{}\n{graph}\n{program}\n{}",
                schema.turtle(),
                outcome.stderr
            );
            outcome.stdout
        };
        let results: Vec<_> = (0..GRAPHS).map(evaluate).collect();
        (seed, sandbox, results)
    });
    let results = runs
        .iter()
        .flat_map(|(.., results)| results)
        .map(|it| serde_json::from_str::<serde_json::Value>(it).unwrap());
    let with_rows: usize = results
        .map(|it| it.as_object().unwrap().values().filter(|rows| rows.get(0).is_some()).count())
        .sum();
    println!("{with_rows} accepted definitions met data");
    assert!(with_rows >= 10 * runs.len());

    let mut batch = Batch::new("soundness");
    let compiled: Vec<_> = runs.iter().filter(|(seed, ..)| seed % 16 < COMPILED).collect();
    compiled.iter().for_each(|(seed, sandbox, _)| {
        batch.add_program(&format!("seed_{seed}"), sandbox, "app.lsh")
    });
    let binary = batch.build_programs();
    for (seed, sandbox, results) in compiled {
        for (number, expected) in results.iter().enumerate() {
            let mut native = sandbox.command(&binary);
            native
                .env("PROGRAM", format!("seed_{seed}"))
                .args(["--format=json", &format!("--data={number}.ttl")]);
            assert_eq!(run(&mut native).succeeds(), *expected, "seed {seed}");
        }
    }
    batch.lint();
}

/// Many random definitions, less those that the checker rejects.
fn accepted_program(rng: &mut Rng, sandbox: &Sandbox) -> String {
    let mut lines: Vec<_> = (0..CANDIDATES)
        .map(|number| (number, format!("let d{number} = {}\n", program::term(rng))))
        .collect();
    let text = |lines: &[(usize, String)]| {
        PREAMBLE.to_owned() + &lines.iter().map(|it| &*it.1).collect::<String>()
    };
    let checked =
        sandbox.write("app.lsh", text(&lines)).lshc("check app.lsh --message-format short");
    assert!(
        checked.status <= 1 && !checked.stderr.contains("error[E01"),
        "{}{}",
        text(&lines),
        checked.stderr
    );
    let errors: Vec<_> = checked.stderr.lines().filter(|line| line.contains(": error[")).collect();
    let first_line = PREAMBLE.lines().count() + 1;
    lines.retain(|(number, _)| {
        !errors.iter().any(|it| it.starts_with(&format!("app.lsh:{}:", number + first_line)))
    });
    let fields: Vec<_> = lines.iter().map(|(number, _)| format!("d{number} = d{number}")).collect();
    format!("{}let main = {{{}}}\n", text(&lines), fields.join(", "))
}
