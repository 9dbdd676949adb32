/// A section for each code. The tests see that each example gives its code.
const EXPLANATIONS: &str = include_str!("explanations.md");

/// What a code means, or without one a list of them all.
pub fn explain(code: Option<&str>) -> Result<String, String> {
    let mut sections = sections();
    let Some(code) = code else {
        return Ok(sections
            .filter_map(|section| section.lines().next())
            .collect::<Vec<_>>()
            .join("\n"));
    };
    let heading = code
        .parse::<u16>()
        .map_or(format!("{}:", code.to_uppercase()), |number| format!("E{number:04}:"));
    let found = sections.find(|section| section.starts_with(&heading));
    let unknown = || format!("there is no code `{code}`; `lshc explain` lists them");
    found.map(|section| section.trim_end().into()).ok_or_else(unknown)
}

pub(super) fn codes() -> impl Iterator<Item = &'static str> {
    sections().filter_map(|section| Some(section.split_once(':')?.0))
}

fn sections() -> impl Iterator<Item = &'static str> {
    EXPLANATIONS.split("\n## ").skip(1)
}
