import { createHash } from "node:crypto";
import { dirname, extname, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build, type BuildFailure, type Plugin } from "esbuild";
import { LabrigError, messageOf, MiB, withoutSlashComments } from "#base";
import { readTextFile, type Channel } from "#system";

const MAX_SOURCE_BYTES = 16 * MiB;

/** A user's file and the files that it imports, as one module. Packages stay outside it. */
export interface Bundle {
  file: string;
  code: string;
  sourceMap: string;
  /** Tells one version of the code from another. */
  digest: string;
  /** For a file that Node does not run: starts a process that answers as the host of a filter does. */
  startProcess?: () => Channel;
}

/** Points each package at its file, since the bundle runs from no folder. labrig itself needs no installing. */
const packages: Plugin = {
  name: "packages",
  setup(builder) {
    builder.onResolve({ filter: /^[^./\\#]/ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (kind === "entry-point" || pluginData || /^[A-Za-z]:[\\/]/.test(path)) return undefined;
      const isRequired = kind === "require-call";
      if (/^labrig(\/|$)/.test(path)) {
        const url = import.meta.resolve(path);
        return { path: isRequired ? fileURLToPath(url) : url, external: true };
      }
      // With `pluginData`, this call does not come back here.
      const found = await builder.resolve(path, { kind, resolveDir, pluginData: true });
      if (found.errors.length > 0) {
        const text = `The package "${path}" is not installed. Run "npm install --prefix . ${path}" in ${resolveDir}`;
        return { errors: [{ text }] };
      }
      if (found.external) return { path, external: true };
      return { path: isRequired ? found.path : pathToFileURL(found.path).href, external: true };
    });
  },
};

/** Reads sources as editors save them, and notes each in `inputs`. */
function sources(inputs: Set<string>): Plugin {
  return {
    name: "sources",
    setup(builder) {
      builder.onLoad({ filter: /\.([cm]?[jt]s|json)$/ }, async ({ path }) => {
        inputs.add(path);
        return {
          contents: await readTextFile(path, MAX_SOURCE_BYTES, withoutSlashComments),
          loader: extname(path).replace(/^\.[cm]?/, "") as "js" | "ts" | "json",
        };
      });
    },
  };
}

/** `inputs` gets the files that were read, even if bundling fails. */
export async function bundleFile(file: string, inputs = new Set<string>()): Promise<Bundle> {
  const url = JSON.stringify(pathToFileURL(file).href);
  try {
    const { outputFiles } = await build({
      entryPoints: [file],
      absWorkingDir: dirname(file),
      outfile: "bundle.js",
      write: false,
      bundle: true,
      format: "esm",
      platform: "node",
      target: "node20",
      // As Node itself resolves packages.
      conditions: [],
      mainFields: ["main"],
      tsconfigRaw: {},
      sourcemap: "external",
      sourcesContent: false,
      define: { "import.meta.url": url, "import.meta.dirname": JSON.stringify(dirname(file)) },
      banner: { js: `const require = process.getBuiltinModule("node:module").createRequire(${url});` },
      logLevel: "silent",
      plugins: [packages, sources(inputs)],
    });
    const code = outputFiles[1]!.text;
    return {
      file,
      code,
      sourceMap: outputFiles[0]!.text,
      digest: createHash("sha256").update(code).digest("hex").slice(0, 8),
    };
  } catch (error) {
    const [first] = (error as Partial<BuildFailure>).errors ?? [];
    if (first?.detail instanceof LabrigError) throw first.detail;
    const place =
      first?.location && !first.location.file.includes("node_modules")
        ? `${resolve(dirname(file), first.location.file)}, line ${first.location.line}`
        : file;
    throw new LabrigError("invalid_argument", `${place}: ${first?.text ?? messageOf(error)}.`);
  }
}
