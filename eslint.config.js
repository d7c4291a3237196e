import js from "@eslint/js";
import globals from "globals";

import typeChecker from "./tsconfig.json" with { type: "json" };

export default [
  // The type checker's `exclude` lists the classic scripts, which share globals. Both checks leave them out.
  { ignores: [".venv/", "build/", "dist/", ...typeChecker.exclude] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
];
