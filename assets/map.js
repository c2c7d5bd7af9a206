// The Data page's map: zooming, and drawing, typing or renaming an area. The areas live in the address.
(() => {
  const MOST_CORNERS = 40;
  const LONGEST_QUERY = 6000;
  const RADIANS = Math.PI / 180;
  const plotNear = (element) => element.closest(".survey-map").querySelector(".js-plotly-plot");
  const areas = () => new URLSearchParams(location.search).getAll("polygon").filter(Boolean);
  const nameOf = (text) => text.slice(0, Math.max(text.lastIndexOf(":"), 0)).trim().replace(/\s+/g, " ") || "inside";

  const keep = (polygons) => {
    if (String(new URLSearchParams(polygons.map((text) => ["polygon", text]))).length > LONGEST_QUERY) {
      const text = "That is more corners than a page's address can hold. Remove an area, or use the command line.";
      return catchlight.notify("map", { text, failed: true, button: { label: "Close", act: () => catchlight.dismiss("map") } });
    }
    catchlight.dismiss("map");
    catchlight.choose({ polygon: polygons.length ? polygons : null });
  };

  // The inverse of components/overview/projection.py.
  const toDegrees = ({ meridian, pole }, [x, y]) => (pole
    ? [meridian + Math.atan2(x, -pole * y) / RADIANS, pole * Math.max(90 - Math.hypot(x, y), 0)]
    : [Math.min(Math.max(x, meridian - 180), meridian + 180), Math.min(Math.max(y, -90), 90)]);
  const shortWay = (degrees) => degrees - 360 * Math.round(degrees / 360);

  // Drops the corner that matters least, until few are left and each moves the outline by a few pixels.
  const simplified = (points, pixel) => {
    const kept = [...points];
    const weight = ([x, y], at) => {
      const [[x0, y0], [x1, y1]] = [kept.at(at - 1), kept[(at + 1) % kept.length]];
      return Math.abs((x0 - x) * (y1 - y) - (x1 - x) * (y0 - y)) / (2 * pixel.x * pixel.y);
    };
    while (kept.length > 2) {
      const weights = kept.map(weight);
      const least = Math.min(...weights);
      if (kept.length <= MOST_CORNERS && least > 8) break;
      kept.splice(weights.indexOf(least), 1);
    }
    return kept;
  };

  // An area's edges are straight in degrees. Halving makes them follow a line that is straight on the map.
  const cornersAlong = (map, from, to, pixel, depth = 0) => {
    const middle = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
    const [[lon0, lat0], [lon, lat], [lon1, lat1]] = [from, middle, to].map((point) => toDegrees(map, point));
    const east = map.pole ? shortWay(lon1 - lon0) : lon1 - lon0;
    const aside = shortWay(lon0 + east / 2 - lon) * (map.pole ? (90 - Math.abs(lat)) * RADIANS : 1);
    const astray = Math.hypot(aside / pixel.x, ((lat0 + lat1) / 2 - lat) / pixel.y);
    if (depth > 6 || (Math.abs(east) < 120 && astray < 1)) return [[lon0, lat0]];
    return [...cornersAlong(map, from, middle, pixel, depth + 1), ...cornersAlong(map, middle, to, pixel, depth + 1)];
  };

  const outlineOf = (plot, shape) => {
    const { x0, x1, y0, y1, path } = shape;
    const drawn = path
      ? path.match(/[^MLZ]+/g).map((pair) => pair.split(",").map(Number))
      : [[x0, y0], [x1, y0], [x1, y1], [x0, y1]];
    const { width, height } = plot.querySelector(".nsewdrag").getBoundingClientRect();
    const span = ({ range }) => range[1] - range[0];
    const pixel = { x: span(plot.layout.xaxis) / width, y: span(plot.layout.yaxis) / height };
    const points = simplified(drawn, pixel);
    if (points.length < 3) return null;
    const decimals = Math.min(Math.max(Math.ceil(0.3 - Math.log10(pixel.y)), 0), 7);
    return points
      .flatMap((point, at) => cornersAlong(plot.layout.meta, point, points[(at + 1) % points.length], pixel))
      .map(([lon, lat]) => `${+shortWay(lon).toFixed(decimals)} ${+lat.toFixed(decimals)}`).join(", ");
  };

  const isZoomed = ({ layout }) => ["x", "y"].some((axis) => {
    const [[low, high], [first, last]] = [layout[`${axis}axis`].range, layout.meta[axis]];
    return high - low < 0.99 * (last - first);
  });

  // With no tool chosen and the whole survey in view, a swipe scrolls the page.
  const setTool = (plot, tool) => {
    plot.closest(".survey-map").querySelectorAll("[data-draw]")
      .forEach((button) => button.setAttribute("aria-pressed", button.dataset.draw === tool));
    return Plotly.relayout(plot, { dragmode: tool ?? (isZoomed(plot) && "pan") });
  };

  const takeDrawing = async (plot, shapes) => {
    // Plotly marks as editable only what the user drew.
    const drawn = shapes?.find((shape) => shape.editable);
    if (!drawn) return;
    const outline = outlineOf(plot, drawn);
    await Plotly.relayout(plot, { shapes: plot.layout.shapes.filter((shape) => !shape.editable) });
    if (!outline) return;
    await setTool(plot, null);
    let number = 1;
    while (areas().map(nameOf).includes(`Area ${number}`)) number++;
    keep([...areas(), `Area ${number}: ${outline}`]);
  };

  const listeners = new WeakMap();
  catchlight.on("click", "[data-draw]", (button) => {
    const plot = plotNear(button);
    if (!plot?.layout) return;
    if (listeners.has(plot)) plot.removeListener("plotly_relayout", listeners.get(plot));
    listeners.set(plot, ({ shapes }) => setTimeout(() => takeDrawing(plot, shapes)));
    plot.on("plotly_relayout", listeners.get(plot));
    setTool(plot, button.getAttribute("aria-pressed") === "true" ? null : button.dataset.draw);
  });

  catchlight.on("click", "[data-zoom]", async (button) => {
    const plot = plotNear(button);
    if (!plot?.layout) return;
    const scaled = ({ range: [low, high] }) =>
      [-1, 1].map((side) => (low + high + side * (high - low) * button.dataset.zoom) / 2);
    const { xaxis, yaxis, meta } = plot.layout;
    await Plotly.relayout(plot, { "xaxis.range": scaled(xaxis), "yaxis.range": scaled(yaxis) });
    if (!isZoomed(plot)) await Plotly.relayout(plot, { "xaxis.range": [...meta.x], "yaxis.range": [...meta.y] });
    setTool(plot, null);
  });

  catchlight.on("change", "[data-rename-area]", (entry, { target }) => {
    const [old, name] = [entry.dataset.renameArea, target.value.trim()];
    if (name) keep(areas().map((text) => (nameOf(text) === old ? `${name}:${text.split(":").at(-1)}` : text)));
  });

  catchlight.on("change", "[data-replace-area]", (entry, { target }) => {
    const polygons = areas();
    polygons[entry.dataset.replaceArea] = target.value.trim();
    keep(polygons.filter(Boolean));
  });
})();
