"""Sentences for the user, and the error that carries one."""


def say(template: str, /, **values: object) -> str:
    """Fill in an English sentence that the report may have to translate.

    The warehouse keeps the English. The report finds the template again by matching, so `template` must be a literal,
    and a test demands its translation. With no values the template comes back as it is.
    """
    return template.format(**values) if values else template


class InputError(Exception):
    """A mistake that the user can mend. It is shown as its message, never as a traceback."""
