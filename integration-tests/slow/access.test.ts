import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { request } from "node:https";
import { connect as connectTcp } from "node:net";
import { join } from "node:path";
import { Client, credentials, Metadata, status } from "@grpc/grpc-js";
import { connect as connectNats } from "nats";
import { beforeAll, expect, test } from "vitest";
import WebSocket from "ws";
import { connect } from "#client";
import { encode, StageService } from "#contract";
import { CLI, defer, FREE_PORTS, launch, occupyPort, run, smallCamera, tempDir, testWith, until } from "#testing";

/** A PC: a folder, and a user of its own. */
function pc() {
  const folder = tempDir();
  const options = { cwd: folder, env: { LABRIG_CACHE: join(folder, "cache") } };
  const cli = (...words: string[]) => run(process.execPath, [CLI, ...words], options);
  const json = async (...words: string[]) => JSON.parse((await cli(...words, "--json")).stdout);
  const file = (name: string) => join(folder, name);
  return {
    cli,
    json,
    file,
    async join(code: string, ...flags: string[]) {
      // As a mail would have it.
      writeFileSync(file("code.txt"), `Here it is:\r\n> ${code.replace(/.{70}/g, "$&\r\n> ")}\r\nGrüße`, "latin1");
      return json("join", "code.txt", ...flags);
    },
    async up(config: string, host: string, ...flags: string[]) {
      writeFileSync(file("lab.toml"), config);
      const args = ["up", "--json", "--config", "lab.toml", "--data", folder, "--host", host, ...FREE_PORTS, ...flags];
      const up = launch(process.execPath, [CLI, ...args], options);
      await until(() => up.output.stdout || up.child.exitCode !== null, "the lab to start", 60_000);
      return { ...up, ready: up.output.stdout && JSON.parse(up.output.stdout) };
    },
  };
}

async function freePort() {
  const { port, release } = await occupyPort();
  await release();
  // A cluster also takes the port 2000 higher.
  return port > 63_000 ? freePort() : port;
}

const STAGE = '[stages.xy]\ndriver = "simulated"';
let first: ReturnType<typeof pc>;
let lab: Awaited<ReturnType<typeof first.up>>;
let code: string;
let ca: string;
const tokens = { operator: "", view: "" };

beforeAll(async () => {
  first = pc();
  ({ code } = await first.json("init", "--address", `127.0.0.1:${await freePort()}`));
  lab = await first.up(`${smallCamera()}${STAGE}`, "127.0.0.1", "--only", "camera,stage,gateway");
  ca = readFileSync(first.file("lab-ca.pem"), "utf8");
  for (const role of ["operator", "view"] as const) tokens[role] = (await first.json("token", role)).token;
});

async function https(path: string, { token = "", method = "GET", body = "", headers = {} } = {}) {
  const sent = request(`https://127.0.0.1:${lab.ready.http}${path}`, {
    ca,
    method,
    headers: { ...headers, ...(token && { authorization: `Bearer ${token}` }) },
  });
  const [response] = await once(sent.end(body), "response");
  return {
    status: response.statusCode,
    headers: response.headers,
    text: Buffer.concat(await response.toArray()).toString(),
  };
}

const position = async () => (await first.json("stage", "status")).axes[0].position;

test("a second PC joins with the code, its devices appear by name, and a name that is taken is refused", async () => {
  const second = pc();
  expect((await second.cli("join", code)).stderr).toMatch("arguments are not");
  writeFileSync(second.file("cut.txt"), code.slice(0, -30));
  expect((await second.cli("join", "cut.txt")).stderr).toMatch("damaged or cut short");
  expect(await second.join(code)).toMatchObject({ role: "lab", files: ["lab.toml", "lab.credentials", "lab-ca.pem"] });
  expect((await second.cli("join", "code.txt")).stderr).toMatch("already exists");
  expect((await (await second.up(STAGE, "127.0.0.1", "--only", "stage")).ended).stderr).toMatch(
    'The stage "xy" is already running',
  );

  await second.up(smallCamera().replace("sim]", "side]"), "127.0.0.1", "--only", "camera,gateway");
  const { devices } = await second.json("status");
  expect(devices.map(({ kind, name }) => (kind === "gateway" ? kind : name))).toEqual([
    "side",
    "sim",
    "gateway",
    "gateway",
    "xy",
  ]);
  await first.cli("camera", "start", "--camera", "side");
  expect((await https("/api/v1/frame.png?device=side", { token: tokens.view })).status).toBe(200);
});

test("over HTTP and WebSockets nothing is open without a token, and a view token changes nothing", async () => {
  const move = { method: "POST", body: '{"targets": {"x": 7}}', headers: { "labrig-caller": "MATLAB" } };
  for (const path of [
    "/metrics",
    "/api/v1/stage/GetStage",
    "/api/v1/frame.png",
    "/api/v1/download?path=lab.toml",
    "/api/v1/download.zip?path=a.csv",
    "/api/v1/picture",
    "/nowhere",
  ]) {
    expect((await https(path)).status, path).toBe(401);
    expect((await https(path, { token: `${tokens.view}x` })).status, path).toBe(401);
  }
  expect((await https("/healthz")).status).toBe(200);
  expect((await https("/")).text).toEqual(expect.stringContaining("Log in"));
  await expect(fetch(`http://127.0.0.1:${lab.ready.http}/healthz`)).rejects.toThrow();
  for (const path of ["/api/v1/stage/Move", "/api/v1/stop-all"])
    expect((await https(path, { ...move, token: tokens.view })).status).toBe(403);
  expect(await position()).toBe(0);
  expect((await https("/api/v1/stage/Move", { ...move, token: tokens.operator })).status).toBe(200);
  await until(
    () =>
      readFileSync(first.file(".labrig/commands/stage-service.jsonl"), "utf8").includes(
        '"MATLAB (an HTTP client at 127.0.0.1)"',
      ),
    "the log",
  );

  expect((await https("/login", { method: "POST", body: "token=wrong" })).status).toBe(401);
  const [cookie] = (await https("/login", { method: "POST", body: `token=${tokens.view}` })).headers["set-cookie"];
  expect(cookie).toMatch(/Secure; HttpOnly; SameSite=Strict/);
  const socketWith = (headers: Record<string, string>) =>
    new WebSocket(`wss://127.0.0.1:${lab.ready.http}/api/v1/sockets/lab`, { ca, headers });
  expect((await once(socketWith({}), "error"))[0].message).toMatch("401");
  const socket = socketWith({ cookie: cookie.split(";")[0] });
  defer(() => socket.terminate());
  const heard: string[] = [];
  await once(
    socket.on("message", (data) => heard.push(String(data))),
    "open",
  );
  socket.send('{"id": 1, "call": "stage/Move", "request": {"targets": {"x": 8}}}');
  expect(await until(() => heard.find((text) => text.includes('"id":1')), "the answer")).toMatch("view-only");
});

test("over gRPC too, and a lease holds there by its id", async () => {
  const client = new Client(`localhost:${lab.ready.grpc}`, credentials.createSsl(Buffer.from(ca)));
  defer(() => client.close());
  const move = (headers: Record<string, string>) => {
    const metadata = new Metadata();
    for (const [name, value] of Object.entries(headers)) metadata.set(name, value);
    const body = Buffer.from(encode(StageService.method.move.input, { targets: { x: 7 } }));
    return new Promise((resolve) =>
      client.makeUnaryRequest(
        "/labrig.v1.StageService/Move",
        () => body,
        String,
        {},
        metadata,
        (error) => resolve(error?.code ?? status.OK),
      ),
    );
  };
  const operator = { authorization: `Bearer ${tokens.operator}` };
  expect(await move({})).toEqual(status.UNAUTHENTICATED);
  expect(await move({ authorization: `Bearer ${tokens.view}` })).toEqual(status.PERMISSION_DENIED);
  expect(await move(operator)).toEqual(status.OK);
  const sdk = await connect({ credentials: first.file("lab.credentials") });
  defer(() => sdk.close());
  const hold = await (await sdk.stage()).hold();
  expect(await move(operator)).toEqual(status.FAILED_PRECONDITION);
  expect(await move({ ...operator, "labrig-lease": hold.id })).toEqual(status.OK);
  await hold.release();
});

test("the broker lets in no stranger, and keeps a viewer from driving even by a trick", async () => {
  const viewer = pc();
  expect((await viewer.cli("status", "--broker", lab.ready.broker)).stderr).toMatch("needs credentials");
  await viewer.join((await first.json("invite", "view")).code);
  expect((await viewer.cli("status")).code).toBe(0);
  expect((await viewer.cli("stage", "move", "x", "9")).stderr).toMatch("view-only");
  expect((await viewer.cli("token", "operator")).stderr).toMatch('joined as "view"');

  const servers = lab.ready.broker;
  await expect(connectNats({ servers, tls: { ca } })).rejects.toThrow(/authorization/i);
  const nats = await connectNats({ servers, tls: { ca }, user: "view", pass: tokens.view });
  defer(() => nats.close());
  nats.publish("labrig.camera.sim.StartAcquisition", "", { reply: "_INBOX.a" });
  // An empty answer is a valid empty request.
  nats.publish("labrig.stage.xy.ListPresets", "", { reply: "labrig.camera.sim.StartAcquisition" });
  nats.publish("$SRV.PING.labrig", "", { reply: "labrig.camera.sim.StartAcquisition" });
  await nats.request("labrig.stage.xy.GetStage");
  expect((await first.json("camera", "status", "--camera", "sim")).acquiring).toBe(false);
  expect((await https("/metrics", { token: tokens.view })).text).not.toMatch(/call="StartAcquisition".*device="sim"/);
});

testWith("linux")("secrets are in files that only their owner reads, and nowhere else", async () => {
  await first.cli("record", "run.tiff", "--frames", "2", "--camera", "sim");
  const own = JSON.parse(readFileSync(first.file("lab.credentials"), "utf8"));
  const secrets = [own.token, own.ca_key.split("\n")[1], ...Object.values(tokens), "PRIVATE KEY"];
  const holdsSecret = (text: string) => secrets.some((secret) => text.includes(secret));
  const files = readdirSync(first.file("."), { recursive: true, encoding: "utf8" }).filter((name) =>
    statSync(first.file(name)).isFile(),
  );
  const secretFiles = files.filter((name) => holdsSecret(readFileSync(first.file(name), "latin1")));
  expect(secretFiles.sort().map((name) => [name, statSync(first.file(name)).mode & 0o777])).toEqual(
    [".labrig/broker/key.pem", ".labrig/broker/nats.conf", "lab.credentials"].map((name) => [name, 0o600]),
  );
  const commandLines = Object.values(lab.ready.pids).map((pid) => readFileSync(`/proc/${pid}/cmdline`, "utf8"));
  const metrics = (await https("/metrics", { token: tokens.view })).text;
  expect([lab.output.stdout, lab.output.stderr, metrics, ...commandLines].filter(holdsSecret)).toEqual([]);
  // They lie in the data folder here.
  for (const path of ["lab.credentials", "lab.toml", ".labrig/broker/key.pem"])
    expect(
      (await https(`/api/v1/download?kind=camera&device=sim&path=${path}`, { token: tokens.operator })).status,
    ).toBe(403);

  chmodSync(first.file("lab.credentials"), 0o644);
  expect((await first.cli("status")).stderr).toMatch("chmod 600");
  chmodSync(first.file("lab.credentials"), 0o600);
});

testWith("network")("without credentials the network is refused", async () => {
  const folder = tempDir();
  for (const flags of [
    ["--host", "0.0.0.0"],
    ["--broker", "nats://10.9.0.1"],
  ])
    expect(
      await run("unshare", ["-rn", process.execPath, CLI, "up", "--data", join(folder, "data"), ...flags]),
    ).toMatchObject({ code: 1, stderr: expect.stringContaining("--insecure") });
  expect(existsSync(join(folder, "data"))).toBe(false);
});

test("a web page cannot use the cam-control port", async () => {
  const body = '{"parameters": {"name": "cam/param/set", "args": {"exposure": 0.5}}}';
  const page = connectTcp(lab.ready.tcp, "127.0.0.1").resume();
  await once(page.end(`POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: ${body.length}\r\n\r\n${body}`), "close");
  const exposureS = async () => (await first.json("camera", "status", "--camera", "sim")).exposureS;
  expect(await exposureS()).toBe(0.1);
  await once(connectTcp(lab.ready.tcp, "127.0.0.1").resume().end(body), "close");
  expect(await exposureS()).toBe(0.5);
});

testWith("network")(
  "beyond loopback the cam-control port is closed, and then open to its allow-list alone",
  async () => {
    const script = `
    import { spawn } from "node:child_process"; import { once } from "node:events"; import { connect } from "node:net";
    const ask = (port, localAddress) => new Promise((resolve) => connect({ port, host: "10.9.0.1", localAddress })
      .on("data", (data) => resolve(String(data))).on("error", ({ code }) => resolve(code)).end('{"protocol": "1.0"}'));
    for (const flags of [[], ["--tcp-allow", "10.9.0.2"]]) {
      const up = spawn(process.execPath, [${JSON.stringify(CLI)}, "up", "--json", "--insecure", "--host", "0.0.0.0", "--data", ".", "--only", "gateway", ...flags]);
      const { tcp } = JSON.parse((await once(up.stdout, "data"))[0]);
      console.log(await ask(tcp, "10.9.0.2"), "|", await ask(tcp, "10.9.0.3"));
      up.kill(); await once(up, "exit");
    }`;
    const setUp = 'ip link set lo up && for n in 1 2 3; do ip address add 10.9.0.$n dev lo; done && exec "$@"';
    const folder = tempDir();
    const { stdout } = await run(
      "unshare",
      ["-rn", "sh", "-c", setUp, "sh", process.execPath, "--input-type=module", "-e", script],
      { cwd: folder, env: { LABRIG_CACHE: folder } },
    );
    expect(stdout.trim().split("\n")).toEqual([
      "ECONNREFUSED | ECONNREFUSED",
      expect.stringMatching(/^\{"protocol": "1.0"\} \| .*10.9.0.3 may not use/),
    ]);
  },
);

testWith("linux")("a cluster of three carries on when the broker that everybody uses is lost for good", async () => {
  const pcs = [pc(), pc(), pc()];
  const port = await freePort();
  const hosts = ["127.0.0.2", "127.0.0.3", "127.0.0.4"];
  const nodes = hosts.map((host) => `${host}:${port}`);
  const made = await pcs[0]!.json("init", "--cluster", nodes.join(), "--address", nodes[0]!);
  await Promise.all([1, 2].map((at) => pcs[at]!.join(made.code, "--address", nodes[at]!)));
  const [one] = await Promise.all(
    pcs.map((each, at) =>
      each.up(`${smallCamera()}${STAGE}`, hosts[at]!, "--only", ["camera", "stage", "broker"][at]!),
    ),
  );
  const sdk = await connect({ credentials: pcs[0]!.file("lab.credentials") });
  defer(() => sdk.close());
  const [camera, stage] = await until(() => Promise.all([sdk.camera(), sdk.stage()]), "the brokers to find each other");
  await camera.configure({ exposureS: 0.01 });
  const frames = await camera.frames();
  await camera.start();
  const indices: number[] = [];
  // Its launcher is held, so that it cannot start the broker again.
  defer(() => one!.child.kill("SIGCONT"));
  for await (const { index } of frames) {
    if (indices.push(index) === 200) break;
    if (index === 20) execFileSync("sh", ["-c", `kill -STOP ${one!.child.pid}; kill -KILL ${one!.ready.pids.broker}`]);
  }
  expect(indices).toEqual([...indices.keys()]);
  expect((await stage.move({ x: 5 })).axes[0]!.position).toBe(5);
});

testWith("posix")("of two devices that came to have one name, the later gives way", async () => {
  const { pids } = lab.ready;
  const other = pc();
  await other.join(code);
  process.kill(pids.stage, "SIGSTOP");
  const rival = await other
    .up(STAGE, "127.0.0.1", "--only", "stage")
    .finally(() => process.kill(pids.stage, "SIGCONT"));
  await until(() => /"xy" is already running[^]*cannot start/.test(rival.output.stderr), "the later one to give way");
  expect((await first.json("status")).devices.filter(({ kind }) => kind === "stage")).toMatchObject([
    { pid: pids.stage },
  ]);
});
