// The page's side of python-worker.js. One worker serves the page, and runs one cell at a time.
/* global EXERCISE_LIST, BOOK_ROOT, THIS_PAGE */
/* exported Python */
"use strict";

const Python = (() => {
  const SERVE = "python -m http.server --bind 127.0.0.1";
  const jobs = []; // the first is under way
  let worker, scriptAddress;

  const whyNot = () => {
    if (!EXERCISE_LIST.python) return "This copy of the book was built without its Python, so nothing can run here.";
    if (location.protocol === "file:") {
      return `A browser will not start Python in a page that was opened as a file. In the book's folder, run “${SERVE}”, and open the address that it prints.`;
    }
    return typeof WebAssembly === "undefined" ? "This browser has WebAssembly switched off, and Python needs it." : "";
  };

  const finish = (result) => {
    jobs.shift().resolve(result);
    begin();
  };
  // Without headers that a static host does not send, nothing else can interrupt Python.
  const abandon = (trouble) => {
    worker?.terminate();
    worker = undefined;
    if (jobs.length) finish({ trouble, interrupted: jobs[0].running });
  };

  /** A browser refuses a worker's script that is sent as text/plain, as some servers do. It takes a Blob. */
  const fetchScript = async () => {
    const response = await fetch(new URL(`_static/python-worker.js?v=${EXERCISE_LIST.worker}`, BOOK_ROOT)).catch(() => {
      throw new Error("python-worker.js did not arrive. Check your connection, and try again.");
    });
    if (!response.ok) throw new Error(`the server gave error ${response.status} for python-worker.js.`);
    return URL.createObjectURL(new Blob([await response.text()], { type: "text/javascript" }));
  };

  const startWorker = () => {
    const own = new Worker(scriptAddress, { type: "module" });
    own.onerror = ({ message }) => {
      const reason = message ?? "the browser is too old, or the site forbids it";
      if (own === worker) abandon(`Python did not start: this browser would not run its script (${reason}).`);
    };
    own.onmessage = ({ data }) => {
      if (own !== worker) return;
      if (data.running) jobs[0].running = data.running;
      if (data.trouble) abandon(data.trouble);
      else if (data.result) finish(data.result);
      else if (data.stage) jobs[0].onStage(data.stage, data.part);
      else jobs[0].onOutput(data.output);
    };
    return own;
  };

  const begin = async () => {
    const [job] = jobs;
    if (!job) return;
    job.onStage("Running…");
    try {
      scriptAddress ??= await fetchScript();
      if (job !== jobs[0]) return; // it was stopped meanwhile
      worker ??= startWorker();
    } catch (error) {
      if (job === jobs[0]) abandon(`Python did not start: ${error.message}`);
      return;
    }
    const folder = new URL("_python/", BOOK_ROOT).href;
    worker.postMessage({ folder, files: EXERCISE_LIST.python, chapter: THIS_PAGE.split("/").at(-1), request: job.request });
  };

  return {
    whyNot,
    /** Gives what kernel.py's `run` does, or else `trouble`, a sentence, and the exercise whose code was `interrupted`. */
    run: (request, onStage, onOutput) =>
      new Promise((resolve) => {
        jobs.push({ request, onStage, onOutput, resolve });
        if (jobs.length === 1) begin();
        else onStage(`Waiting for exercise ${jobs[0].request.number}, which is still running.`);
      }),
    stop(number) {
      if (jobs[0]?.request.number === number) return abandon("Stopped.");
      const place = jobs.findIndex(({ request }) => request.number === number);
      if (place > 0) jobs.splice(place, 1)[0].resolve({ trouble: "Stopped." });
    },
  };
})();
