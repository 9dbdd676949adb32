((sparql) @injection.content
  (#set! injection.language "sparql")
  (#set! injection.include-children))
