// Turns a figure grey. What a colour told apart, a grey level with a dash, a symbol or a hatching then does.
window.figureGreys = (() => {
  // The lists' lengths share no factor, so that their combinations last.
  const LEVELS = [0, 1, 0.5];
  const DASHES = ["solid", "14px,4px", "9px,3px,2px,3px", "5px,2px", "9px,3px,2px,3px,2px,3px"];
  const SYMBOLS = [
    "circle", "triangle-up", "square", "diamond", "triangle-down", "cross", "star-diamond",
    "star", "hourglass", "bowtie", "triangle-left", "triangle-right", "pentagon",
  ];
  const HATCHINGS = ["", "/", "", ".", "", "\\", "", "x"];
  // These mean a pooled curve or one beyond the data, whatever its group.
  const KEPT_DASHES = ["dot", "dash"];
  const MOST_BY_DASH = 12;
  const [DARKEST, BESIDE_INK, PALEST_LINE, PALEST_BUNDLE, PALEST_BAR] = [20, 75, 135, 180, 220];

  const channelsOf = (colour) => {
    if (/^#[\da-f]{6}$/i.test(colour)) return colour.match(/\w\w/g).map((pair) => parseInt(pair, 16));
    return /^rgba?\(/.test(colour) ? colour.match(/[\d.]+/g).map(Number) : null;
  };
  const lightnessOf = ([red, green, blue]) => 0.299 * red + 0.587 * green + 0.114 * blue;

  // A colour without its opacity. The theme's ink and greys are bluish, but have none.
  const hueOf = (colour) => {
    const channels = channelsOf(colour)?.slice(0, 3);
    return channels && Math.max(...channels) - Math.min(...channels) > 30 ? channels.join() : null;
  };
  const distinctHues = (colours) => [...new Set([...new Set(colours.flat())].map(hueOf))].filter(Boolean);
  const huesOf = (trace) => distinctHues([trace.line?.color, trace.marker?.color, trace.fillcolor]);
  const draws = (trace, part) => trace.mode?.includes(part);
  // Many groups' faint lines, which share an entry of the key. Dashes would only blur them.
  const isBundle = ({ line }) => line?.width <= 1 && channelsOf(line.color)?.[3] < 1 && hueOf(line.color);
  const isSolid = (trace) => draws(trace, "lines") && trace.line?.width !== 0 && !KEPT_DASHES.includes(trace.line?.dash);
  const keyed = (data) => figureText.keyedTraces(data);
  const isInk = (colour) => channelsOf(colour) && !hueOf(colour) && lightnessOf(channelsOf(colour)) < 60;
  const hasInkLine = (data) => keyed(data).some((trace) => isSolid(trace) && isInk(trace.line.color));
  const hasInkDots = (data) => keyed(data).some((trace) => isInk(trace.marker?.color));

  // The hues that a reader must tell apart, in the key's order. Panels and ticks name their groups already.
  const huesToTellApart = (data) => {
    const panels = new Map();
    for (const trace of data.filter((trace) => trace.type !== "box" && huesOf(trace).length === 1)) {
      panels.set(trace.xaxis, new Set(panels.get(trace.xaxis)).add(huesOf(trace)[0]));
    }
    return [...new Set([...keyed(data).flatMap(huesOf), ...[...panels.values()].flatMap((hues) => (hues.size > 1 ? [...hues] : []))])];
  };

  const greyLevels = (data, hues) => {
    const bars = new Set(data.filter(({ type }) => type === "bar").flatMap(huesOf)).size > 1;
    if (data.filter(isBundle).length > 1) return new Map(hues.map((hue, place) => [hue, (PALEST_BUNDLE * place) / (hues.length - 1)]));
    const [darkest, palest] = bars ? [BESIDE_INK, PALEST_BAR] : [hasInkLine(data) || hasInkDots(data) ? BESIDE_INK : DARKEST, PALEST_LINE];
    const share = (place) => (bars ? 1 - place / (hues.length - 1) : LEVELS[place % LEVELS.length]);
    return new Map(hues.map((hue, place) => [hue, darkest + (palest - darkest) * share(place)]));
  };

  const restyle = (data, hues) => {
    const pick = (choices, colour) => choices[Math.max(0, hues.indexOf(hueOf(colour))) % choices.length];
    const isKeyed = (colour) => hues.includes(hueOf(colour));
    const dots = data.filter((trace) => draws(trace, "markers"));
    const mingled = new Set(dots.map(huesOf).filter((own) => own.length > 1).flat());
    const named = new Set(keyed(data).flatMap(huesOf));
    const lines = data.filter((trace) => isSolid(trace) && !isBundle(trace) && named.has(hueOf(trace.line.color)));
    // What is black already keeps the solid line, or the circle, for itself.
    const [firstDash, symbols] = [Number(hasInkLine(data)), SYMBOLS.slice(Number(hasInkDots(data)))];
    const lineHues = distinctHues(lines.map(({ line }) => line.color));

    for (const { marker } of dots) {
      const own = distinctHues([marker.color]);
      // A symbol that was chosen for one series means something already.
      const chosen = marker.symbol && (marker.symbol !== SYMBOLS[0] || symbols.includes(marker.symbol));
      if (!own.length || (chosen && !own.some((hue) => mingled.has(hue)))) continue;
      const symbol = (colour, place) => {
        const before = (Array.isArray(marker.symbol) ? marker.symbol[place] : marker.symbol) ?? "circle";
        return isKeyed(colour) ? pick(symbols, colour) + (before.endsWith("-open") ? "-open" : "") : before;
      };
      marker.symbol = Array.isArray(marker.color) ? marker.color.map(symbol) : symbol(marker.color, 0);
    }
    for (const trace of lineHues.length + firstDash > 1 ? lines : []) {
      const { color } = trace.line;
      trace.line.dash = DASHES[(firstDash + lineHues.indexOf(hueOf(color))) % DASHES.length];
      if (draws(trace, "markers")) continue;
      const marked = { mode: "lines+markers", marker: { color, symbol: pick(symbols, color), size: 8 } };
      if (lineHues.length > MOST_BY_DASH) Object.assign(trace, marked, { marker: { ...marked.marker, maxdisplayed: 3 } });
      else if (trace.showlegend && mingled.has(hueOf(color))) {
        // The key shows the symbol of the group's dots on its line.
        data.splice(data.indexOf(trace), 0, { ...trace, ...marked, x: [null], y: [null] });
        trace.showlegend = false;
      }
    }
    for (const { type, marker } of hues.length > LEVELS.length ? data : []) {
      if (type !== "bar" || !isKeyed(marker.color)) continue;
      marker.pattern = { shape: pick(HATCHINGS, marker.color), fillmode: "overlay", fgcolor: "black", size: 6, solidity: 0.2 };
    }
  };

  const recolour = (part, grey) => {
    for (const [key, value] of Object.entries(part)) {
      if (/color(way)?$/.test(key)) part[key] = Array.isArray(value) ? value.map(grey) : grey(value);
      else if (key === "text") part[key] = Array.isArray(value) ? value.map((text) => tinted(text, grey)) : tinted(value, grey);
      else if (value && typeof value === "object" && !["x", "y", "customdata", "meta"].includes(key)) recolour(value, grey);
    }
  };
  const tinted = (text, grey) => text?.replace?.(/(?<=<span style="color:)[^"]+/g, grey) ?? text;

  // Changes the figure.
  const apply = (figure) => {
    // Plotly lends a line's colour to its markers, and theirs to it.
    for (const trace of figure.data.filter(({ mode }) => mode === "lines+markers")) {
      const color = trace.line?.color ?? trace.marker.color;
      Object.assign(trace, { line: { color, ...trace.line }, marker: { color, ...trace.marker } });
    }
    const hues = huesToTellApart(figure.data);
    const levels = greyLevels(figure.data, hues);
    const drawn = new Set(figure.data.flatMap(huesOf));
    restyle(figure.data, hues);
    recolour(figure, (colour) => {
      const channels = channelsOf(colour);
      if (!channels) return colour;
      const level = Math.round(levels.get(hueOf(colour)) ?? (drawn.has(hueOf(colour)) ? BESIDE_INK : lightnessOf(channels)));
      return `rgba(${level},${level},${level},${channels[3] ?? 1})`;
    });
    // Long enough to show a dash's pattern.
    if (keyed(figure.data).some((trace) => DASHES.indexOf(trace.line?.dash) > 0)) figure.layout.legend.itemwidth = 50;
  };

  return { apply };
})();
