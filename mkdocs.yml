# The manual as a site: `mkdocs serve` shows it. The navigation follows docs/index.md, through docs/navigation.py.
site_name: eostab
site_description: Equation-of-state tables for fully ionised plasma
# Links name files, so the built site can also be read from a folder. Search needs a server.
use_directory_urls: false
hooks: [docs/navigation.py]
exclude_docs: |
  navigation.py
  __pycache__/
watch: [eostab]

validation:
  absolute_links: warn
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn

theme:
  name: material
  font: false # the reader's own fonts, and no request to another site
  features: [content.code.copy, navigation.footer, navigation.sections, navigation.tabs]
  palette: {primary: blue grey}

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - sane_lists
  - toc:
      permalink: true
      toc_depth: 4

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: {warn_missing_types: false}
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            separate_signature: true
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_symbol_type_heading: true
