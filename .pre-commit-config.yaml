# The linters of "python packaging/run.py lint", which also installs them and pre-commit in .venv.
# Run "pre-commit install" once, and commit with .venv activated: the hooks take its programs.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --force-exclude
        language: system
        types: [python]
        require_serial: true
      - id: ruff-format
        name: ruff format
        entry: ruff format --force-exclude
        language: system
        types: [python]
        require_serial: true
      # These two read the whole package, because a change can break a file that it does not touch.
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        types_or: [python, toml]
        pass_filenames: false
      - id: import-rules
        name: import rules
        entry: lint-imports
        language: system
        types_or: [python, toml]
        pass_filenames: false
