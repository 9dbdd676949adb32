//! The report as one page. All of it is in the markup, so it can be read where scripts are barred.

use super::account::{Account, Entry, Group};
use super::text::inert;
use indexmap::IndexMap;
use std::cmp::Reverse;
use std::io::{self, Write};

/// The numbers of violations, warnings and notes of each shape. A shape's position is its key.
type Counts<'a> = IndexMap<&'a str, [usize; 3]>;

/// A page with no more results than this shows them all at once.
const FEW: usize = 50;

pub fn html(account: &Account, out: &mut dyn Write) -> io::Result<()> {
    let mut counts = Counts::new();
    for group in &account.groups {
        for entry in &group.entries {
            counts.entry(&entry.shape).or_default()[group.severity as usize] += 1;
        }
    }
    counts.sort_by_cached_key(|_, numbers| Reverse(*numbers));
    let is_short = account.groups.iter().map(|group| group.results).sum::<usize>() <= FEW;

    writeln!(out, "{}<style>\n{}</style>", include_str!("head.html"), include_str!("page.css"))?;
    writeln!(out, "<h1>Validation report</h1>\n<p id=summary>{}</p>", escaped(&account.summary))?;
    for doubt in &account.doubts {
        writeln!(out, "<p class=doubt><b>Warning:</b> {}</p>", escaped(&doubt.to_string()))?;
    }
    if let Some(hint) = account.hint {
        writeln!(out, "<p class=doubt><b>Help:</b> {}</p>", escaped(hint))?;
    }
    if account.groups.is_empty() {
        return Ok(());
    }
    write_counts(&counts, out)?;
    write!(out, "{}", include_str!("filter.html"))?;
    for group in &account.groups {
        write_group(account, group, &counts, is_short, out)?;
    }
    writeln!(out, "<script>\n{}</script>", include_str!("page.js"))
}

fn write_counts(counts: &Counts<'_>, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<h2>By shape</h2>\n<div id=shapes><table>")?;
    writeln!(out, "<thead><tr><th>Shape<th>Violations<th>Warnings<th>Notes<tbody>")?;
    for (key, (shape, [violations, warnings, notes])) in counts.iter().enumerate() {
        write!(
            out,
            "<tr><td><button data-shape={key} aria-pressed=false>{}</button>",
            escaped(shape)
        )?;
        writeln!(out, "<td>{violations}<td>{warnings}<td>{notes}")?;
    }
    writeln!(out, "</table></div>")
}

fn write_group(
    account: &Account,
    group: &Group,
    counts: &Counts<'_>,
    is_open: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let severity = group.severity.noun();
    writeln!(out, "<details data-severity={severity}{}>", if is_open { " open" } else { "" })?;
    write!(out, "<summary><span class=severity>{severity}</span> ")?;
    write!(out, "<span class=title>{}</span> ", escaped(&group.title))?;
    writeln!(out, "<span class=count>{}</span></summary>", group.size())?;
    writeln!(out, "<p class=source>{}</p>", escaped(&account.source(group)))?;
    let is_shared =
        |message: &&String| group.entries.iter().all(|it| it.message.as_ref() == Some(message));
    let shared = group.entries.first().and_then(|first| first.message.as_ref()).filter(is_shared);
    if let Some(message) = shared {
        writeln!(out, "<p class=message>{}</p>", escaped(message))?;
    }
    writeln!(out, "<ol>")?;
    for entry in &group.entries {
        write!(out, "<li data-shape={}>", counts.get_index_of(&*entry.shape).unwrap_or_default())?;
        write_entry(account, entry, shared.is_none(), out)?;
    }
    writeln!(out, "</ol>\n<button class=more hidden></button>\n</details>")
}

fn write_entry(
    account: &Account,
    entry: &Entry,
    with_message: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, "<p>{}</p>", escaped(&entry.sentence))?;
    if with_message && let Some(message) = &entry.message {
        write!(out, " <p class=message>{}</p>", escaped(message))?;
    }
    for reason in &entry.reasons {
        let text = escaped(&format!("{}{}", reason.text, account.cite(&reason.places)));
        write!(out, " <p class=reason style=\"--depth: {}\">{text}</p>", reason.depth)?;
    }
    if let Some(place) = account.place(entry.place) {
        let [before, within, after] =
            place.excerpt.each_ref().map(|part| escaped(&part.replace('\t', " ")));
        write!(out, " <p class=place>{} ", escaped(&place.to_string()))?;
        write!(out, "<code>{before}<mark>{within}</mark>{after}</code></p>")?;
    }
    writeln!(out, "</li>")
}

/// For the content of an element. No text of a user's goes into an attribute, a style or a script.
fn escaped(text: &str) -> String {
    inert(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
