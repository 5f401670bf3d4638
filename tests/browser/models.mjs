// Model files for the tests.
import { readFileSync } from "node:fs";

/** @param {string} id */
export const study = (id) => readFileSync(new URL(`../../models/${id}.toml`, import.meta.url), "utf8");

/** @param {string} id */
export const example = (id) => study(`examples/${id}`);

/** The template, under another title and at another price. */
export const ownModel = (title, price = 4321) =>
  example("blank").replace("New model", title).replace("value = 5000", `value = ${price}`);
