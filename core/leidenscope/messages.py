"""Notes and error messages: sentences for people that also tell a program what they are about.

A message has a statement, which says what happened, and it may have advice, which says what to do.
The advice is a template, because the library and the page have different names for the same option:

>>> note = Message("Took the mean of 3 subjects.", code="mean-of-subjects",
...                advice="{Option:subject} chooses one of the {count}.", count=3)
>>> print(note)
Took the mean of 3 subjects. The option 'subject' chooses one of the 3.
>>> note.code, note.options, note.values
('mean-of-subjects', ('subject',), {'count': 3})

| placeholder | the library writes |
|---|---|
| `{count}` | the value of that name |
| `{option:sheet}` | the option 'sheet' |
| `{option:source,target}` | the options 'source' and 'target' |
| `{choice:layout=matrix}` | 'matrix' |
| `{leave_out:atlas}` | leave out the option 'atlas' |

A placeholder that starts with a capital letter starts a sentence. The statement is never a template,
so text from a user's file belongs there or in a value, and never in the advice itself.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any, Self

# For each way of going on, a few words and the options that choose it.
Answers = Mapping[str, Mapping[str, Any]]

_PLACEHOLDER = re.compile(r"\{(\w+)(?::([\w,=-]+))?\}")


class Vocabulary:
    """The words in which advice names options. These are the library's, and the page has its own."""

    def advice_for(self, message: "Message") -> str:
        """Return the template of the advice to give with this message."""
        return message.advice

    def option(self, names: Sequence[str]) -> str:
        """Return the words for `{option:...}`, which names one option or several."""
        noun = "option" if len(names) == 1 else "options"
        return f"the {noun} {' and '.join(map(repr, names))}"

    def choice(self, option: str, value: str) -> str:
        """Return the words for `{choice:layout=matrix}`, which names one value of an option."""
        return value if value in ("true", "false", "none") else repr(value)

    def leave_out(self, name: str) -> str:
        """Return the words for `{leave_out:...}`, which advises against giving an option."""
        return f"leave out {self.option([name])}"


class Message(str):
    """A note, or the text of an error. To a user it is an ordinary string.

    Attributes:
        statement: What happened, in whole sentences.
        code: The kind of message, such as "isolated-nodes". Programs decide by this, never by the words.
        advice: The template of what the user can do about it.
        values: The facts that the advice or a program needs.
        answers: The ways of going on that the page can show as buttons.
    """

    statement: str
    code: str
    advice: str
    values: dict[str, Any]
    answers: dict[str, dict[str, Any]]

    def __new__(
        cls, statement: str, /, *, code: str, advice: str = "", answers: Answers | None = None, **values: Any
    ) -> Self:
        message = super().__new__(cls, _render(statement, advice, values, Vocabulary()))
        message.statement, message.code, message.advice, message.values = statement, code, advice, values
        message.answers = {label: dict(options) for label, options in (answers or {}).items()}
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        rebuild = partial(Message, code=self.code, advice=self.advice, answers=self.answers, **self.values)
        return rebuild, (self.statement,)

    @property
    def options(self) -> tuple[str, ...]:
        """The options that can resolve it: those that its advice names, and those that its answers set."""
        names: list[str] = []
        for _, argument in _PLACEHOLDER.findall(self.advice):
            names += filter(None, argument.partition("=")[0].split(","))
        names += [name for options in self.answers.values() for name in options]
        return tuple(dict.fromkeys(names))

    def in_words_of(self, vocabulary: Vocabulary) -> str:
        """Return the text with the options named as that vocabulary names them."""
        return _render(self.statement, vocabulary.advice_for(self), self.values, vocabulary)

    def after(self, opening: str) -> "Message":
        """Return the same message with some text in front, such as the name of a file."""
        return Message(
            opening + self.statement, code=self.code, advice=self.advice, answers=self.answers, **self.values
        )


def combined(messages: Iterable[Message], *, code: str, answers: Answers | None = None) -> Message:
    """Make one message that gives the statements of several, and then the advice of each."""
    parts = list(messages)
    return Message(
        " ".join(part.statement for part in parts if part.statement),
        code=code,
        advice=" ".join(part.advice for part in parts if part.advice),
        answers=answers,
        **{name: value for part in parts for name, value in part.values.items()},
    )


def find_message(messages: Iterable[str], code: str) -> Message | None:
    """Return the first of the messages that has this code, or None."""
    return next((each for each in messages if isinstance(each, Message) and each.code == code), None)


def _render(statement: str, advice: str, values: Mapping[str, Any], vocabulary: Vocabulary) -> str:
    """Return the statement, followed by the advice with its placeholders filled in."""

    # A workspace stores templates, and `str.format` would let one from a stranger reach into objects.
    def fill_in(placeholder: re.Match[str]) -> str:
        name, argument = placeholder[1], placeholder[2] or ""
        match name.lower():
            case "option":
                words = vocabulary.option(argument.split(","))
            case "choice":
                option, _, value = argument.partition("=")
                words = vocabulary.choice(option, value)
            case "leave_out":
                words = vocabulary.leave_out(argument)
            case _:
                return str(values[name])
        return words[0].upper() + words[1:] if name[0].isupper() else words

    return " ".join(filter(None, [statement, _PLACEHOLDER.sub(fill_in, advice)]))
