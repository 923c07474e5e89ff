import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    files: ["**/*.js"],
    // A page opened from file:// may not load modules.
    languageOptions: { sourceType: "script", globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-new-func": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  {
    files: ["**/static/*.js"],
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Set textContent, so that nothing typed becomes markup.",
        })),
        { object: "document", property: "write" },
      ],
    },
  },
  { files: ["static/python-worker.js"], languageOptions: { sourceType: "module", globals: globals.worker } },
  { files: ["editor.mjs"], languageOptions: { globals: globals.browser } },
  { files: ["**/typeset.js"], languageOptions: { globals: { MathJax: "readonly" } } },
];
