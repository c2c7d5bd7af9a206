// Lays a figure out again for what it was not made for: a journal's column, a phone, or a long key.
window.figureLayout = (() => {
  const PHONE_PIXELS = 560;
  const NARROWEST_PANEL = 200;
  const TALL = 480;
  const FOOT = 56;
  const SMALLEST_TYPE = 11;
  const [LINE, KEY_LINE, KEY_PADDING, KEY_INDENT] = [18, 17, 22, 12];
  const MOST_KEY_ROWS_UNFITTED = 2;

  const onPhone = () => innerWidth <= PHONE_PIXELS;
  const axesOf = (layout, letter) => Object.keys(layout).filter((key) => key.match(`^${letter}axis\\d*$`));
  const fontOf = (layout, own) => ({ ...layout.font, ...own });
  const mostLines = (texts) => Math.max(1, ...texts.map((text) => figureText.linesOf(text).length));
  const widest = (texts, font) => Math.max(0, ...texts.map((text) => figureText.widthOf(text, font)));
  const labelsOf = (axis) => (axis.showticklabels === false ? [] : (axis.ticktext ?? []));
  const keyed = (data) => figureText.keyedTraces(data);

  // Wraps an axis's title, and gives the pixels that its further lines take.
  const wrapTitle = (layout, { title }, pixels) => {
    title.text = figureText.wrapped(title.text ?? "", pixels, fontOf(layout, title.font));
    return LINE * (mostLines([title.text]) - 1);
  };

  // Wraps the names of the rows, and gives the height that the rows then need.
  const wrapRows = (layout, width) => {
    const axes = axesOf(layout, "y").map((key) => layout[key]).filter(({ ticktext }) => ticktext);
    for (const axis of axes) axis.ticktext = axis.ticktext.map((text) => figureText.wrapped(text, 0.36 * width, fontOf(layout, axis.tickfont)));
    const lines = mostLines(labelsOf(layout.yaxis));
    return lines > 1 ? labelsOf(layout.yaxis).length * (LINE * lines + 4) : 0;
  };

  const plotWidth = (layout, width) => {
    const { yaxis, margin } = layout;
    const labels = widest(labelsOf(yaxis), fontOf(layout, yaxis.tickfont)) + 12 + (yaxis.title.text ? 30 : 0);
    return width - Math.max(margin.l + 14, labels) - margin.r;
  };

  // Names that would collide along the foot of a plot stand upright. Gives the pixels that they take.
  const standUp = (layout, axis, pixels) => {
    const font = fontOf(layout, axis.tickfont);
    const each = pixels / labelsOf(axis).length;
    if (!labelsOf(axis).length || axis.type === "log" || widest(axis.ticktext, font) < each - 4) return 0;
    const level = widest(axis.ticktext.flatMap((text) => text.split(" ")), font) < each - 4;
    const wrapAt = (length) => axis.ticktext.map((text) => figureText.wrapped(text, length, font));
    let length = level ? each - 4 : 120;
    while (!level && length < widest(axis.ticktext, font) && mostLines(wrapAt(length)) > Math.max(1, each / LINE)) length += 20;
    Object.assign(axis, { ticktext: wrapAt(length), tickangle: level ? 0 : -90 });
    if (each < font.size) axis.tickfont = { size: SMALLEST_TYPE };
    return Math.max(0, (level ? LINE * mostLines(axis.ticktext) : widest(axis.ticktext, font)) - LINE);
  };

  // Panels that would be cramped go into fewer columns, and take their axes' titles with them.
  const reflow = (layout, width) => {
    const { panels, columns: before, row_height: height, gap: oldGap } = layout.meta;
    const fitting = Math.max(1, Math.floor(width / NARROWEST_PANEL));
    const rowsHeight = wrapRows(layout, width);
    const inside = plotWidth(layout, width);
    const stacked = inside < 1.4 * NARROWEST_PANEL || (panels <= 3 && width < before * 1.2 * NARROWEST_PANEL);
    const columns = stacked ? 1 : Math.min(before, fitting);
    const gutter = 62 / width;
    const across = (1 - gutter * (columns - 1)) / columns;
    for (const title of layout.annotations) {
      Object.assign(title, { text: figureText.wrapped(title.text, across * inside + layout.margin.r, layout.font), align: "left" });
    }
    const extra = LINE * (mostLines(layout.annotations.map(({ text }) => text)) - 1);

    const axis = (letter, place) => layout[`${letter}axis${place ? place + 1 : ""}`];
    const places = [...Array(panels).keys()];
    const panelHeight = Math.max(height - oldGap, rowsHeight);
    const below = Math.max(...places.map((place) => wrapTitle(layout, axis("x", place), across * inside + 30) + standUp(layout, axis("x", place), across * inside)));
    for (const place of places) wrapTitle(layout, axis("y", place), panelHeight + 50);
    const titles = (letter) => places.map((place) => axis(letter, place).title.text);
    const [xTitles, yTitles] = [titles("x"), titles("y")];
    const gap = oldGap + extra + below;
    const inner = Math.ceil(panels / columns) * (panelHeight + gap) - gap;
    for (const place of places) {
      const [row, column] = [Math.floor(place / columns), place % columns];
      const [x, y, top] = [axis("x", place), axis("y", place), 1 - (row * (panelHeight + gap)) / inner];
      y.domain = [Math.max(0, top - panelHeight / inner), top];
      if (columns === before) continue;
      x.domain = [column * (across + gutter), Math.min(1, column * (across + gutter) + across)];
      if (xTitles.includes("")) x.title.text = place + columns >= panels ? xTitles.at(-1) : "";
      if (yTitles.includes("")) y.title.text = column ? "" : yTitles[0];
      if (y.ticktext && places.some((other) => axis("y", other).showticklabels === false)) y.showticklabels = !column;
    }
    layout.margin.t = layout.annotations.some(({ text }) => text) ? 30 + extra : 10;
    layout.margin.b += below;
    layout.height = inner + layout.margin.t + layout.margin.b;
  };

  const fitOnePlot = (layout, width, height) => {
    layout.margin.b = Math.max(layout.margin.b, FOOT);
    const inner = Math.max(height - layout.margin.t - layout.margin.b, wrapRows(layout, width));
    const inside = plotWidth(layout, width);
    wrapTitle(layout, layout.yaxis, inner + 30);
    layout.margin.b += wrapTitle(layout, layout.xaxis, inside) + standUp(layout, layout.xaxis, inside);
    layout.height = inner + layout.margin.t + layout.margin.b;
  };

  // The height of each row of the key. Plotly sets it in one row if it fits, and otherwise in equal columns.
  const keyRows = ({ data, layout }, room) => {
    const names = keyed(data).map(({ name }) => name);
    const widths = names.map((name) => figureText.widthOf(name, fontOf(layout, layout.legend.font)) + (layout.legend.itemwidth ?? 30) + 15);
    const inRow = widths.reduce((sum, each) => sum + each, 0) < room ? names.length : Math.max(1, Math.floor((room + 5) / Math.max(...widths)));
    return names.flatMap((_, place) => (place % inRow ? [] : [KEY_LINE * mostLines(names.slice(place, place + inRow)) + 3]));
  };

  // The figure grows by its key, which Plotly would take out of the plot or else scroll.
  const makeRoomForKey = (figure, width) => {
    const { layout } = figure;
    const inside = plotWidth(layout, width);
    let rows = keyRows(figure, inside);
    if (!rows.length) return;
    if (rows.length > 1) {
      // A key that starts left of the plot may use the margin's width too.
      layout.margin.l = Math.round(width - inside - layout.margin.r);
      layout.legend.x = -(layout.margin.l - KEY_INDENT) / inside;
      rows = keyRows(figure, width - layout.margin.r);
    }
    const clear = layout.meta.panels ? layout.margin.t - 4 : 4;
    const inner = layout.height - layout.margin.t - layout.margin.b;
    const margin = clear + rows.reduce((sum, each) => sum + each, KEY_PADDING);
    Object.assign(layout.legend, { y: 1 + clear / inner, traceorder: "normal", maxheight: 10 * margin });
    layout.height += margin - layout.margin.t;
    layout.margin.t = margin;
  };

  const fit = (figure, width, height) => {
    if (figure.layout.meta.panels) reflow(figure.layout, width);
    else fitOnePlot(figure.layout, width, height);
    makeRoomForKey(figure, width);
    figure.layout.height = Math.round(figure.layout.height);
  };

  // Changes the figure.
  const forPrint = (figure, width) => {
    const { data, layout } = figure;
    const room = plotWidth(layout, width) - (layout.legend.itemwidth ?? 30) - 16;
    for (const trace of keyed(data)) trace.name = figureText.wrapped(trace.name, Math.max(room, 120), fontOf(layout, layout.legend.font));
    fit(figure, width, layout.meta.height > TALL ? layout.meta.height : Math.max(320, 0.55 * width));
    Object.assign(layout, { width, autosize: false, paper_bgcolor: "white", plot_bgcolor: "white" });
  };

  // The layout as it was before any fitting, with the user's zoom.
  const unfitted = ({ layout }) => {
    const copy = JSON.parse(layout.meta.unfitted ?? JSON.stringify(layout));
    for (const key of axesOf(layout, "[xy]")) Object.assign(copy[key], { range: layout[key].range?.slice(), autorange: layout[key].autorange });
    return copy;
  };

  const copyOf = (plot) => ({ data: JSON.parse(JSON.stringify(plot.data)), layout: unfitted(plot) });

  const fitOnPage = (plot) => {
    const [meta, width] = [plot.layout?.meta, plot.clientWidth];
    if (!meta?.height || !width || meta.fittedTo === width) return;
    const frame = plot.closest(".dash-graph") ?? plot;
    if (!meta.fittedTo && !onPhone() && keyRows(plot, plotWidth(plot.layout, width)).length <= MOST_KEY_ROWS_UNFITTED) {
      frame.style.height = `${meta.height}px`;
      return;
    }
    const layout = unfitted(plot);
    const before = JSON.stringify(layout);
    fit({ data: plot.data, layout }, width, meta.height);
    Object.assign(layout.meta, { unfitted: before, fittedTo: width });
    // A phone has no toolbar to undo a zoom, and a swipe should scroll the page.
    if (onPhone()) layout.dragmode = false;
    frame.style.height = `${layout.height}px`;
    Plotly.react(plot, plot.data, layout);
  };

  // Dash resizes each plot that it has just drawn, and Plotly would then draw it all again at the same size.
  let resize;
  const skipIdleResizes = () => {
    if (resize || !window.Plotly) return;
    resize = Plotly.Plots.resize;
    Plotly.Plots.resize = (plot) => {
      const drawn = plot._fullLayout;
      return drawn?.width === plot.clientWidth && drawn?.height === plot.clientHeight ? Promise.resolve(plot) : resize(plot);
    };
  };

  let waiting = false;
  const fitAll = () => {
    skipIdleResizes();
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      document.querySelectorAll(":is(.card, figure):has([data-save]) .js-plotly-plot").forEach(fitOnPage);
    });
  };
  new MutationObserver(fitAll).observe(document.body, { childList: true, subtree: true, attributeFilter: ["open", "width", "height"] });

  return { copyOf, forPrint, onPhone };
})();
