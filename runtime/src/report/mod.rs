//! Validation reports.

mod rdf;

pub(crate) use rdf::{WrittenPath, written_path};

use crate::output::{Output, escape_controls};
use crate::schema::{Prefixes, SH, Standard, is_tolerated};
use oxigraph::io::RdfFormat;
use oxrdf::{Literal, NamedNode, Term, Triple};
use std::fmt;
use std::io::{self, Write};

/// A SHACL validation report. It displays as text, a result to a line.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub(crate) findings: Vec<Finding>,
    pub(crate) prefixes: Prefixes,
}

/// One result in a [`Report`].
#[derive(Clone, Debug)]
pub struct Finding {
    pub(crate) focus: Term,
    /// For people, and for RDF.
    pub(crate) path: Option<(String, WrittenPath)>,
    pub(crate) value: Option<Term>,
    pub(crate) shape: Term,
    pub(crate) component: NamedNode,
    /// The component, if it is one of SHACL's own.
    pub(crate) standard: Option<Standard>,
    pub(crate) source: Option<Term>,
    pub(crate) severity: NamedNode,
    pub(crate) messages: Vec<Literal>,
    pub(crate) constraint: String,
    /// The shape whose target led here.
    pub(crate) shape_name: Option<String>,
}

/// How `lshc validate` prints.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum ReportFormat {
    /// A result to a line
    Text,
    /// The standard report graph, in Turtle
    Turtle,
    /// The standard report graph, in N-Triples
    Ntriples,
    /// An object with `conforms` and `results`
    Json,
}

const EXCERPT_RESULTS: usize = 20;

impl Report {
    /// `sh:conforms`: whether there is no result of any severity.
    pub fn conforms(&self) -> bool {
        self.findings.is_empty()
    }

    /// Whether every result is an `sh:Warning` or an `sh:Info`, so that programs may run.
    pub fn admits(&self) -> bool {
        self.findings.iter().all(|finding| is_tolerated(&finding.severity))
    }

    /// The results, in the same order on every run over the same files.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The report as the standard defines it.
    pub fn to_triples(&self) -> Vec<Triple> {
        rdf::triples(self)
    }

    #[doc(hidden)]
    pub fn write(&self, format: ReportFormat, out: &mut dyn Write) -> io::Result<()> {
        match format {
            ReportFormat::Text => writeln!(out, "{self}"),
            ReportFormat::Turtle => rdf::write(self, RdfFormat::Turtle, out),
            ReportFormat::Ntriples => rdf::write(self, RdfFormat::NTriples, out),
            ReportFormat::Json => {
                let results = self.findings.iter().map(Finding::to_output).collect();
                let fields = [
                    ("conforms", Output::Bool(self.conforms())),
                    ("results", Output::List(results)),
                ];
                Output::record(fields).write_json(out)
            }
        }
    }

    /// The first results that refuse the graph, or else the first that do not.
    pub(crate) fn excerpt(&self, where_the_rest_are: &str) -> String {
        let admits = self.admits();
        let relevant = self.findings.iter().filter(|it| is_tolerated(&it.severity) == admits);
        let mut lines: Vec<_> =
            relevant.take(EXCERPT_RESULTS).map(|it| format!("  {}", self.line(it))).collect();
        let omitted = self.findings.len() - lines.len();
        if omitted > 0 {
            lines.push(format!("  and {omitted} more{where_the_rest_are}"));
        }
        lines.join("\n")
    }

    fn line(&self, finding: &Finding) -> String {
        let severity = match finding.severity.as_str().strip_prefix(SH) {
            Some(standard) => standard.to_lowercase(),
            None => self.prefixes.term(&finding.severity),
        };
        let mut line = format!("{severity}: node {}", self.prefixes.term(&finding.focus));
        if let Some((path, _)) = &finding.path {
            line += &format!(", path {path}");
        }
        if let Some(value) = finding.value.as_ref().filter(|&value| *value != finding.focus) {
            line += &format!(", value {}", self.prefixes.term(value));
        }
        let component = match finding.standard {
            Some(standard) => format!("sh:{}", standard.parameter().name()),
            None => self.prefixes.term(&finding.component),
        };
        line += &format!(": expected {} ({component}", finding.constraint);
        if let Some(shape) = &finding.shape_name {
            line += &format!(" in {shape}");
        }
        line.push(')');
        let is_english =
            |message: &&Literal| message.language().is_none_or(|tag| tag.starts_with("en"));
        if let Some(message) = finding.messages.iter().find(is_english).or(finding.messages.first())
        {
            line += &format!(": {}", message.value());
        }
        escape_controls(&line)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for finding in &self.findings {
            writeln!(f, "{}", self.line(finding))?;
        }
        match self.findings.len() {
            0 => f.write_str("The data conforms."),
            1 => f.write_str("The data does not conform: 1 result."),
            count => write!(f, "The data does not conform: {count} results."),
        }
    }
}

impl Finding {
    /// `sh:focusNode`.
    pub fn focus(&self) -> &Term {
        &self.focus
    }

    /// `sh:resultPath`, in SPARQL's notation with the shapes' prefixes.
    pub fn path(&self) -> Option<&str> {
        self.path.as_ref().map(|(text, _)| text.as_str())
    }

    /// `sh:value`.
    pub fn value(&self) -> Option<&Term> {
        self.value.as_ref()
    }

    /// `sh:sourceShape`: the shape that has the constraint. A property shape is often a blank node.
    pub fn shape(&self) -> &Term {
        &self.shape
    }

    /// `sh:sourceConstraintComponent`.
    pub fn component(&self) -> &NamedNode {
        &self.component
    }

    /// `sh:resultSeverity`.
    pub fn severity(&self) -> &NamedNode {
        &self.severity
    }

    /// `sh:resultMessage`: what the shapes say of such a result, in each language that they have.
    pub fn messages(&self) -> &[Literal] {
        &self.messages
    }

    fn to_output(&self) -> Output {
        let text = |text: &str| Output::Text(text.into());
        let messages = self.messages.iter().map(|message| Output::Node(message.clone().into()));
        Output::record([
            ("focusNode", Output::Node(self.focus.clone())),
            ("resultPath", self.path().map_or(Output::Null, text)),
            ("value", self.value.clone().map_or(Output::Null, Output::Node)),
            ("resultSeverity", Output::Node(self.severity.clone().into())),
            ("sourceConstraintComponent", Output::Node(self.component.clone().into())),
            ("sourceShape", Output::Node(self.shape.clone())),
            ("resultMessage", Output::List(messages.collect())),
            ("expected", text(&self.constraint)),
        ])
    }
}
