//! `lshc diff` keeps its word: what it calls safe still works under the new shapes.

use super::constraint::{CLASSES, Constraint, PREDICATES, Path, Reach};
use super::schema::{STRATUM, Schema, Shape};
use super::soundness::accepted;
use super::world::World;
use super::{pick, program, trials};
use crate::support::Sandbox;
use fastrand::Rng;

const TERMS: usize = 15;
const PROBES: usize = 40;
const GRAPHS: usize = 300;

/// What `diff` said.
struct Verdict {
    spares_programs: bool,
    spares_data: bool,
    text: String,
}

#[test]
fn programs_that_are_called_safe_still_check() {
    let checked = trials(64, |seed, rng| {
        let [old, new] = versions(rng, Schema::practical);
        let sandbox = Sandbox::new();
        let verdict = verdict(&old, &new, &sandbox);
        if !verdict.spares_programs {
            return None;
        }
        let mut terms: Vec<_> = (0..TERMS).map(|_| program::term(rng)).collect();
        terms.extend((0..PROBES).map(|_| probe(rng)));
        let named = terms.into_iter().enumerate().map(|(at, term)| (format!("d{at}"), term));
        sandbox.write("shapes.ttl", old.turtle()).write("generic.lsh", program::MODULE);
        let program = accepted(&helpers(), named.collect(), &sandbox);
        sandbox.write("app.lsh", &program).write("shapes.ttl", new.turtle());
        let outcome = sandbox.lshc("check app.lsh");
        assert_eq!(outcome.status, 0, "seed {seed}\n{}\n{}", verdict.text, outcome.stderr);
        Some(program.lines().filter(|line| line.starts_with("let d")).count())
    });
    let safe: Vec<usize> = checked.iter().flatten().copied().collect();
    let definitions: usize = safe.iter().sum();
    println!("{} of {} were safe, for {definitions} definitions", safe.len(), checked.len());
    assert!(safe.len() * 6 >= checked.len() && safe.len() * 4 <= checked.len() * 3);
    assert!(definitions >= 15 * safe.len());
}

#[test]
fn data_that_is_called_safe_is_still_admitted() {
    let results = trials(40, |seed, rng| {
        let intricate = |rng: &mut Rng| Schema::intricate(rng).targeted(rng);
        let [old, new] =
            if seed % 4 < 3 { versions(rng, Schema::practical) } else { versions(rng, intricate) };
        let verdict = verdict(&old, &new, &Sandbox::new());
        let mut worlds: Vec<_> = (0..GRAPHS).map(|_| World::random(rng)).collect();
        if verdict.spares_data && seed % 4 == 0 {
            worlds.push(World::conforming(rng, &old));
        }
        let mut admitted = 0;
        for world in worlds.iter().filter(|_| verdict.spares_data) {
            let Some(before) = world.types(&old) else { continue };
            let after = world.types(&new);
            let holds =
                if verdict.spares_programs { after == Some(before) } else { after.is_some() };
            assert!(holds, "seed {seed}\n{}\n{}", verdict.text, world.turtle());
            admitted += 1;
        }
        verdict.spares_data.then_some(admitted)
    });
    let safe: Vec<usize> = results.iter().flatten().copied().collect();
    let graphs: usize = safe.iter().sum();
    println!("{} of {} were safe, for {graphs} graphs", safe.len(), results.len());
    assert!(safe.len() * 4 >= results.len() && safe.len() * 8 <= results.len() * 7);
    assert!(graphs >= 30 * safe.len());
}

/// A schema, and the same after a change.
fn versions(rng: &mut Rng, generate: impl Fn(&mut Rng) -> Schema) -> [Schema; 2] {
    let seed = rng.u64(..);
    let [original, mut changed] = [(); 2].map(|()| generate(&mut Rng::with_seed(seed)));
    let text = original.turtle();
    while changed.turtle() == text {
        let position = rng.usize(..changed.0.len());
        change(&mut changed.0[position], position, rng);
    }
    if rng.bool() { [original, changed] } else { [changed, original] }
}

fn change(shape: &mut Shape, position: usize, rng: &mut Rng) {
    let below = position / STRATUM * STRATUM;
    let reach = Reach { under_negation: below, otherwise: below + STRATUM, is_positive: true };
    let at = rng.usize(..shape.required.len());
    let chosen = shape.required[at].clone();
    let path = Path::Step(pick(rng, &PREDICATES));
    let present = Constraint::AtLeast(1, path.clone(), Constraint::Any.into());
    let single = Constraint::AtMost(1, path, Constraint::Any.into());
    let count = pick(rng, &[present, single]);
    match rng.u8(..10) {
        0..2 => shape.required[at].mutate(rng, reach),
        2 => shape.required[at] = Constraint::Any,
        3 => shape.required.push(count),
        4 => shape.advised = shape.advised.is_none().then_some(count),
        5 => shape.required.extend(shape.advised.take()),
        6 => shape.target = rng.bool().then(|| Constraint::Class(pick(rng, &CLASSES))),
        // The rest keep the meaning.
        7 => shape.required.push(Constraint::Or(vec![chosen, count])),
        8 => shape.required[at] = Constraint::Not(Constraint::Not(chosen.into()).into()),
        _ => {
            let absent = Constraint::Not(count.clone().into());
            let cases = [count, absent].map(|it| Constraint::And(vec![chosen.clone(), it]));
            shape.required[at] = Constraint::Or(cases.into());
        }
    }
}

fn verdict(old: &Schema, new: &Schema, sandbox: &Sandbox) -> Verdict {
    let [old, new] = [old, new].map(Schema::turtle);
    let outcome =
        sandbox.write("old.ttl", &old).write("new.ttl", &new).lshc("diff old.ttl new.ttl");
    // An SDK follows how shapes are written, and no program here is in Rust.
    let places = outcome.stdout.lines().filter(|it| !it.starts_with(' ') && !it.contains("SDK"));
    let breaks = |victim| places.clone().any(|it| it.contains("can break") && it.contains(victim));
    assert_eq!(outcome.status, i32::from(outcome.stdout.contains("can break")), "{outcome:?}");
    Verdict {
        spares_programs: !breaks("programs"),
        spares_data: !breaks("data"),
        text: format!("{old}\n{new}\n{}", outcome.stdout),
    }
}

/// What the terms and the probes use: `T0` refers to `S0`, and so on.
fn helpers() -> String {
    let shapes: String = (0..STRATUM).map(|it| format!("shape T{it} = S{it}\n")).collect();
    format!("import \"generic.lsh\"\n{shapes}")
}

/// A term that depends on the shapes in just one way. A large term is seldom accepted at all.
fn probe(rng: &mut Rng) -> String {
    let [shape, other] = [(); 2].map(|()| pick(rng, &["S0", "S1", "S2", "T0", "T1", "T2"]));
    let [first, second] = [(); 2].map(|()| pick(rng, &PREDICATES));
    let class = pick(rng, &CLASSES);
    let list = format!("length row.x?.{second}");
    let body = match rng.u8(..6) {
        0 => format!("(fun (it: {shape}) -> 0) row.x"),
        1 => format!("if row.x is {shape} then (fun (it: {other}) -> 0) row.x else 0"),
        2 => format!("if row.x is {shape} then 0 else {list}"),
        3 => format!("if row.x is {shape} then {list} else 0"),
        4 => format!("if row.x is {shape} then str row.x.{second} else \"\""),
        _ => list,
    };
    let pattern = pick(rng, &[format!("a {class}"), format!("{first} ?y"), format!("^{first} ?y")]);
    format!("query {{ SELECT ?x WHERE {{ ?x {pattern} }} }} |> map (fun row -> {body})")
}
