//! The report for a terminal.

use super::Severity;
use super::account::{Account, Entry, Group};
use super::places::Place;
use super::text::inert;
use unicode_width::UnicodeWidthStr;

/// Every text that is not ours passes through [`inert`] on its way into this.
struct Screen<'a> {
    account: &'a Account,
    has_color: bool,
    text: String,
    /// The width of the line numbers.
    gutter: usize,
}

const BOLD: &str = "1";
const FRAME: &str = "34";
/// A label that would end beyond this column goes on a line of its own.
const WIDTH: usize = 120;

/// Constraints after so many get no excerpt, and one example.
const IN_FULL: usize = 20;

pub fn pretty(account: &Account, has_color: bool) -> String {
    let mut screen = Screen { account, has_color, text: String::new(), gutter: 0 };
    for (position, group) in account.groups.iter().enumerate() {
        screen.group(group, position >= IN_FULL);
    }
    if let Some(hint) = account.hint {
        screen.text += &format!("help: {hint}\n\n");
    }
    screen.text + &account.summary + "\n"
}

impl Screen<'_> {
    fn group(&mut self, group: &Group, is_brief: bool) {
        let account = self.account;
        let color = match group.severity {
            Severity::Violation => "1;31",
            Severity::Warning => "1;33",
            Severity::Info => "1;36",
        };
        let title = self.painted(BOLD, &format!(": {}", inert(&group.title)));
        self.text +=
            &format!("{}{title} ({})\n", self.painted(color, group.severity.noun()), group.size());

        let [first, others @ ..] = &group.entries[..] else { return };
        let place = account.place(first.place).filter(|_| !is_brief);
        self.gutter = place.map_or(1, |place| place.line.to_string().len());
        match place {
            Some(place) => self.excerpt(place, &first.sentence, color),
            None => self.note(&format!("{}{}", first.sentence, account.cite(&[first.place]))),
        }
        if let Some(message) = &first.message {
            self.note(&format!("message: {message}"));
        }
        for reason in &first.reasons {
            self.note(&format!(
                "{}{}{}",
                "  ".repeat(reason.depth),
                reason.text,
                account.cite(&reason.places)
            ));
        }
        self.note(&account.source(group));
        if !is_brief {
            others.iter().for_each(|other| self.example(other, first));
            if group.others > 0 {
                self.note(&format!("and {} more", group.others));
            }
        }
        self.text.push('\n');
    }

    fn example(&mut self, entry: &Entry, first: &Entry) {
        let mut text = format!("also {}{}", entry.sentence, self.account.cite(&[entry.place]));
        if let Some(message) = entry.message.as_ref().filter(|_| entry.message != first.message) {
            text += &format!(": {message}");
        }
        self.note(&text);
    }

    fn excerpt(&mut self, place: &Place, label: &str, color: &str) {
        let [before, within, after] =
            place.excerpt.each_ref().map(|part| inert(&part.replace('\t', "  ")));
        let label = inert(label);
        let underline =
            " ".repeat(before.width()) + &self.painted(color, &"^".repeat(within.width().max(1)));
        self.row("", "┌─", &format!("{}:{}", inert(&place.to_string()), place.column));
        self.row("", "│", "");
        self.row(&place.line.to_string(), "│", &format!("{before}{within}{after}"));
        if before.width() + within.width() + label.width() <= WIDTH {
            self.row("", "│", &format!("{underline} {}", self.painted(color, &label)));
        } else {
            self.row("", "│", &underline);
            self.row("", "│", &self.painted(color, &label));
        }
        self.row("", "│", "");
    }

    fn note(&mut self, text: &str) {
        self.row("", "=", &inert(text));
    }

    fn row(&mut self, number: &str, frame: &str, content: &str) {
        let margin = self.painted(FRAME, &format!("{number:>0$} {frame}", self.gutter));
        self.text += format!("{margin} {content}").trim_end();
        self.text.push('\n');
    }

    fn painted(&self, color: &str, text: &str) -> String {
        if self.has_color { format!("\x1b[{color}m{text}\x1b[0m") } else { text.into() }
    }
}
