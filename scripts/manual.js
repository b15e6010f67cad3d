// Renders README.md and docs/ as the pages that the gateway serves under /manual.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { Marked } from "marked";
import { gfmHeadingId } from "marked-gfm-heading-id";

const ROOT = new URL("../", import.meta.url);
const read = (path) => readFileSync(new URL(path, ROOT));
const list = (folder) => readdirSync(new URL(folder, ROOT)).map((name) => `${folder}/${name}`);

/** The manual is one flat folder. Undefined for a file that is no part of it, such as an example. */
function servedName(path) {
  if (path === "README.md") return "index.html";
  if (/^docs\/[^/]+\.md$/.test(path)) return `${posix.basename(path, ".md")}.html`;
  return path.startsWith("docs/images/") ? posix.basename(path) : undefined;
}

function render(path) {
  const relink = (token) => {
    if (!["link", "image"].includes(token.type) || /^(#|\w+:)/.test(token.href)) return;
    const [target, anchor] = token.href.split("#");
    const name = servedName(posix.join(posix.dirname(path), target));
    token.href = name ? [name, anchor].filter(Boolean).join("#") : "";
  };
  const renderer = {
    link({ href, tokens }) {
      return href ? false : this.parser.parseInline(tokens);
    },
  };
  const body = new Marked(gfmHeadingId(), { walkTokens: relink, renderer }).parse(read(path).toString());
  const title = /<h1.*?>(.*?)<\/h1>/.exec(body)[1].replace(/<.*?>/g, "");
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · labrig manual</title>
<link rel="icon" href="icon.svg">
<link rel="stylesheet" href="manual.css">
<nav><a href="index.html">The manual</a> <a href="../">Back to the console</a></nav>
<main>${body}</main>
</html>
`;
}

/** A Vite plugin. */
export function manual() {
  return {
    name: "manual",
    generateBundle() {
      const emit = (name, source) => this.emitFile({ type: "asset", fileName: `manual/${name}`, source });
      const pages = ["README.md", ...list("docs").filter((path) => path.endsWith(".md"))];
      for (const path of pages) emit(servedName(path), render(path));
      for (const path of list("docs/images")) emit(servedName(path), read(path));
      emit("icon.svg", read("console/icon.svg"));
      emit("manual.css", `${read("console/styles/theme.css")}${read("console/styles/manual.css")}`);
    },
  };
}
