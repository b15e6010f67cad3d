import type { AddressInfo } from "node:net";
import { fastify, type FastifyError, type FastifyInstance, type FastifyReply } from "fastify";
import { LabrigError, quote } from "#base";
import type { Bus } from "#bus";
import { counter, type Metric } from "#contract";
import { bindPort, type PortChoice } from "#system";
import { isHealthy, type DeviceReport } from "../health.js";
import type { Authenticator } from "../relay/authenticator.js";
import { addCalls, API } from "./calls.js";
import { addConsole } from "./console-files.js";
import { sendDownload } from "./download.js";
import { failureOf, HTTP_STATUSES } from "./errors.js";
import { checkCaller, SECURITY_HEADERS } from "./guard.js";
import { addLogin, admit, sendLogin } from "./login.js";
import { Sockets } from "./sockets.js";
import { answerStopAll } from "./stop-all.js";
import websocket from "@fastify/websocket";

/** For receiving a request. Its answer takes as long as the device works on it. */
const REQUEST_DEADLINE_MS = 30_000;
const MAX_CONNECTIONS = 1024;
/** Room for the bus's 60 KiB as JSON. */
const MAX_REQUEST_BYTES = 256 * 1024;

/** pip cannot send a token, and the package holds nothing of this lab. */
const PYTHON_ROUTES = ["/python", "/python/:file"];
const STORED_ROUTES = { "download.zip": "sendZip", parts: "partsOf", picture: "sendPicture" } as const;
const OPEN_ROUTES = ["/healthz", "/login", ...PYTHON_ROUTES];

declare module "fastify" {
  interface FastifyRequest {
    /** As this request's sender may use it. */
    bus: Bus;
  }
}

/** Fastify's own refusals, in our form. */
function translate(error: Error & Pick<Partial<FastifyError>, "statusCode">): unknown {
  if (error.statusCode === 413)
    return new LabrigError("out_of_range", `A request can have at most ${MAX_REQUEST_BYTES} bytes.`);
  const isCallers = error.statusCode !== undefined && error.statusCode < 500;
  return isCallers ? new LabrigError("invalid_argument", `The request is malformed: ${error.message}`) : error;
}

export class HttpServer {
  private readonly app: FastifyInstance;
  private readonly sockets: Sockets;
  private readonly failures = new Map<string, number>();

  constructor(
    private readonly bus: Bus,
    authenticator: Authenticator,
    private readonly poll: () => Promise<DeviceReport[]>,
  ) {
    const app = fastify({
      https: authenticator.identity ?? null,
      forceCloseConnections: true,
      requestTimeout: REQUEST_DEADLINE_MS,
      bodyLimit: MAX_REQUEST_BYTES,
      frameworkErrors: (error, _, reply) => void this.fail(error, reply as FastifyReply),
    });
    this.app = app;
    app.server.maxConnections = MAX_CONNECTIONS;
    this.sockets = new Sockets(bus);

    // curl and LabVIEW call JSON a form unless they are told otherwise.
    app.removeAllContentTypeParsers();
    app.addContentTypeParser("*", { parseAs: "string" }, (_, body, done) => done(null, body));
    app.setErrorHandler((error: Error, _, reply) => this.fail(error, reply));
    app.setNotFoundHandler(({ method, url }) => {
      throw new LabrigError("not_found", `There is no ${method} ${quote(url)}. ${API}/openapi.json lists the routes.`);
    });
    void app.register(websocket, {
      options: { maxPayload: MAX_REQUEST_BYTES },
      // A polite close would wait for clients that may never answer.
      preClose: async () => app.websocketServer.clients.forEach((client) => client.terminate()),
    });
    const names = new Set(authenticator.names);
    app.decorateRequest("bus");
    // Every request passes here, WebSockets too. It comes after the plugin's own hook, which closes a refused one.
    app.addHook("onRequest", async (request, reply) => {
      reply.headers({ ...SECURITY_HEADERS, "cache-control": "no-store" });
      checkCaller(request.headers, request.url, names);
      const route = request.routeOptions.url ?? "";
      try {
        if (!OPEN_ROUTES.includes(route)) request.bus = admit(authenticator, request);
      } catch (error) {
        if (route === "/") return sendLogin(reply);
        reply.header("www-authenticate", "Bearer");
        throw error;
      }
    });
    if (authenticator.identity) addLogin(app, authenticator);
    void app.register(async (routes) => this.addRoutes(routes));
  }

  listen(host: string, choice: PortChoice): Promise<number> {
    return bindPort(host, choice, "--http-port", async (port) => {
      await this.app.listen({ host, port });
      return (this.app.server.address() as AddressInfo).port;
    });
  }

  metrics(): Metric[] {
    const failures = [...this.failures].map(([code, count]) =>
      counter("http_failures", "HTTP requests that failed, by error code.", count, { code }),
    );
    return [...failures, ...this.sockets.metrics()];
  }

  close(): Promise<void> {
    return this.app.close();
  }

  private fail(thrown: Error, reply: FastifyReply): FastifyReply {
    const error = failureOf(translate(thrown));
    this.failures.set(error.code, (this.failures.get(error.code) ?? 0) + 1);
    return reply.code(HTTP_STATUSES[error.code]).header("cache-control", "no-store").send({ error });
  }

  /** What is seldom wanted is loaded when it is, which keeps the gateway's start quick and its memory small. */
  private addRoutes(app: FastifyInstance): void {
    const { bus, poll } = this;
    addConsole(app);
    addCalls(app);
    this.sockets.addTo(app);
    app.post(`${API}/stop-all`, (request) => answerStopAll(request.bus));
    app.get(`${API}/download`, { exposeHeadRoute: false }, ({ query }, reply) => sendDownload(bus, query, reply));
    for (const [route, name] of Object.entries(STORED_ROUTES))
      app.get(`${API}/${route}`, { exposeHeadRoute: false }, async ({ query }, reply) =>
        (await import("./stored/routes.js"))[name](bus, query, reply),
      );
    for (const format of ["png", "tiff"] as const)
      app.get(`${API}/frame.${format}`, async ({ query }, reply) =>
        (await import("./images.js")).sendImage(bus, format, query, reply),
      );
    app.get(`${API}/openapi.json`, async (_, reply) =>
      reply.type("application/json").send((await import("./openapi.js")).OPENAPI),
    );
    for (const route of PYTHON_ROUTES)
      app.get(route, async (request, reply) => (await import("./python-package.js")).sendPythonPackage(request, reply));
    app.get("/healthz", async (_, reply) => {
      const reports = await poll();
      const healthy = isHealthy(reports);
      const devices = reports.map(({ kind, name, metrics }) => ({ kind, name, up: metrics !== undefined }));
      return reply
        .code(healthy ? 200 : 503)
        .send({ status: healthy ? "ok" : "degraded", broker: bus.commands.connected, devices });
    });
    app.get("/metrics", async (_, reply) => {
      const [{ registryOf }, reports] = await Promise.all([import("./metrics.js"), poll()]);
      const registry = registryOf(reports, bus.commands.connected);
      return reply.type(registry.contentType).send(await registry.metrics());
    });
  }
}
