// Joins each explorer's controls to its stored frames.
/* global Replay */
"use strict";

{
  const FRAME_MS = 120;
  const FAILURE = "The pictures for these values did not load. Move a control to try again.";

  /** A function that paints a map from the next of a frame's arrays. */
  const mapPainter = (canvas) => {
    const bytes = canvas.dataset.colours.match(/../g).map((pair) => parseInt(pair, 16));
    const colours = new Uint32Array(Uint8Array.from(bytes).buffer);
    const image = new ImageData(canvas.width, canvas.height);
    const pixels = new Uint32Array(image.data.buffer);
    return (arrays) => {
      arrays.shift().forEach((colour, i) => (pixels[i] = colours[colour]));
      canvas.getContext("2d").putImageData(image, 0, 0);
    };
  };

  /** A function that draws a curve from the next two of a frame's arrays. */
  const curvePainter = (line, steps) => (arrays, sizes) => {
    const [xs, ys] = arrays.splice(0, 2);
    const { width, height } = sizes.get(line.ownerSVGElement);
    const pixel = (part, size) => Math.round((100 * size * part) / steps) / 100;
    const points = Array.from(xs, (x, i) => `${pixel(x, width)},${pixel(steps - ys[i], height)}`);
    line.setAttribute("points", points.join(" "));
  };

  class Explorer {
    #root;
    #replay;
    #controls;
    #painters;
    #caption;
    #arrays = null;

    constructor(root) {
      const { folder, framesPerFile, curveSteps } = root.dataset;
      this.#root = root;
      this.#replay = new Replay(folder, Number(framesPerFile));
      this.#caption = root.querySelector(".caption");
      this.#controls = [...root.querySelectorAll(".control")].map((row) => ({
        input: row.querySelector("input, select"),
        readout: row.querySelector(".value"),
        stops: JSON.parse(row.dataset.stops),
      }));
      // Room for the longest value, so that a slider keeps its length as it moves.
      for (const { readout, stops } of this.#controls) {
        readout?.style.setProperty("min-width", `${Math.max(...stops.map((stop) => stop.length))}ch`);
      }
      this.#painters = [...root.querySelectorAll(".panel")]
        .flatMap((panel) =>
          [...panel.querySelectorAll("[data-order]")].sort(
            (a, b) => a.dataset.order - b.dataset.order,
          ),
        )
        .map((item) => (item.matches("canvas") ? mapPainter(item) : curvePainter(item, curveSteps)));

      root.addEventListener("input", async ({ target }) => {
        if (await this.show()) this.#loadNeighbours(target);
      });
      root.addEventListener("focusin", ({ target }) => this.#loadNeighbours(target));
      new ResizeObserver(() => this.#paint()).observe(root.querySelector(".plot"));
      // On a phone the caption sticks just below the controls.
      const controls = root.querySelector(".controls");
      new ResizeObserver(() => root.style.setProperty("--controls-height", `${controls.offsetHeight}px`)).observe(controls);
    }

    /** The number of the frame for the controls as they stand, or with one of them moved on. */
    #frameNumber(moved = null, by = 0) {
      return this.#controls.reduce((number, { input, stops }) => {
        const stop = Number(input.value) + (input === moved ? by : 0);
        return number * stops.length + Math.max(0, Math.min(stops.length - 1, stop));
      }, 0);
    }

    /** Over a network, the next move then has no wait. A failure shows when it is needed. */
    #loadNeighbours(input) {
      for (const by of [-1, 1]) this.#replay.load(this.#frameNumber(input, by)).catch(() => {});
    }

    /** Show the controls' frame, unless they move on while it loads. Says whether it did. */
    async show() {
      const number = this.#frameNumber();
      this.#root.setAttribute("aria-busy", "true");
      for (const { input, readout, stops } of this.#controls) {
        if (!readout) continue;
        readout.textContent = stops[input.value];
        input.setAttribute("aria-valuetext", stops[input.value]);
      }
      const frame = await this.#replay.frame(number).catch(() => null);
      if (number !== this.#frameNumber()) return false;

      this.#arrays = frame?.arrays;
      this.#caption.textContent = frame ? frame.caption : FAILURE;
      this.#root.classList.toggle("failed", !frame);
      this.#paint();
      this.#root.setAttribute("aria-busy", "false");
      return Boolean(frame);
    }

    /** In a lecture the curves thicken as the axes' own type grows. */
    #sizeOf(box) {
      const { width, height } = box.getBoundingClientRect();
      const { clientWidth, naturalWidth } = box.parentNode.querySelector("img");
      const zoom = this.#root.closest(".lecture") && naturalWidth ? clientWidth / naturalWidth : 1;
      return { width: width / Math.max(1, zoom), height: height / Math.max(1, zoom) };
    }

    #paint() {
      if (!this.#arrays) return;
      const boxes = [...this.#root.querySelectorAll("svg.axes")];
      const sizes = new Map(boxes.map((box) => [box, this.#sizeOf(box)]));
      for (const [box, { width, height }] of sizes) box.setAttribute("viewBox", `0 0 ${width} ${height}`);
      const arrays = [...this.#arrays];
      for (const paint of this.#painters) paint(arrays, sizes);
    }
  }

  /** A wave runs only while it is in view. In a lesson it waits for the reader to predict first. */
  const runClock = (root, explorer) => {
    const input = root.querySelector(".clock input");
    const button = root.querySelector(".clock button");
    let isPlaying, isInView, timer;

    const tick = () => {
      if (root.matches("[aria-busy=true], .failed")) return;
      input.value = (Number(input.value) + 1) % (Number(input.max) + 1);
      explorer.show();
    };
    const update = (shouldPlay) => {
      isPlaying = shouldPlay;
      button.textContent = isPlaying ? "Pause" : "Play";
      button.classList.toggle("paused", !isPlaying);
      root.querySelector(".caption").setAttribute("aria-live", isPlaying ? "off" : "polite");
      clearInterval(timer);
      if (isPlaying && isInView) timer = setInterval(tick, FRAME_MS);
    };
    update(root.matches(".cover *") && !matchMedia("(prefers-reduced-motion: reduce)").matches);
    button.addEventListener("click", () => update(!isPlaying));
    for (const name of ["input", "focus"]) input.addEventListener(name, () => update(false));
    new IntersectionObserver((changes) => {
      isInView = changes.at(-1).isIntersecting;
      update(isPlaying);
    }).observe(root);
  };

  for (const root of document.querySelectorAll(".explorer")) {
    const explorer = new Explorer(root);
    explorer.show();
    if (root.querySelector(".clock")) runClock(root, explorer);
  }
}
