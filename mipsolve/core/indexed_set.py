"""A set of small integers with constant-time insertion, removal and sampling, for kernels."""

from mipsolve.jit import Ints, State, inline, ints


class IndexedSet(State):
    """The members are the first `count` of `member`."""

    count: int
    member: Ints
    place: Ints  # or -1

    def __init__(self, size: int) -> None:
        self.member, self.place = ints(size), ints(size, -1)


@inline
def set_membership(members: IndexedSet, number: int, belongs: bool) -> None:
    place = members.place[number]
    if belongs and place < 0:
        members.member[members.count], members.place[number] = number, members.count
        members.count += 1
    elif place >= 0 and not belongs:
        members.count -= 1
        last = members.member[members.count]
        members.member[place], members.place[last] = last, place
        members.place[number] = -1
