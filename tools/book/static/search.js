// Finds a section, an exercise, a figure or an equation in the list that search.py wrote.
/* global SEARCHED_PAGES, Stemmer, stopwords */
"use strict";

{
  const WORD = /(?:\d+|\b[AB])\.\d+|[\p{L}\p{N}]+/giu;
  const SHORT_FORMS = new Map(
    Object.entries({ eq: "equation", eqs: "equation", eqn: "equation", ex: "exercise", fig: "figure" }),
  );
  const SPELLINGS = [
    [/(?<=...[iy])s(?=e|ation|ing|ab)/g, "z"],
    [/(?<=...)our/g, "or"],
    [/(?<=..[tb])re(?=s?$)/, "er"],
    [/^grey/, "gray"],
  ];
  const EXCERPT_LETTERS = 220;
  const MOST_RESULTS = 40;
  const STOPWORDS = new Set(stopwords); // Sphinx 8 gives an array

  const stemmer = new Stemmer();
  const stems = new Map();

  /** The same for British and American spellings, and with or without accents. */
  const stemOf = (word) => {
    if (!stems.has(word)) {
      let plain = word.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
      for (const [british, american] of SPELLINGS) plain = plain.replace(british, american);
      stems.set(word, stemmer.stemWord(SHORT_FORMS.get(plain) ?? plain));
    }
    return stems.get(word);
  };

  const wordsIn = (text) =>
    Array.from(text.matchAll(WORD), ({ 0: word, index }) => ({
      stem: stemOf(word),
      start: index,
      end: index + word.length,
    }));

  const entries = Object.entries(SEARCHED_PAGES).flatMap(([page, places]) =>
    places.map(([anchor, title, text]) => ({
      address: `${page}.html#${anchor}`,
      chapter: places[0][1],
      isLesson: page.startsWith("notebooks/"),
      title,
      text,
      titleWords: wordsIn(title),
      textWords: wordsIn(text),
    })),
  );
  const known = new Set(stems.values());

  /** A test for each word asked for. One that the book lacks may be the start of one that it has. */
  const termsIn = (query) => {
    const words = query.replace(/['’]s\b/g, "").match(WORD) ?? [];
    const telling = words.filter((word) => !STOPWORDS.has(word.toLowerCase()));
    return (telling.length ? telling : words).map(stemOf).map((wanted) => {
      const isStart = !known.has(wanted) && /^\p{L}{3}/u.test(wanted);
      return ({ stem }) => (isStart ? stem.startsWith(wanted) : stem === wanted);
    });
  };

  const startOfPhrase = (words, terms) =>
    words.findIndex((_, first) => terms.every((is, n) => words[first + n] && is(words[first + n])));

  /** Zero unless it has every word. A title counts for most, and then the words side by side. */
  const scoreOf = ({ titleWords, textWords }, terms) => {
    let score = 0;
    for (const is of terms) {
      const count = textWords.filter(is).length;
      if (titleWords.some(is)) score += 10 + 4 / titleWords.length;
      else if (!count) return 0;
      score += Math.log(1 + count);
    }
    if (startOfPhrase(titleWords, terms) >= 0) score += 10;
    return score + (startOfPhrase(textWords, terms) >= 0 ? 3 : 0);
  };

  const element = (name, properties, ...children) => {
    const made = Object.assign(document.createElement(name), properties);
    made.append(...children);
    return made;
  };

  const excerptOf = ({ text, textWords, titleWords }, terms) => {
    const found = textWords.filter((word) => terms.some((is) => is(word)));
    const isAllInTitle = terms.every((is) => titleWords.some(is));
    const best = textWords[startOfPhrase(textWords, terms)] ?? found[0];
    const from = isAllInTitle || !best ? 0 : best.start - EXCERPT_LETTERS / 3;
    const start = from > 0 ? textWords.find((word) => word.start >= from).start : 0;
    const end = textWords.find((word) => word.end > start + EXCERPT_LETTERS)?.end ?? text.length;
    const excerpt = element("p", {}, start ? "… " : "");
    let done = start;
    for (const word of found.filter((word) => word.start >= start && word.end <= end)) {
      excerpt.append(text.slice(done, word.start), element("mark", {}, text.slice(word.start, word.end)));
      done = word.end;
    }
    excerpt.append(text.slice(done, end), end < text.length ? " …" : "");
    return excerpt;
  };

  const listOf = (found, terms) =>
    element(
      "ol",
      {},
      ...found.slice(0, MOST_RESULTS).map((entry) =>
        element(
          "li",
          {},
          element("a", { href: entry.address }, entry.title),
          element("span", { className: "aside" }, entry.chapter === entry.title ? "" : entry.chapter),
          excerptOf(entry, terms),
        ),
      ),
    );

  const query = new URLSearchParams(location.search).get("q") ?? "";
  const terms = termsIn(query);
  document.querySelector("form.search input").value = query;
  if (terms.length) {
    // A number alone is most often that of an exercise which has been set.
    const isTheExercise = ({ title }) => Number(title.split(":")[0] === `Exercise ${query.trim()}`);
    const found = entries
      .map((entry) => ({ ...entry, score: scoreOf(entry, terms) }))
      .filter(({ score }) => score)
      .sort((a, b) => isTheExercise(b) - isTheExercise(a) || b.score - a.score);
    const lessons = found.filter(({ isLesson }) => isLesson);
    const manual = found.filter(({ isLesson }) => !isLesson);
    const count = lessons.length === 1 ? "One place" : `${lessons.length || "No"} places`;
    const more = lessons.length > MOST_RESULTS ? ` These are the best ${MOST_RESULTS}.` : "";
    const advice = found.length ? "" : " Try fewer words, or the glossary.";
    document.querySelector("#search-count").textContent =
      `${count} in the course for “${query}”.${more}${advice}`;
    const results = document.querySelector("#search-results");
    if (lessons.length) results.append(listOf(lessons, terms));
    if (manual.length) results.append(element("h2", {}, "In the manual"), listOf(manual, terms));
  }
}
