use oxigraph::io::{JsonLdProfileSet, RdfFormat, RdfParser};

const JSON_LD: RdfFormat = RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() };

/// The syntax of an input: from its extension if that names one, or else from its first bytes.
pub(super) fn detect(extension: Option<&str>, head: &[u8]) -> RdfFormat {
    match extension.map(str::to_ascii_lowercase).as_deref() {
        Some("ttl") => RdfFormat::Turtle,
        Some("nt") => RdfFormat::NTriples,
        Some("trig") => RdfFormat::TriG,
        Some("nq") => RdfFormat::NQuads,
        Some("jsonld" | "json") => JSON_LD,
        _ => sniff(&String::from_utf8_lossy(head)),
    }
}

fn sniff(head: &str) -> RdfFormat {
    let head = head.trim_start();
    let mut marks = head.chars().filter(|character| !character.is_whitespace());
    match (marks.next(), marks.next()) {
        (Some('{'), Some('"' | '}')) | (Some('['), Some('{')) => JSON_LD,
        (Some('<'), Some('?' | '!')) => RdfFormat::RdfXml,
        // An IRI has no spaces, while a root element needs them to declare its namespaces.
        (Some('<'), _) if head.chars().take_while(|&c| c != '>').any(char::is_whitespace) => {
            RdfFormat::RdfXml
        }
        _ if names_a_graph(head) => RdfFormat::NQuads,
        // TriG includes Turtle and N-Triples.
        _ => RdfFormat::TriG,
    }
}

fn names_a_graph(head: &str) -> bool {
    let quads = RdfParser::from_format(RdfFormat::NQuads).for_slice(head);
    quads.map_while(Result::ok).any(|quad| !quad.graph_name.is_default_graph())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn content_decides_where_the_extension_does_not() {
        for (head, format) in [
            ("@prefix : <a:> .", RdfFormat::TriG),
            ("[ <a:p> 1 ] .", RdfFormat::TriG),
            ("<a:s> <a:p> <a:o> .\n", RdfFormat::TriG),
            ("<a:s> <a:p> <a:o> .\n<a:s> <a:p> <a:o> <a:g> .\n", RdfFormat::NQuads),
            (" { \"@id\": \"a:s\" }", JSON_LD),
            ("[\n{}]", JSON_LD),
            ("<?xml version=\"1.0\"?>", RdfFormat::RdfXml),
            ("<rdf:RDF\n xmlns:rdf=\"a:\">", RdfFormat::RdfXml),
        ] {
            assert_eq!(detect(Some("owl"), head.as_bytes()), format, "{head}");
        }
        assert_eq!(detect(Some("NT"), b""), RdfFormat::NTriples);
    }
}
