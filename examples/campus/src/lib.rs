//! `build.rs` turns `campus.lsh` and the shapes that it imports into the module `campus`.

pub mod campus {
    lshc_runtime::include_generated!("campus");
}

use campus::{Document, Level, Person, Student, owned};
use lshc_runtime::Result;

/// Takes a person, or anything that is proven to be one.
pub fn greeting<'g>(person: impl Into<Person<'g>>) -> String {
    let name: &str = person.into().name();
    format!("Hello, {name}")
}

/// Reads through the SDK, and calls a definition of the program.
pub fn report(graph: &campus::Graph) -> Result<Vec<String>> {
    let mut lines = Vec::new();
    for student in Student::all(graph) {
        let titles: Vec<_> =
            student.takes().map(|course| course.title().best(&["en"]).text).collect();
        let credits = campus::workload(graph, student)?;
        lines.push(format!("{}: {credits} credits in {}", greeting(student), titles.join(" and ")));
    }
    Ok(lines)
}

/// Writes a student and a course. Leave out a required property, and this does not compile.
pub fn enrolment() -> Result<String> {
    let course = owned::Course::builder("http://example.org/types")
        .title(("Types", "en"))
        .credits(5)
        .build();
    let student = owned::Student::builder("http://example.org/cy")
        .name("Cy")
        .level(Level::Master)
        .takes(&course)
        .build();
    Document::new().add(&student)?.add(&course)?.to_turtle()
}
