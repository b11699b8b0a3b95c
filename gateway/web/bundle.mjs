// usage: node bundle.mjs SOURCE_FOLDER
// Writes the page's files into ./page, with the libraries in ./node_modules.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { argv } from "node:process";

import { build } from "esbuild";

const source = argv[2];
const libraries = ["preact", "cm-chessboard", "@sabaki/shudan", "classnames", "uplot"];
const pieces = "node_modules/cm-chessboard/assets/pieces/standard.svg";

const options = {
  outdir: "page",
  nodePaths: [resolve("node_modules")],
  bundle: true,
  minify: true,
  target: "es2022",
  logLevel: "warning",
};
await build({
  ...options,
  entryPoints: { page: join(source, "main.tsx") },
  format: "esm",
  loader: { ".svg": "dataurl", ".png": "dataurl" },
});
// A report is one file that people pass on, so its script carries its style and its licence.
await build({
  ...options,
  entryPoints: [join(source, "report.ts")],
  loader: { ".css": "text" },
  banner: { js: `/* uPlot\n${readFileSync("node_modules/uplot/LICENSE", "utf8")}*/` },
});

for (const name of ["index.html", "icon.svg"]) copyFileSync(join(source, name), join("page", name));
// Its licence is not the page's, so it stays a file of its own, unchanged.
copyFileSync(pieces, "page/pieces.svg");

const notices = libraries.map(
  (name) => `# ${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`,
);
notices.push(`# pieces.svg\n${/<!--(.*?)-->/s.exec(readFileSync(pieces, "utf8"))[1]}`);
writeFileSync("page/licences.txt", notices.join("\n\n"));
