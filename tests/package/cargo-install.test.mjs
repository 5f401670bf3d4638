import assert from "node:assert/strict";
import { delimiter, join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { checkout, commandLine, execute, folder } from "./outside.mjs";

// The user's own cargo. The one that set-up makes from Debian's packages cannot fetch from git.
const isUsersOwn = (/** @type {string} */ directory) => !directory.endsWith(join("rust-debian", "bin"));
process.env.PATH = process.env.PATH.split(delimiter).filter(isUsersOwn).join(delimiter);

test("cargo install --git gives a kanen that runs a study", () => {
  const commit = execute("git", "-C", checkout, "rev-parse", "HEAD").trim();
  const source = ["--git", pathToFileURL(checkout).href, "--rev", commit];
  // With CARGO_TARGET_DIR set, the debug profile reuses what is already built.
  execute("cargo", "install", "kanen", ...source, "--locked", "--debug", "--root", folder);
  const answer = JSON.parse(execute(join(folder, "bin", "kanen"), "run", "suenaga-2021", "--json"));
  assert.deepEqual(answer, commandLine("run", "suenaga-2021"));
});
