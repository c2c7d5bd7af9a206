// Lays a figure out again for a width that it was not made for: a journal's column, or a phone.
// The report holds this script too, so it needs nothing but Plotly.
window.figureLayout = (() => {
  const PHONE_PIXELS = 560;
  const NARROWEST_PANEL = 200;
  const TALL = 480;
  const CHARACTER_PIXELS = 7.4;

  const wrapped = (text, pixels) => {
    const shown = (line) => line.replace(/<[^>]*>/g, "").length * CHARACTER_PIXELS;
    const lines = [];
    for (const word of text.split(/ (?![^<]*>)/)) {
      if (lines.length && shown(`${lines.at(-1)} ${word}`) <= pixels) lines.push(`${lines.pop()} ${word}`);
      else lines.push(word);
    }
    return lines.join("<br>");
  };

  // Panels that would be cramped go into fewer columns, and take their axes' titles with them.
  const reflow = (layout, width) => {
    const { panels, columns: before, row_height: height, gap: oldGap } = layout.meta;
    const fitting = Math.max(1, Math.floor(width / NARROWEST_PANEL));
    const columns = panels <= 3 && width < before * 1.2 * NARROWEST_PANEL ? 1 : Math.min(before, fitting);
    const gutter = 62 / width;
    const across = (1 - gutter * (columns - 1)) / columns;
    for (const title of layout.annotations) title.text = wrapped(title.text, across * (width - 80) + 30);
    const extra = 18 * (Math.max(...layout.annotations.map(({ text }) => text.split("<br>").length)) - 1);
    if (columns === before && !extra) return;

    const axis = (letter, place) => layout[`${letter}axis${place ? place + 1 : ""}`];
    const places = [...Array(panels).keys()];
    const titles = (letter) => places.map((place) => axis(letter, place).title.text);
    const [xTitles, yTitles] = [titles("x"), titles("y")];
    const [gap, rowHeight] = [oldGap + extra, height + extra];
    const inner = Math.ceil(panels / columns) * rowHeight - gap;
    for (const place of places) {
      const [row, column] = [Math.floor(place / columns), place % columns];
      const [x, y, top] = [axis("x", place), axis("y", place), 1 - (row * rowHeight) / inner];
      x.domain = [column * (across + gutter), Math.min(1, column * (across + gutter) + across)];
      y.domain = [Math.max(0, top - (rowHeight - gap) / inner), top];
      if (xTitles.includes("")) x.title.text = place + columns >= panels ? xTitles.at(-1) : "";
      if (yTitles.includes("")) y.title.text = column ? "" : yTitles[0];
      if (!column && y.ticktext) y.showticklabels = true;
    }
    Object.assign(layout.meta, { columns, row_height: rowHeight, gap });
    layout.margin.t += extra;
    layout.legend.y = 1 + (26 + extra) / inner;
    layout.height = inner + layout.margin.t + layout.margin.b;
  };

  const copyOf = (plot) => JSON.parse(JSON.stringify({ data: plot.data, layout: plot.layout }));

  const forPrint = (plot, width) => {
    const { data, layout } = copyOf(plot);
    layout.height ??= plot.clientHeight;
    if (layout.meta?.panels) reflow(layout, width);
    else {
      const longest = (texts) => Math.max(0, ...texts.map((text) => text.length)) * CHARACTER_PIXELS;
      const keys = data.filter((trace) => trace.showlegend && trace.name).map(({ name }) => name);
      const keysInRow = Math.max(1, Math.floor((width - 60) / (longest(keys) + 45)));
      if (layout.height <= TALL) layout.height = Math.max(320, 0.55 * width);
      layout.height += 20 * Math.ceil(keys.length / keysInRow);
      layout.xaxis.title.text = wrapped(layout.xaxis.title.text, width - 60 - longest(layout.yaxis.ticktext ?? []));
    }
    Object.assign(layout, { width, height: Math.round(layout.height), autosize: false });
    return { data, layout: { ...layout, paper_bgcolor: "white", plot_bgcolor: "white" } };
  };

  const fitPhone = () => {
    if (innerWidth > PHONE_PIXELS) return;
    for (const plot of document.querySelectorAll("[role=figure] .js-plotly-plot")) {
      if (!plot.layout?.meta?.panels || plot.layout.meta.fitted || !plot.clientWidth) continue;
      const { data, layout } = copyOf(plot);
      layout.height ??= plot.clientHeight;
      reflow(layout, plot.clientWidth);
      layout.meta.fitted = true;
      plot.parentElement.style.height = `${layout.height}px`;
      Plotly.react(plot, data, layout);
    }
  };
  new MutationObserver(() => requestAnimationFrame(fitPhone)).observe(document.body, { childList: true, subtree: true });

  return { forPrint };
})();
