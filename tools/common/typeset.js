// Runs at build time, in the engine of typeset.py, before MathJax's own files.
/* exported typeset, glyphs */
globalThis.global = globalThis;
globalThis.MathJax = {
  loader: { load: [], require() {} },
  startup: {
    typeset: false,
    input: ["tex"],
    output: "svg",
    adaptor: "liteAdaptor",
    handler: "HTMLHandler",
    document: "",
  },
  svg: { fontCache: "global" },
  tex: {
    packages: ["base", "ams", "boldsymbol"],
    formatError(_, error) {
      throw error;
    },
  },
};

function typeset(tex, display) {
  const { adaptor } = MathJax.startup;
  try {
    const svg = adaptor.innerHTML(MathJax.tex2svg(tex, { display }));
    return JSON.stringify({ svg, mathml: MathJax.tex2mml(tex, { display }) });
  } catch (error) {
    return JSON.stringify({ error: error.message });
  }
}

function glyphs() {
  const { adaptor, output } = MathJax.startup;
  return adaptor.innerHTML(output.fontCache.getCache());
}
