"""Python's values to and from protobuf's messages.

The messages are built at run time in a pool of their own. Code from protoc would tie the package to one version of
protobuf, and would clash with the stubs that a user has generated from the same files.
"""

import base64
import dataclasses
import functools
import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from google.protobuf import descriptor_pool, message_factory, struct_pb2

from labrig.client import contract
from labrig.errors import LabrigError

MAX_DEPTH = 32

# Typed loosely, since protobuf's versions differ in what their descriptors have.
_POOL: Any = descriptor_pool.DescriptorPool()
_POOL.AddSerializedFile(struct_pb2.DESCRIPTOR.serialized_pb)
_POOL.AddSerializedFile(base64.b64decode(contract.DESCRIPTOR))


@functools.cache
def message_class(name: str) -> Any:
    descriptor = _POOL.FindMessageTypeByName(f"labrig.v1.{name}")
    factory: Any = message_factory
    if hasattr(factory, "GetMessageClass"):
        return factory.GetMessageClass(descriptor)
    return factory.MessageFactory(_POOL).GetPrototype(descriptor)


def _is_repeated(field: Any) -> bool:
    return bool(field.is_repeated if hasattr(field, "is_repeated") else field.label == field.LABEL_REPEATED)


@functools.cache
def _value_field(field: Any) -> Any:
    """The field that holds a map's values. None if `field` is no map."""
    entry = field.message_type
    return entry.fields_by_name["value"] if entry and entry.GetOptions().map_entry else None


@functools.cache
def _enum_words(enum: Any) -> dict[int, str]:
    prefix = re.sub(r"(?<!^)(?=[A-Z])", "_", enum.name).lower() + "_"
    return {value.number: value.name.lower().removeprefix(prefix) for value in enum.values}


def plain(value: Any) -> Any:
    """Turns NumPy's numbers and arrays, paths, ranges and dataclasses into what JSON has."""
    if isinstance(value, (np.generic, np.ndarray)):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, (tuple, range)):
        return list(value)
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return dataclasses.asdict(value)
    return value


def named_numbers(name: str, given: object, keys: list[str]) -> dict[str, Any] | None:
    """Takes a tuple or a dict, and wants all the keys: a number that was left out would count as 0."""
    value = plain(given)
    if value is None:
        return None
    if isinstance(value, list) and len(value) == len(keys):
        value = dict(zip(keys, value))
    if isinstance(value, Mapping) and all(value.get(key) is not None for key in keys):
        return dict(value)
    raise LabrigError("wrong_type", f"{name} must be ({', '.join(keys)}), not {given!r:.100}.")


def _wrong_type(name: str, value: object, expected: str) -> LabrigError:
    return LabrigError("wrong_type", f"{name} must be {expected}, not {value!r:.100}.")


def _scalar(field: Any, name: str, given: object) -> object:
    value = plain(given)
    if field.enum_type:
        numbers = {word: number for number, word in _enum_words(field.enum_type).items() if number}
        if not isinstance(value, str) or value not in numbers:
            raise LabrigError("invalid_argument", f"{name} must be one of {', '.join(numbers)}, not {given!r:.100}.")
        return numbers[value]
    if field.cpp_type == field.CPPTYPE_BOOL:
        if not isinstance(value, bool):
            raise _wrong_type(name, given, "True or False")
    elif field.cpp_type == field.CPPTYPE_STRING:
        if not isinstance(value, (str, bytes)):
            raise _wrong_type(name, given, "text")
    elif isinstance(value, bool) or not isinstance(value, (int, float)):
        raise _wrong_type(name, given, "a number")
    elif isinstance(value, float) and field.cpp_type not in (field.CPPTYPE_DOUBLE, field.CPPTYPE_FLOAT):
        if not value.is_integer():
            raise _wrong_type(name, given, "a whole number")
        return int(value)
    return value


def _fill_json(target: Any, name: str, given: object, depth: int) -> None:
    value = plain(given)
    if value is None:
        target.null_value = 0
    elif isinstance(value, bool):
        target.bool_value = value
    elif isinstance(value, (int, float)):
        target.number_value = value
    elif isinstance(value, str):
        target.string_value = value
    elif isinstance(value, Mapping):
        _fill(target.struct_value, name, value, depth + 1)
    elif isinstance(value, list):
        target.list_value.SetInParent()
        for item in value:
            _fill(target.list_value.values.add(), name, item, depth + 1)
    else:
        raise _wrong_type(name, given, "a number, text, True or False, a list or a dict")


def _fill(message: Any, name: str, given: object, depth: int) -> None:
    if depth > MAX_DEPTH:
        raise LabrigError("out_of_range", f"{name} is nested more than {MAX_DEPTH} deep.")
    message.SetInParent()
    descriptor = message.DESCRIPTOR
    if descriptor.full_name == "google.protobuf.Value":
        _fill_json(message, name, given, depth)
        return
    fields = plain(given)
    if not isinstance(fields, Mapping) or not all(isinstance(key, str) for key in fields):
        raise _wrong_type(name, given, "a dict whose keys are text")
    for key, value in fields.items():
        if descriptor.full_name == "google.protobuf.Struct":
            _fill_json(message.fields[key], key, value, depth)
        elif key not in descriptor.fields_by_name:
            known = ", ".join(field.name for field in descriptor.fields)
            raise LabrigError("invalid_argument", f"{name} has no {key!r}. Try one of: {known}.")
        elif value is not None:
            try:
                _set_field(message, descriptor.fields_by_name[key], value, depth + 1)
            except (ValueError, TypeError, OverflowError) as error:
                raise LabrigError("out_of_range", f"{key} cannot be {value!r:.100}: {error}") from None


def _set_field(message: Any, field: Any, value: Any, depth: int) -> None:
    target = getattr(message, field.name)
    if value_field := _value_field(field):
        if not isinstance(value, Mapping):
            raise _wrong_type(field.name, value, "a dict")
        for key, item in value.items():
            if value_field.message_type:
                _fill(target[key], key, item, depth)
            else:
                target[key] = _scalar(value_field, key, item)
    elif _is_repeated(field):
        items = plain(value)
        if not isinstance(items, list):
            raise _wrong_type(field.name, value, "a list")
        for item in items:
            if field.message_type:
                _fill(target.add(), field.name, item, depth)
            else:
                target.append(_scalar(field, field.name, item))
    elif field.message_type:
        _fill(target, field.name, value, depth)
    else:
        setattr(message, field.name, _scalar(field, field.name, value))


def to_message(name: str, fields: contract.Fields) -> Any:
    """A field that is None is left out."""
    message = message_class(name)()
    _fill(message, "The request", fields, 0)
    return message


def _item_of(field: Any, value: Any) -> Any:
    if field.message_type:
        return from_message(value)
    return _enum_words(field.enum_type).get(value, "unspecified") if field.enum_type else value


def _field_of(message: Any, field: Any) -> Any:
    value = getattr(message, field.name)
    if value_field := _value_field(field):
        return {key: _item_of(value_field, value[key]) for key in sorted(value)}
    if _is_repeated(field):
        return [_item_of(field, item) for item in value]
    may_be_absent = field.containing_oneof or (field.message_type and not message.DESCRIPTOR.name.endswith("Response"))
    if may_be_absent and not message.HasField(field.name):
        return None
    return _item_of(field, value)


def from_message(message: Any) -> Any:
    """Gives the dataclass of the same name in `contract`."""
    descriptor = message.DESCRIPTOR
    if descriptor.full_name == "google.protobuf.Struct":
        return {key: from_message(message.fields[key]) for key in sorted(message.fields)}
    if descriptor.full_name == "google.protobuf.ListValue":
        return [from_message(item) for item in message.values]
    if descriptor.full_name == "google.protobuf.Value":
        kind = message.WhichOneof("kind")
        return None if kind in (None, "null_value") else _field_of(message, descriptor.fields_by_name[kind])
    return getattr(contract, descriptor.name)(*(_field_of(message, field) for field in descriptor.fields))
