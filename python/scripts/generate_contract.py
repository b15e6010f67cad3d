"""Writes src/labrig/client/contract.py from proto/. It needs grpcio-tools. Run it after any change to a proto file."""

import base64
import keyword
import re
import tempfile
import textwrap
from pathlib import Path

from google.protobuf.descriptor_pb2 import (
    DescriptorProto,
    EnumDescriptorProto,
    FieldDescriptorProto,
    FileDescriptorProto,
    FileDescriptorSet,
    ServiceDescriptorProto,
)
from grpc_tools import protoc

ROOT = Path(__file__).resolve().parents[2]
TARGET = ROOT / "python/src/labrig/client/contract.py"
OPTION_FILES = ["labrig/v1/options.proto", "labrig/v1/service_options.proto"]
SCALARS = {
    FieldDescriptorProto.TYPE_BOOL: "bool",
    FieldDescriptorProto.TYPE_BYTES: "bytes",
    FieldDescriptorProto.TYPE_DOUBLE: "float",
    FieldDescriptorProto.TYPE_FLOAT: "float",
    FieldDescriptorProto.TYPE_STRING: "str",
}
HEAD = '''# Generated from proto/ by python/scripts/generate_contract.py. Do not edit.
# fmt: off
"""The contract's messages as dataclasses, and its calls as methods. The comments in proto/ are their reference."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, cast

Fields = Mapping[str, Any]


class Service:
    def __init__(self, call: Callable[[str, Fields], object]) -> None:
        self._call = call
'''


def compile_protos() -> list[FileDescriptorProto]:
    names = sorted(path.relative_to(ROOT / "proto").as_posix() for path in (ROOT / "proto").rglob("*.proto"))
    includes = [f"-I{ROOT / 'proto'}", f"-I{Path(protoc.__file__).with_name('_proto')}"]
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "descriptors")
        if protoc.main(["protoc", *includes, f"--descriptor_set_out={output}", *names]) != 0:
            raise SystemExit("protoc failed.")
        files = FileDescriptorSet.FromString(output.read_bytes()).file
    return [file for file in files if file.name not in OPTION_FILES]


def snake_case(name: str) -> str:
    return re.sub(r"(?<!^)(?=[A-Z])", "_", name).lower()


def python_name(field: FieldDescriptorProto) -> str:
    return f"{field.name}_" if keyword.iskeyword(field.name) else field.name


def item_type(field: FieldDescriptorProto, in_request: bool) -> str:
    name = field.type_name.rpartition(".")[2]
    if not name:
        return SCALARS.get(field.type, "int")
    if field.type_name == ".google.protobuf.Value":
        return "Any"
    if field.type_name == ".google.protobuf.Struct" or name.endswith("Request"):
        return "Fields" if in_request else "dict[str, Any]"
    if in_request and field.type == field.TYPE_MESSAGE:
        return f"{name} | Fields"
    return name


def field_type(message: DescriptorProto, field: FieldDescriptorProto, in_request: bool) -> str:
    for entry in message.nested_type:
        if entry.options.map_entry and field.type_name.endswith(f".{entry.name}"):
            key, value = (item_type(part, in_request) for part in entry.field)
            return f"{'Mapping' if in_request else 'dict'}[{key}, {value}]"
    item = item_type(field, in_request)
    if field.label == field.LABEL_REPEATED:
        return f"{'Sequence' if in_request else 'list'}[{item}]"
    # wire.py gives an empty message for one that a response leaves out, and None anywhere else.
    may_be_absent = field.type == field.TYPE_MESSAGE and not message.name.endswith("Response") and item != "Any"
    if not in_request and (may_be_absent or field.HasField("oneof_index")):
        return f"{item} | None"
    return item


def enum_source(enum: EnumDescriptorProto) -> str:
    words = [value.name.lower().removeprefix(f"{snake_case(enum.name)}_") for value in enum.value]
    quoted = ", ".join(f'"{word}"' for word in words)
    return f"{enum.name} = Literal[{quoted}]\n"


def message_source(message: DescriptorProto) -> str:
    fields = [f"    {python_name(field)}: {field_type(message, field, False)}\n" for field in message.field]
    return f"@dataclass(frozen=True)\nclass {message.name}:\n" + "".join(fields or ["    pass\n"])


def service_source(service: ServiceDescriptorProto, messages: dict[str, DescriptorProto]) -> str:
    methods = []
    for method in service.method:
        if method.server_streaming:
            continue
        request = messages[f"{method.name}Request"]
        fields = [field for field in request.field if field.name not in ("device", "kind")]
        parameters = [f"{python_name(field)}: {field_type(request, field, True)} | None = None" for field in fields]
        signature = ", ".join(["self", "*", *parameters] if parameters else ["self"])
        given = ", ".join(f'"{field.name}": {python_name(field)}' for field in fields)
        methods.append(
            f"    def {snake_case(method.name)}({signature}) -> {method.name}Response:\n"
            f'        return cast({method.name}Response, self._call("{service.name}/{method.name}", {{{given}}}))\n'
        )
    return f"class {service.name}(Service):\n" + "\n".join(methods or ["    pass\n"])


def descriptor_source(messages: list[DescriptorProto], enums: list[EnumDescriptorProto]) -> str:
    merged = FileDescriptorProto(
        name="labrig.proto",
        package="labrig.v1",
        syntax="proto3",
        dependency=["google/protobuf/struct.proto"],
        message_type=messages,
        enum_type=enums,
    )
    lines = textwrap.wrap(base64.b64encode(merged.SerializeToString()).decode(), 120)
    return (
        '# A FileDescriptorProto with all the messages, in Base64.\nDESCRIPTOR = """\n' + "\n".join(lines) + '\n"""\n'
    )


def generate() -> str:
    files = compile_protos()
    messages = {message.name: message for file in files for message in file.message_type}
    enums = [enum for file in files for enum in file.enum_type]
    parts = [
        HEAD,
        "".join(enum_source(enum) for enum in enums),
        *(message_source(message) for name, message in messages.items() if not name.endswith("Request")),
        *(service_source(service, messages) for file in files for service in file.service),
        descriptor_source(list(messages.values()), enums),
    ]
    return "\n\n".join(parts)


if __name__ == "__main__":
    TARGET.write_text(generate(), encoding="utf-8", newline="\n")
