// From file://, a browser ignores a link's `download` and shows the file instead. It does save
// a Blob, so each notebook is kept as a script too, which is loaded only when it is asked for.
"use strict";

if (location.protocol === "file:") {
  const save = (name, text) => {
    const href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
  };

  for (const link of document.querySelectorAll("a[download]")) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      const script = Object.assign(document.createElement("script"), {
        src: `${link.href}.js`,
        onload: () => save(link.download, script.notebook),
        onerror: () => alert(`${link.download}.js did not load. Is the book's folder whole?`),
      });
      document.head.append(script);
    });
  }
}
