// A module worker, which downloads and starts Python for the first cell that it is sent.
const PACKAGES = ["numpy.zip", "miepython.zip", "dustline.zip"];
let started;

/** Its message gives the cause, and what to do. */
class DownloadError extends Error {}

const download = async (folder, files) => {
  const total = Object.values(files).reduce((sum, { bytes }) => sum + bytes, 0);
  let arrived = 0;
  const report = () => {
    const stage = `Fetching Python: ${Math.floor(arrived / 1e6)} of ${Math.round(total / 1e6)} MB`;
    postMessage({ stage, part: arrived / total });
  };
  const fetched = async (name, digest) => {
    const response = await fetch(new URL(`${name}.packed?v=${digest}`, folder));
    if (!response.ok) {
      const advice = response.status === 404 ? "This copy of the book lacks that file." : "Try again later.";
      throw new DownloadError(`the server gave error ${response.status} for ${name}. ${advice}`);
    }
    const chunks = [];
    const reader = response.body.getReader();
    while (true) {
      const { done, value } = await reader.read();
      if (done) return new Blob(chunks);
      chunks.push(value);
      arrived += value.length;
      report();
    }
  };
  const unpacked = async ([name, { bytes, digest }]) => {
    const packed = await fetched(name, digest).catch((error) => {
      if (error instanceof DownloadError) throw error;
      throw new DownloadError(`${name} did not arrive. Check your connection, and try again.`);
    });
    if (packed.size !== bytes) throw new DownloadError(`${name} is cut short, or the book has changed. Reload the page.`);
    const content = await new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
    return [name, new Blob([content], { type: name.endsWith(".wasm") ? "application/wasm" : "text/javascript" })];
  };
  report();
  return Object.fromEntries(await Promise.all(Object.entries(files).map(unpacked)));
};

/** Rejects if WebAssembly fails to start. Pyodide only logs such a failure, and then waits for ever. */
const failureToCompile = () =>
  new Promise((_, reject) => {
    addEventListener("unhandledrejection", ({ reason }) => reject(reason));
    const instantiate = WebAssembly.instantiateStreaming;
    WebAssembly.instantiateStreaming = async (...given) => {
      try {
        return await instantiate(...given);
      } catch (error) {
        reject(error);
        throw error;
      }
    };
  });

const start = async (folder, files) => {
  const blobs = await download(folder, files);
  postMessage({ stage: "Starting Python…" });
  // Pyodide fetches its own parts, and gets them from here. It has no need of anything else.
  self.fetch = async (address) => new Response(blobs[String(address).split("/").at(-1)]);
  const imported = (name) => import(URL.createObjectURL(blobs[name]));
  const { loadPyodide } = await imported("pyodide.mjs");
  const settings = { indexURL: folder, createPyodideModule: (await imported("pyodide.asm.mjs")).default, jsglobals: {} };
  const pyodide = await Promise.race([failureToCompile(), loadPyodide(settings)]);
  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  for (const name of PACKAGES) pyodide.unpackArchive(await blobs[name].arrayBuffer(), "zip", { extractDir });
  return { run: pyodide.pyimport("_page.kernel").run, chapters: JSON.parse(await blobs["chapters.json"].text()) };
};

const whyNotStarted = (error) => {
  if (error instanceof DownloadError) return `Python did not start: ${error.message}`;
  const reason = String(error).trim().split("\n").at(-1).slice(0, 200);
  const advice = "The browser may be too old or short of memory, or may block WebAssembly. Try another, or use the notebook.";
  return `Python did not start: it arrived, but this browser could not run it (${reason}). ${advice}`;
};

onmessage = async ({ data: { folder, files, chapter, request } }) => {
  try {
    started ??= await start(folder, files);
  } catch (error) {
    return postMessage({ trouble: whyNotStarted(error) });
  }
  // `running` is the exercise whose code would be at fault if Python were never to come back.
  const onCell = (earlier) => {
    const stage = earlier ? `Running your cell for exercise ${earlier}…` : "Running…";
    postMessage({ stage, running: earlier ?? request.number });
  };
  onCell();
  try {
    const show = (output) => postMessage({ output });
    const result = started.run(JSON.stringify({ ...request, chapter: started.chapters[chapter] }), show, onCell);
    postMessage({ result: JSON.parse(result) });
  } catch {
    postMessage({ trouble: "Python broke down, perhaps for lack of memory. The next Run starts it afresh." });
  }
};
