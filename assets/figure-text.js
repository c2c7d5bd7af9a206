// Goes between text and Plotly's markup, and measures and wraps the markup.
// The report holds every figure script, so they need nothing but Plotly and each other.
window.figureText = (() => {
  const ENTITIES = { amp: "&", lt: "<", gt: ">" };
  const ruler = document.createElement("canvas").getContext("2d");

  const textOf = (markup) =>
    String(markup)
      .replace(/<br>/g, " ")
      .replace(/<[^>]*>/g, "")
      .replace(/&(?:#(\d+)|(amp|lt|gt));/g, (_, code, name) => ENTITIES[name] ?? String.fromCodePoint(code));

  // As theme.plain does. An SVG file cannot hold control characters.
  const markupOf = (text) =>
    text.replace(/[\0-\x1f]/g, " ").replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;").replace(/%/g, "&#37;");

  const linesOf = (markup) => String(markup).split("<br>");

  const widthOf = (markup, { size, family }) => {
    ruler.font = `${size}px ${family}`;
    return Math.max(...linesOf(markup).map((line) => ruler.measureText(textOf(line)).width));
  };

  const wrapped = (markup, pixels, font) => {
    const fits = (line) => widthOf(line, font) <= pixels;
    if (fits(markup)) return markup;
    const lines = [];
    for (const word of markup.split(/ (?![^<]*>)/)) {
      const pieces = fits(word) ? [word] : word.match(/<[^>]*>|&#?\w+;|./gu);
      pieces.forEach((piece, place) => {
        const longer = `${lines.at(-1)}${place ? "" : " "}${piece}`;
        if (lines.length && fits(longer)) lines[lines.length - 1] = longer;
        else lines.push(piece);
      });
    }
    return lines.join("<br>");
  };

  const keyedTraces = (data) => data.filter((trace) => trace.name && trace.showlegend !== false);

  return { keyedTraces, textOf, markupOf, linesOf, widthOf, wrapped };
})();
