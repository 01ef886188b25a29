"""Keep what is not public out of the API reference. Griffe reads the docstrings for mkdocstrings."""

from typing import Any

import griffe

PRIVATE_ATTRIBUTES = {"adjustable", "internals", "message"}
# Users get objects of every other class from a function.
PUBLIC_CONSTRUCTORS = {"Workspace"}
_SECTIONS_OF_NAMES = (griffe.DocstringSectionAttributes, griffe.DocstringSectionParameters)


class PublicOnly(griffe.Extension):
    """Removes private attributes and constructors, and lists each public attribute once."""

    def on_class(self, *, cls: griffe.Class, **_: Any) -> None:
        if cls.name not in cls.package.exports:
            return

        if cls.name not in PUBLIC_CONSTRUCTORS:
            cls.members.pop("__init__", None)
        elif constructor := cls.members.get("__init__"):
            public = [each for each in constructor.parameters if each.name not in PRIVATE_ATTRIBUTES]
            constructor.parameters = griffe.Parameters(*public)

        # The docstring is parsed first, because it takes the types of its attributes from the members.
        for section in cls.docstring.parsed if cls.docstring else ():
            if isinstance(section, _SECTIONS_OF_NAMES):
                section.value = [each for each in section.value if each.name not in PRIVATE_ATTRIBUTES]

        # An attribute without a docstring of its own is described in that of its class.
        for name, member in list(cls.members.items()):
            if name in PRIVATE_ATTRIBUTES or (member.is_attribute and member.docstring is None):
                del cls.members[name]
