import { fileURLToPath } from "node:url";
import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";
import { manual } from "../scripts/manual.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  root: here("."),
  base: "./",
  plugins: [react(), manual()],
  resolve: {
    alias: {
      "#contract/kinds": here("../libs/contract/kinds.ts"),
      "#values/numbers": here("../libs/values/numbers.ts"),
      "#plugin/form": here("../libs/plugin/form.ts"),
      "#decoding": here("../libs/base/decoding.ts"),
    },
  },
  logLevel: "warn",
  build: {
    outDir: here("../dist/console"),
    emptyOutDir: true,
    // The Content-Security-Policy allows no data: URLs.
    assetsInlineLimit: 0,
    license: { fileName: "licenses.md" },
  },
});
