// Turns what Trunk staged into the hosted site and the single file.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { gzipAsync } from "@gfx/zopfli";
import { buildSync, transformSync } from "esbuild";

const staging = process.env.TRUNK_STAGING_DIR ?? "dist/.stage";

/** @type {(...paths: string[]) => string} */
const text = (...paths) => paths.map((path) => readFileSync(path, "utf8")).join("\n");
/** @type {(content: string | Buffer) => string} */
const integrity = (content) => `sha256-${createHash("sha256").update(content).digest("base64")}`;
/** @type {(loader: "js" | "css", paths: string[]) => string} */
const minified = (loader, paths) =>
  transformSync(text(...paths), { loader, minify: true, target: "es2022", charset: "utf8" }).code;
/** @type {(name: string) => string} */
const workerScript = (name) => minified("js", [join(staging, `${name}.js`), "src/host/free.js", "src/host/worker.js"]);

/**
 * A built module without its functions' names. Like functions are first put side by side, where gzip finds them.
 * Optimising is slow, so only the first load's modules get it, and without the passes that gzip worse.
 * @param {string} name
 */
function wasm(name) {
  const file = join(staging, `${name}_bg.wasm`);
  const optimise = ["-Os", "-Oz", "--skip-pass=inlining-optimizing", "--skip-pass=merge-similar-functions"];
  const flags = ["app", "first"].includes(name) ? optimise : [];
  const tidy = ["--reorder-functions-by-name", "--strip-debug", "--strip-producers"];
  execFileSync("node_modules/.bin/wasm-opt", [...flags, ...tidy, file, "-o", file]);
  return readFileSync(file);
}

const page = text(join(staging, "index.html")).replace(/<!--.*?-->|<link rel="(module)?preload"[^>]*>/gs, "");
const sheets = ["base", "layout", "inputs", "results", "editor", "print", "clinic"];
const style = minified(
  "css",
  sheets.map((name) => `style/${name}.css`),
);
const script = minified("js", [
  join(staging, "app.js"),
  ...["assets", "spawn", "free", "saving", "hover", "host"].map((name) => `src/host/${name}.js`),
]);
const bundled = buildSync({
  entryPoints: ["src/host/editor/tools.js"],
  bundle: true,
  minify: true,
  target: "es2022",
  write: false,
});
const editor = bundled.outputFiles[0].text;
const modelFiles = readdirSync("models", { recursive: true, encoding: "utf8" })
  .filter((path) => path.endsWith(".toml"))
  .sort();
const icon = text("style/icon.svg");
/** @type {Record<string, string | Buffer>} */
const loaded = {
  "app.wasm": wasm("app"),
  "editor.js": editor,
  "worker.js": workerScript("worker"),
  "worker.wasm": wasm("worker"),
  "files.js": workerScript("files"),
  "files.wasm": wasm("files"),
  ...Object.fromEntries(modelFiles.map((path) => [basename(path), text(join("models", path))])),
};

/** @type {(policy: string, head: string, scripts: string) => string} */
function fill(policy, head, scripts) {
  const closed = "default-src 'none'; base-uri 'none'; form-action 'none'";
  const meta = `<meta http-equiv="Content-Security-Policy" content="${closed}; ${policy}">`;
  /** @type {Record<string, string>} */
  const parts = { policy: meta, head, scripts };
  return page.replace(/<meta name="kanen-(\w+)" ?\/?>/g, (_, name) => parts[name]);
}

/**
 * Five characters for each four bytes, where base64 takes a sixteenth more. src/host/assets.js reads it.
 * The first character is the number of bytes that pad the end. The digits run up from `(`, with `}` in place of `<`.
 * @param {Buffer} bytes
 */
function asText(bytes) {
  const padding = -bytes.length & 3;
  const padded = Buffer.concat([bytes, Buffer.alloc(padding)]);
  const digits = Buffer.alloc((padded.length / 4) * 5);
  for (let word = 0; 4 * word < padded.length; word++) {
    for (let place = 4, left = padded.readUInt32BE(4 * word); place >= 0; place--, left = Math.floor(left / 85)) {
      digits[5 * word + place] = 40 + (left % 85);
    }
  }
  return padding + digits.toString("latin1").replaceAll("<", "}");
}

async function singleFile() {
  if (/<\/script|<!--/i.test(script)) throw new Error("The script would close its own element.");
  const packed = [];
  for (const [name, content] of Object.entries(loaded)) {
    // Zopfli writes the gzip that every browser reads, a twentieth smaller than zlib does.
    const gzipped = await gzipAsync(Buffer.from(content), { numiterations: 1 });
    packed.push(`<script id="${name}" type="text/plain">${asText(Buffer.from(gzipped))}</script>`);
  }
  return fill(
    `script-src '${integrity(script)}' '${integrity(editor)}' 'wasm-unsafe-eval'; style-src '${integrity(style)}'; worker-src blob:; img-src data:`,
    `<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(icon)}"><style>${style}</style>`,
    `${packed.join("\n")}\n<script>${script}</script>`,
  );
}

// Every file that a page loads lies in a folder named for all of them, so no page can load another version's.
async function hostedSite() {
  const first = { "first.js": workerScript("first"), "first.wasm": wasm("first") };
  const assets = { ...loaded, ...first, "app.js": script, "style.css": style };
  const version = createHash("sha256")
    .update(page + icon + Object.values(assets).map(integrity))
    .digest("hex")
    .slice(0, 12);
  const folder = `assets/${version}/`;
  const manifest = {
    name: "Kanen",
    description: "Cost-effectiveness calculator",
    start_url: "./",
    display: "standalone",
    background_color: "#ffffff",
    theme_color: "#0b5c8f",
    icons: [{ src: "icon.svg", sizes: "any", type: "image/svg+xml" }],
  };
  /** @type {Record<string, string | Buffer>} */
  const files = {
    ...Object.fromEntries(Object.entries(assets).map(([name, content]) => [folder + name, content])),
    "index.html": fill(
      "script-src 'self' 'wasm-unsafe-eval'; style-src 'self'; worker-src 'self' blob:; img-src 'self' data:; connect-src 'self'; manifest-src 'self'",
      `<link rel="icon" href="icon.svg"><link rel="manifest" href="manifest.json"><link rel="stylesheet" href="${folder}style.css">`,
      `<script src="${folder}app.js" data-assets="${folder}"></script>`,
    ),
    "kanen.html": await singleFile(),
    "manifest.json": JSON.stringify(manifest),
    "icon.svg": icon,
  };
  const release = {
    version,
    files: Object.fromEntries(Object.entries(files).map(([path, content]) => [path, integrity(content)])),
  };
  return {
    ...files,
    "service-worker.js": `const RELEASE = ${JSON.stringify(release)};\n${text("src/host/service-worker.js")}`,
  };
}

const site = await hostedSite();
readdirSync(staging).forEach((name) => rmSync(join(staging, name), { recursive: true }));
for (const [path, content] of Object.entries(site)) {
  mkdirSync(dirname(join(staging, path)), { recursive: true });
  writeFileSync(join(staging, path), content);
}
