"""How rsvp_wire.py declares an object: as a frozen dataclass with a layout on the wire."""
import dataclasses
import socket
import struct

# A layout has a letter for each field: a for an IPv4 address, A for an IPv6 address, f for a float,
# a digit for a number of so many bytes; and x for a reserved byte.
SIZES = {"a": 4, "A": 16, "f": 4, "x": 1}
FAMILIES = {"a": socket.AF_INET, "A": socket.AF_INET6}


def size_of(layout):
    return sum(SIZES.get(code) or int(code) for code in layout)


def pack(layout, *values):
    values, data = iter(values), b""
    for code in layout:
        data += (b"\0" if code == "x" else struct.pack("!f", next(values)) if code == "f" else
                 socket.inet_pton(FAMILIES[code], next(values)) if code in FAMILIES else
                 next(values).to_bytes(int(code), "big"))
    return data


def unpack(layout, data):
    assert len(data) == size_of(layout), f"{data.hex()} is not {layout}"
    values = []
    for code in layout:
        part, data = data[:size_of(code)], data[size_of(code):]
        if code != "x":
            values.append(struct.unpack("!f", part)[0] if code == "f" else
                          socket.inet_ntop(FAMILIES[code], part) if code in FAMILIES else
                          int.from_bytes(part, "big"))
    return values


def unpack_start(layout, data):
    """The fields, and then the rest."""
    return *unpack(layout, data[:size_of(layout)]), data[size_of(layout):]


def rare(default=0):
    """A field that is given by name, though it lies before others."""
    return dataclasses.field(default=default, kw_only=True)


class Value:
    """Fields by `layout`, and then perhaps one more that holds all the rest."""
    layout = ""
    has_rest = False
    pack_rest = unpack_rest = staticmethod(bytes)

    def body(self):
        values = [getattr(self, field.name) for field in dataclasses.fields(self)]
        return pack(self.layout, *values) + (self.pack_rest(values[-1]) if self.has_rest else b"")

    @classmethod
    def parse(cls, body):
        *values, rest = unpack_start(cls.layout, body)
        assert cls.has_rest or not rest, f"{body.hex()} is too long for {cls.__name__}"
        values += [cls.unpack_rest(rest)] if cls.has_rest else []
        return cls(**{field.name: value for field, value in zip(dataclasses.fields(cls), values)})

    def but(self, **changes):
        return dataclasses.replace(self, **changes)


class Object(Value):
    def __bytes__(self):
        return pack("211", 4 + len(self.body()), self.number, self.c_type) + self.body()


@dataclasses.dataclass(frozen=True)
class Opaque(Object):
    """Any object, such as one of an unknown class, or with a wrong length."""
    number: int
    c_type: int = 1
    data: bytes = bytes(4)

    def body(self):
        return self.data


OBJECTS = {}


def value(layout, has_rest=False, **attributes):
    def decorate(cls):
        for name, given in dict(attributes, layout=layout, has_rest=has_rest).items():
            setattr(cls, name, given)
        return dataclasses.dataclass(frozen=True)(cls)
    return decorate


def wire_object(number, c_type, layout, has_rest=False):
    def decorate(cls):
        OBJECTS[number, c_type] = value(layout, has_rest, number=number, c_type=c_type)(cls)
        return cls
    return decorate


def like(model, name, number, c_type, layout=None):
    """Another object with the same fields. It is no subclass, so that the two are told apart."""
    members = {key: given for key, given in vars(model).items() if not key.startswith("__")}
    fields = [(field.name, field.type, dataclasses.field(default=field.default,
                                                         kw_only=field.kw_only))
              for field in dataclasses.fields(model)]
    members |= {"number": number, "c_type": c_type, "layout": layout or model.layout}
    OBJECTS[number, c_type] = dataclasses.make_dataclass(name, fields, bases=model.__bases__,
                                                         namespace=members, frozen=True)
    return OBJECTS[number, c_type]


def like_for_ipv6(model, c_type):
    return like(model, model.__name__ + "6", model.number, c_type, model.layout.replace("a", "A"))


class ListObject(Object):
    """It ends with a tuple of items of the layout `item`; one with several fields is a tuple."""

    @classmethod
    def pack_rest(cls, items):
        return b"".join(pack(cls.item, *(item if len(cls.item) > 1 else [item])) for item in items)

    @classmethod
    def unpack_rest(cls, data):
        size = size_of(cls.item)
        items = [unpack(cls.item, data[at:at + size]) for at in range(0, len(data), size)]
        return tuple(tuple(item) if len(item) > 1 else item[0] for item in items)
