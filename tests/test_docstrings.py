"""Every public function and class says what it is for, and so do their public methods and the events."""

import inspect

import pytest

import mipsolve
from mipsolve import events

PUBLIC = {name: getattr(mipsolve, name) for name in mipsolve.__all__}
PUBLIC |= {
    name: each for name, each in vars(events).items() if inspect.isclass(each) and issubclass(each, events.Event)
}


def has_docstring(thing):
    """A dataclass without one is given its signature, which does not count."""
    return bool(thing.__doc__) and not thing.__doc__.startswith(f"{getattr(thing, '__name__', '')}(")


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_and_its_methods_have_docstrings(name):
    things = {name: PUBLIC[name]}
    for owner in getattr(PUBLIC[name], "__mro__", ()):
        if owner.__module__.startswith("mipsolve"):
            members = {key: each for key, each in vars(owner).items() if not key.startswith("_")}
            kinds = property, classmethod, type(has_docstring)
            things |= {f"{name}.{key}": each for key, each in members.items() if isinstance(each, kinds)}
    assert [key for key, thing in things.items() if not has_docstring(thing)] == []
