// Finds the names in a figure, and puts others in their places. A name that the page cuts short is given in full.
window.figureNames = (() => {
  // From theme.heading_name. In a title with no such mark, the name is all but the count.
  const MARKED = /<span title="([^"]*)">[^<]*<\/span>/g;
  const UNMARKED = /^(<b>)?(.*?)(<\/b>)?( \(n = [\d,]+\))?$/s;

  // Groups stand at whole places from 0. Other labelled ticks are ratios, years, or longitudes up to 360.
  const namesGroups = ({ tickvals, ticktext }) =>
    ticktext && tickvals[0] === 0 && tickvals.every(Number.isInteger) && !(tickvals.at(-1) === 360 && ticktext.at(-1) === "0");

  const categoriesOf = (data, key) => {
    const [letter, id] = [key[0], key.replace("axis", "")];
    return data.filter((trace) => (trace[`${letter}axis`] ?? letter) === id).flatMap((trace) => trace[letter] ?? []);
  };

  // Changes the figure. `rename` takes "axis" or "group" and a name, and gives a new name or nothing.
  const replace = ({ data, layout }, rename) => {
    const { textOf, markupOf } = figureText;
    const uncut = new Map(Object.entries(layout.meta.uncut ?? {}));
    const named = (kind, shown) => {
      const whole = uncut.get(shown) ?? String(shown);
      const chosen = textOf(whole).trim() && rename(kind, textOf(whole));
      // Plotly's export would read "&lt;" in the drawn text as an entity again. A word joiner stops it.
      return (chosen ? markupOf(chosen) : whole).replace(/&amp;(?=#?\w+;)/g, "&amp;\u2060");
    };
    const group = (shown) => named("group", shown);

    for (const trace of figureText.keyedTraces(data)) trace.name = group(trace.name);
    for (const note of layout.annotations ?? []) {
      if (note.name?.match(MARKED)) note.text = note.name.replace(MARKED, (_, whole) => group(whole));
      else note.text = note.text.replace(UNMARKED, (_, open = "", name, close = "", count = "") => open + group(name) + close + count);
    }
    for (const [key, axis] of Object.entries(layout).filter(([key]) => /^[xy]axis\d*$/.test(key))) {
      if (axis.title?.text) axis.title.text = named("axis", axis.title.text);
      if (axis.type === "category" && axis.showticklabels !== false && !axis.ticktext) {
        axis.tickvals = [...new Set(categoriesOf(data, key))];
        axis.ticktext = axis.tickvals.map(group);
      } else if (namesGroups(axis)) axis.ticktext = axis.ticktext.map(group);
    }
  };

  // The distinct names, as { axis: [...], group: [...] }.
  const list = (figure) => {
    const found = { axis: new Set(), group: new Set() };
    replace(figure, (kind, name) => void found[kind].add(name));
    return { axis: [...found.axis], group: [...found.group] };
  };

  return { list, replace };
})();
