import { readFileSync } from "node:fs";

import js from "@eslint/js";
import globals from "globals";

const exempt = readFileSync(new URL("lint/exempt.txt", import.meta.url), "utf8").match(/\S+/g);

export default [
  { ignores: [".*/", "dist/", "scratch/", ...(exempt ?? [])] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["app/**"], languageOptions: { globals: globals.browser } },
  { ignores: ["app/**"], languageOptions: { globals: globals.nodeBuiltin } },
];
