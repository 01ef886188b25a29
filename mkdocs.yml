# `make docs` builds the manual into build/docs. It opens from disk, and asks no server for anything.
site_name: Leidenscope
site_description: Find communities of a chosen size in a network
site_dir: build/docs
exclude_docs: /tools/

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - Guides:
      - The explorer: guides/explorer.md
      - Steer the result: guides/steering.md
      - Brain networks: guides/brains.md
      - Teaching and sharing: guides/teaching.md
      - Python: guides/python.md
      - The command line: guides/command-line.md
  - Reference:
      - Glossary: glossary.md
      - The screen: reference/screen.md
      - Start, rules and editing: reference/editing.md
      - Saved work: reference/saved-work.md
      - Files:
          - File formats: formats.md
          - How edges are read: reference/edges.md
          - How tables are read: reference/tables.md
          - Node tables and references: reference/node-tables.md
          - Rules in a file: reference/rules.md
          - Exports and workspaces: reference/exports.md
      - Atlases and brain pictures: reference/atlases.md
      - The library: library.md
      - API reference: reference/api.md
      - Commands and flags: reference/commands.md
  - Background:
      - The method: method.md
      - Benchmarks: benchmarks.md
      - Beside the paper: paper.md
  - For maintainers:
      - Architecture: architecture.md
      - Working on the manual: writing.md

# Every warning fails the build, and each of these is a warning.
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  logo: images/logo.svg
  favicon: images/logo.svg
  palette:
    primary: blue grey
  features: [content.code.copy, navigation.footer, navigation.sections]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      # The same anchors as on GitHub, so that one link works in both places.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

extra:
  polyfills: [scripts/iframe-worker.js]

hooks:
  - docs/tools/hooks.py

plugins:
  - search
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [core, explorer]
          options:
            extensions: [dataclasses, docs/tools/public_api.py]
            docstring_style: google
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_if_no_docstring: true
            show_root_heading: true
            show_source: false
