// The OpenAPI description, made from the same descriptors that the calls are relayed by.
import {
  ScalarType,
  type DescEnum,
  type DescField,
  type DescFile,
  type DescMessage,
  type DescMethod,
  type DescService,
} from "@bufbuild/protobuf";
import { ErrorSchema, kindsWith, optionsOf, PROTO_SERVICES } from "#contract";
import { VERSION } from "#system";
import { API, callName, serviceName, STREAM_TYPE } from "./calls.js";
import { commentsOf } from "./proto-comments.js";

const FAILURE = { $ref: "#/components/responses/Failure" };
const TEXT = { type: "string" };
const SCALARS: Partial<Record<ScalarType, object>> = {
  [ScalarType.STRING]: TEXT,
  [ScalarType.BOOL]: { type: "boolean" },
  [ScalarType.BYTES]: { type: "string", format: "byte" },
  [ScalarType.DOUBLE]: { type: "number", format: "double", nullable: true },
  [ScalarType.INT32]: { type: "integer", format: "int32" },
};
const UNSIGNED = { type: "integer", format: "int64", minimum: 0 };

const inQuery = (name: string, description?: string, schema: object = TEXT): object => ({
  name,
  in: "query",
  description,
  schema,
});
const responses = (type: string, schema: object, description = "Done."): object => ({
  200: { description, content: { [type]: { schema } } },
  default: FAILURE,
});
const file = (operationId: string, summary: string, type: string, parameters: object[]): object => ({
  get: { operationId, summary, parameters, responses: responses(type, { type: "string", format: "binary" }) },
});

function furtherPaths(): Record<string, object> {
  const image = [
    inQuery("device", "May be left out when the lab has one camera."),
    inQuery("kind", "The default is camera.", { ...TEXT, enum: kindsWith("hasFrames") }),
    inQuery("stream", 'For filters: "filtered" (the default), "standard", or the name of a chain.'),
    inQuery("levels", "The true values (the default), or 8 bits stretched for the eye.", {
      ...TEXT,
      enum: ["raw", "auto"],
    }),
    inQuery("color", "Keep the colour of a colour camera. The default is its luminance.", { type: "boolean" }),
  ];
  const devices = { type: "array", items: { type: "object", properties: { kind: TEXT, name: TEXT } } };
  return {
    [`${API}/frame.png`]: file("frame_png", "The newest frame, as a PNG.", "image/png", image),
    [`${API}/frame.tiff`]: file("frame_tiff", "The newest frame, in its own pixel type.", "image/tiff", image),
    [`${API}/download`]: file("download", "A saved file, from the PC of its device.", "application/octet-stream", [
      inQuery("kind", "The default is camera.", { ...TEXT, enum: ["camera", "scan"] }),
      inQuery("device", "May be left out when the lab has one device of the kind."),
      inQuery("path", "Within the save roots. A relative one is within the data folder."),
    ]),
    [`${API}/download.zip`]: file("download_zip", "A whole scan or OME-Zarr, from all its PCs.", "application/zip", [
      inQuery("kind", "The default is camera.", { ...TEXT, enum: ["camera", "scan"] }),
      inQuery("device", "May be left out when the lab has one device of the kind."),
      inQuery("path", "A scan's table, or an OME-Zarr."),
    ]),
    [`${API}/stop-all`]: {
      post: {
        operationId: "stop_all",
        summary: "Stops every scan and stage, and fails unless all are at rest. Cameras and recordings go on.",
        responses: responses("application/json", { type: "object", properties: { stopped: devices } }),
      },
    },
  };
}

class Describer {
  readonly schemas: Record<string, object> = {};
  private readonly comments = new Map<DescFile, Map<string, string>>();

  comment({ file, name }: DescMessage | DescEnum | DescService, member?: string): string | undefined {
    if (!this.comments.has(file)) this.comments.set(file, commentsOf(file));
    return this.comments.get(file)!.get(member ? `${name}.${member}` : name);
  }

  message(message: DescMessage): object {
    if (message.typeName === "google.protobuf.Value") return { nullable: true };
    if (message.typeName === "google.protobuf.Struct") return { type: "object", additionalProperties: true };
    if (!this.schemas[message.name]) {
      // It is entered before its fields are, since one of them may lead back to it.
      const properties: Record<string, object> = {};
      this.schemas[message.name] = { type: "object", description: this.comment(message), properties };
      for (const field of message.fields) {
        const schema = this.field(field);
        const description = this.comment(message, field.name);
        // Whatever stands beside a $ref is ignored.
        properties[field.localName] = { ...("$ref" in schema ? { allOf: [schema] } : schema), description };
      }
    }
    return { $ref: `#/components/schemas/${message.name}` };
  }

  path(method: DescMethod): object {
    const { parent, name, input, output, methodKind } = method;
    const id = `${serviceName(parent)}_${name}`;
    const shared = {
      tags: [serviceName(parent)],
      description: this.comment(parent, name),
      responses:
        methodKind === "unary"
          ? responses("application/json", this.message(output))
          : responses(STREAM_TYPE, this.message(output), "One message a line."),
    };
    const requestBody = { content: { "application/json": { schema: this.message(input) } } };
    const parameters = input.fields
      .filter((field) => !field.message)
      .map((field) => inQuery(field.localName, this.comment(input, field.name), this.field(field)));
    return {
      post: { operationId: id, ...shared, requestBody },
      get: optionsOf(method).readOnly ? { operationId: `${id}_query`, ...shared, parameters } : undefined,
    };
  }

  private field(field: DescField): object {
    const names = field.enum?.values.map(({ localName }) => localName.toLowerCase());
    const scalar = names ? { ...TEXT, enum: names } : (SCALARS[field.scalar!] ?? UNSIGNED);
    const item = field.message ? this.message(field.message) : scalar;
    if (field.fieldKind === "list") return { type: "array", items: item };
    return field.fieldKind === "map" ? { type: "object", additionalProperties: item } : item;
  }
}

function describeApi(): object {
  const describer = new Describer();
  const calls = PROTO_SERVICES.flatMap(({ methods }) => methods).map((method): [string, object] => [
    `${API}/${callName(method)}`,
    describer.path(method),
  ]);
  const failure = { type: "object", properties: { error: describer.message(ErrorSchema) } };
  return {
    openapi: "3.0.3",
    info: { title: "labrig", version: VERSION, description: "Generated from proto/labrig/v1. See docs/http-api.md." },
    servers: [{ url: "/" }],
    tags: PROTO_SERVICES.map((service) => ({ name: serviceName(service), description: describer.comment(service) })),
    paths: { ...Object.fromEntries(calls), ...furtherPaths() },
    components: {
      schemas: describer.schemas,
      responses: {
        Failure: { description: "Match on error.code.", content: { "application/json": { schema: failure } } },
      },
    },
  };
}

export const OPENAPI = JSON.stringify(describeApi(), null, 2);
