// Finding the browsers and the built site, for the tests and the benchmark.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { deflateSync } from "node:zlib";
import { chromium } from "playwright-core";

export const dist = fileURLToPath(new URL("../../dist", import.meta.url));

/**
 * @param {string} variable The environment variable that overrides the search.
 * @param {string[]} names
 */
export function program(variable, ...names) {
  const wanted = process.env[variable];
  const folders = (process.env.PATH ?? "").split(delimiter);
  const places = (wanted ? [wanted] : names).flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = places.find(existsSync) ?? wanted;
  if (!found) throw new Error(`Install ${names[0]}, or set ${variable} to its path.`);
  return found;
}

export const chromiumPath = () => program("CHROMIUM", "chromium", "chromium-browser");

export const launchChromium = () => chromium.launch({ executablePath: chromiumPath() });

/**
 * The fragment of a link, written as docs/hosting.md describes it.
 * @param {object} workspace
 */
export function link(workspace) {
  return `#k=${deflateSync(JSON.stringify({ kanen: 1, ...workspace })).toString("base64url")}`;
}
