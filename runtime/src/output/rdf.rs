use crate::schema::Prefixes;
use oxigraph::io::{RdfFormat, RdfSerializer};
use oxrdf::{Term, Triple};
use std::io::{self, Write};

/// Declares the prefixes that the triples have a use for.
pub(crate) fn write_rdf(
    triples: &[Triple],
    format: RdfFormat,
    prefixes: &Prefixes,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mentions = |triple: &Triple, namespace: &str| {
        let object = match &triple.object {
            Term::NamedNode(iri) => iri.as_str(),
            Term::Literal(literal) => literal.datatype().as_str(),
            Term::BlankNode(_) => "",
        };
        [triple.predicate.as_str(), object].iter().any(|iri| iri.starts_with(namespace))
    };
    let is_used = |(_, namespace): &(&str, &str)| triples.iter().any(|it| mentions(it, namespace));
    let mut writer = serializer(format, prefixes.iter().filter(is_used)).for_writer(out);
    triples.iter().try_for_each(|triple| writer.serialize_triple(triple))?;
    writer.finish().map(drop)
}

pub(crate) fn serializer<'p>(
    format: RdfFormat,
    prefixes: impl Iterator<Item = (&'p str, &'p str)>,
) -> RdfSerializer {
    let mut serializer = RdfSerializer::from_format(format);
    // In JSON-LD a prefix would also rewrite any IRI whose scheme it happens to be.
    for (prefix, namespace) in prefixes.take_while(|_| format == RdfFormat::Turtle) {
        if prefix.chars().all(|c| c.is_ascii_alphanumeric())
            && !prefix.starts_with(char::is_numeric)
        {
            // A namespace that is no IRI is only a lost abbreviation.
            serializer = serializer.clone().with_prefix(prefix, namespace).unwrap_or(serializer);
        }
    }
    serializer
}
