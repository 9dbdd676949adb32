use super::{read, refused};

/// The properties are on line 3, if the declarations take one line.
fn document(declarations: &str, properties: &str) -> String {
    format!(
        "<?xml version='1.0'?><!DOCTYPE rdf:RDF [{declarations}]>
<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='a:' xmlns:e='e:'>
<rdf:Description rdf:about='a:s'>{properties}</rdf:Description></rdf:RDF>"
    )
}

#[track_caller]
fn assert_object(declarations: &str, properties: &str, object: &str) {
    let triples = read("a.rdf", document(declarations, properties)).unwrap();
    assert_eq!(triples, format!("<a:s> <a:p> {object}"));
}

#[test]
fn entities_are_declared_as_xml_says() {
    for declarations in [
        "<!ENTITY e 'x:y'>",
        "<!-- a -> b ] ' --><?note > ?><!ENTITY e \"x:y\">",
        "<!ENTITY e '&b;y'><!ENTITY b 'x:'>",
        "<!ENTITY e 'x:y'><!-- <!ENTITY e 'x:old'> -->",
        "<!ENTITY e 'x:y'><!ENTITY e 'x:second'>",
        "<!ENTITY % e 'x:other'><!ENTITY other '<a>]>'><!ENTITY e 'x&#58;&#38;#x79;'>",
        "<!ENTITY % all \"<!ENTITY e 'x:y'>\"> %all;",
        "<!ELEMENT p (#PCDATA|q)*><!NOTATION n SYSTEM 'a>b'><!ENTITY e 'x:y'>",
    ] {
        assert_object(declarations, "<p rdf:resource='&e;'/>", "<x:y>");
        assert_object(declarations, "<p>&e;</p>", "\"x:y\"");
    }
    assert_object("<!ENTITY a 'a:'>", "<n:p xmlns:n='&a;'>1</n:p>", "\"1\"");
    assert_object("<!ENTITY one '1'><!ENTITY p '<p>&one;&amp;</p>'>", "&p;", "\"1&\"");
}

#[test]
fn declared_attributes_have_their_defaults_and_types() {
    let declarations = "<!ATTLIST p xml:lang (en|fr) 'fr' rdf:nodeID NMTOKEN #IMPLIED>";
    assert_object(declarations, "<p>a</p>", "\"a\"@fr");
    assert_object(declarations, "<p xml:lang=' en '>a</p>", "\"a\"@en");
    assert_object(declarations, "<p rdf:nodeID=' b '/>", "_:b");
}

#[test]
fn entities_reach_neither_other_files_nor_themselves() {
    for (declarations, message) in [
        ("<!ENTITY e SYSTEM 'a.rdf'>", "the entity `e` is external"),
        ("", "the entity `e` is not declared"),
        ("<!ENTITY e '&f;'><!ENTITY f '&e;'>", "XML entities refer to themselves"),
        ("<!ENTITY % p '&#37;p;'>%p;", "XML entities refer to themselves"),
    ] {
        refused("a.rdf", document(declarations, "<p>&e;</p>"), message);
        refused("a.rdf", document(declarations, "<p e:q='&e;'/>"), message);
    }
    refused("a.rdf", document("<!ENTITY e '<p>'>", "&e;</p>"), "`e` ends within an element");
}

#[test]
fn text_is_whole_and_normalised() {
    for (content, text) in [
        ("a <![CDATA[<b>]]> c", "a <b> c"),
        ("a<!-- c -->b<?p i?>c", "abc"),
        (" <![CDATA[x]]> ", " x "),
        ("a\rb\r\nc<![CDATA[\r]]>&#13;", r"a\nb\nc\n\r"),
    ] {
        assert_object("", &format!("<p>{content}</p>"), &format!("\"{text}\""));
    }
    let triples = read("a.rdf", document("", "<p e:q='a\nb\r\nc\td&#10;'/>")).unwrap();
    assert_eq!(triples, "_:n1 <e:q> \"a b c d\\n\"\n<a:s> <a:p> _:n1");
}

#[test]
fn languages_and_bases_have_their_scope() {
    let properties = "<p xml:lang='EN' xml:base='x/' rdf:parseType='Resource'>
        <p xml:lang=''>a</p><p>b</p><p xml:base='y/' rdf:resource='o'/><p resource='o'/></p>";
    let objects = ["\"a\"", "\"b\"@en", "<http://b/x/y/o>", "<http://b/x/o>"];
    let expected = objects.map(|object| format!("\n_:n1 <a:p> {object}")).concat();
    assert_eq!(
        read("a.rdf", document("", properties)).unwrap(),
        format!("<a:s> <a:p> _:n1{expected}")
    );
}

#[test]
fn only_the_attributes_of_rdf_are_syntax() {
    for (attribute, property) in
        [("e:parseType='x'", "<e:parseType> \"x\""), ("rdf:type='a:C'", "<rdf:type> <a:C>")]
    {
        let triples = read("a.rdf", document("", &format!("<p {attribute}/>"))).unwrap();
        assert_eq!(triples, format!("_:n1 {property}\n<a:s> <a:p> _:n1"));
    }
}

#[test]
fn an_xml_literal_is_canonical() {
    for (content, canonical) in [
        ("", ""),
        ("a <b xmlns=''>x</b>", "a <b>x</b>"),
        ("<![CDATA[<'\">]]>&#13;<!--c--><?p  i?>", "&lt;'\"&gt;&#xD;<!--c--><?p i?>"),
        (
            "<b e:z='\"' z='&#9;' a='>' xml:lang='en'><e:c/><d xmlns=''/></b><e:c/>",
            "<b xmlns=\"a:\" xmlns:e=\"e:\" a=\">\" z=\"&#x9;\" e:z=\"&quot;\" xml:lang=\"en\">\
             <e:c></e:c><d xmlns=\"\"></d></b><e:c xmlns:e=\"e:\"></e:c>",
        ),
    ] {
        let object = format!("\"{}\"^^<rdf:XMLLiteral>", canonical.replace('"', "\\\""));
        assert_object("", &format!("<p rdf:parseType='Literal'>{content}</p>"), &object);
    }
}

#[test]
fn what_would_be_lost_is_an_error_with_its_line() {
    for (properties, message) in [
        ("<p rdf:about='a:o'/>", "takes no `rdf:about`"),
        ("<p><C rdf:resource='a:o'/></p>", "`C` is a node here"),
        ("<p><C/><C/></p>", "a second value"),
        ("<p>a<C/></p>", "the text `a`"),
        ("<p rdf:resource='a:o'>a</p>", "the text `a`"),
        ("<p></q>", "</q>"),
        ("<n:p/>", "`n:` is not declared"),
        ("<p rdf:parseType='Triple'/>", "RDF-star"),
        ("<p rdf:annotation='a:r'>1</p>", "RDF-star"),
    ] {
        let error = refused("a.rdf", document("", properties), message);
        assert_eq!(error.syntax_place().unwrap().line(), Some(3), "{error}");
    }
}
