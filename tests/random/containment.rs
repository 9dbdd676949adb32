//! The prover against brute force: no small graph contradicts a "yes", and each "no" has a graph.

use super::schema::{PREFIXES, Schema};
use super::world::{Set, World, short};
use super::{literals, trials};
use crate::support::Sandbox;
use oxigraph::io::{RdfFormat, RdfParser};
use std::sync::LazyLock;

#[test]
fn the_prover_agrees_with_brute_force() {
    static WORLDS: LazyLock<Vec<World>> = LazyLock::new(|| {
        let mut rng = fastrand::Rng::with_seed(0);
        (0..1 << 12)
            .map(World::enumerated)
            .chain((0..4000).map(|_| World::random(&mut rng)))
            .collect()
    });
    let answers = trials(10, |seed, rng| {
        let mut schema = Schema::intricate(rng);
        let mut awkward_worlds = Vec::new();
        if seed % 2 == 1 {
            let literals = literals::any(rng);
            schema = schema.awkward(rng, &literals);
            awkward_worlds.resize_with(1000, || World::random_with(rng, &literals));
        }
        let sandbox = Sandbox::new();
        sandbox.write("shapes.ttl", schema.turtle());
        let worlds = WORLDS.iter().chain(&awkward_worlds);
        let admitted: Vec<_> =
            worlds.filter_map(|world| Some((world, world.types(&schema)?))).collect();
        let questions = (0..6)
            .flat_map(|sub| (0..6).map(move |sup| (sub, sup)))
            .filter(|(sub, sup)| sub != sup);
        let ask = |(sub, sup): (usize, usize)| {
            let outcome = sandbox.lshc(&format!("subtype --shapes shapes.ttl S{sub} S{sup}"));
            let question = format!(
                "seed {seed}: S{sub} S{sup}\n{}{}{}",
                schema.turtle(),
                outcome.stdout,
                outcome.stderr
            );
            let (answer, graph) = outcome.stdout.split_once('\n').expect(&question);
            let witnesses = |types: &[Set]| types[sub] & !types[sup];
            match answer {
                "yes" => {
                    let found = admitted.iter().find(|(_, types)| witnesses(types) != 0);
                    assert!(found.is_none(), "{question}{}", found.unwrap().0.turtle());
                }
                // The judge has a bit for each term, so a larger graph counts as no answer.
                "no" if graph.matches([' ', '\n']).count() > 400 => return "unknown".into(),
                "no" => {
                    let mut world = World::parse(graph);
                    let focus = world.term(&focus(graph));
                    assert!(
                        world
                            .types(&schema)
                            .is_some_and(|types| witnesses(&types) >> focus & 1 == 1),
                        "{question}"
                    );
                }
                _ => assert_eq!(answer, "unknown"),
            }
            answer.to_owned()
        };
        questions.map(ask).collect::<Vec<_>>()
    })
    .concat();
    let [yes, no, unknown] =
        ["yes", "no", "unknown"].map(|it| answers.iter().filter(|&answer| answer == it).count());
    println!("{yes} yes, {no} no, {unknown} unknown");
    assert!(unknown * 20 <= answers.len() && yes * 10 >= answers.len());
}

/// The node that the comment at the start of a counterexample names.
fn focus(graph: &str) -> String {
    let statement = format!("{PREFIXES} :s :p {} .", graph.split(' ').nth(1).unwrap());
    short(
        RdfParser::from_format(RdfFormat::Turtle)
            .for_slice(&statement)
            .next()
            .unwrap()
            .unwrap()
            .object,
    )
}
