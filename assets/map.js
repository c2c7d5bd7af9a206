// The Data page's map: zooming, and drawing, typing or renaming an area.
// A data set's areas are stored with it. Those of an example or a shared data set live in the address.
(() => {
  const MOST_CORNERS = 40;
  const LONGEST_QUERY = 6000;
  const RADIANS = Math.PI / 180;
  const plotNear = (element) => element.closest(".survey-map").querySelector(".js-plotly-plot");
  const drawn = () => JSON.parse(document.querySelector("[data-areas]").dataset.areas);
  // Until the page is drawn again, the latest change is ahead of it.
  let ahead = null;
  const shown = () => (document.body.dataset.drawing && ahead?.dataset === drawn().dataset ? ahead : drawn());
  const areas = () => [...shown().areas];
  const nameOf = (text) => text.slice(0, Math.max(text.lastIndexOf(":"), 0)).trim().replace(/\s+/g, " ") || "inside";

  const keep = (polygons) => {
    if (String(new URLSearchParams(polygons.map((text) => ["polygon", text]))).length > LONGEST_QUERY) {
      const text = "That is more corners than a page's address can hold. Remove an area, or use the command line.";
      return catchlight.notify("map", { text, failed: true, button: { label: "Close", act: () => catchlight.dismiss("map") } });
    }
    catchlight.dismiss("map");
    const { dataset, stored } = shown();
    ahead = { dataset, areas: polygons, stored: dataset ? polygons : stored };
    if (!dataset) return catchlight.choose({ polygon: polygons.length || stored.length ? polygons : null });
    const query = new URLSearchParams(location.search);
    query.delete("polygon");
    history.replaceState({}, "", `?${query}`);
    catchlight.edit(dataset, { areas: { was: stored, now: polygons } });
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
    const traced = path
      ? path.match(/[^MLZ]+/g).map((pair) => pair.split(",").map(Number))
      : [[x0, y0], [x1, y0], [x1, y1], [x0, y1]];
    const { width, height } = plot.querySelector(".nsewdrag").getBoundingClientRect();
    const span = ({ range }) => range[1] - range[0];
    const pixel = { x: span(plot.layout.xaxis) / width, y: span(plot.layout.yaxis) / height };
    const points = simplified(traced, pixel);
    if (points.length < 3) return null;
    const decimals = Math.min(Math.max(Math.ceil(0.3 - Math.log10(pixel.y)), 0), 7);
    return points
      .flatMap((point, at) => cornersAlong(plot.layout.meta, point, points[(at + 1) % points.length], pixel))
      .map(([lon, lat]) => `${+shortWay(lon).toFixed(decimals)} ${+lat.toFixed(decimals)}`).join(", ");
  };

  const viewOf = ({ layout }) => ({ x: [...layout.xaxis.range], y: [...layout.yaxis.range] });
  const isZoomed = (plot, view) =>
    ["x", "y"].some((axis) => view[axis][1] - view[axis][0] < 0.99 * (plot.layout.meta[axis][1] - plot.layout.meta[axis][0]));

  // The address holds a zoomed view, so that the map stays put when it is drawn again.
  const noteView = (plot, view) => {
    const query = new URLSearchParams(location.search);
    if (isZoomed(plot, view)) query.set("view", [...view.x, ...view.y].map((edge) => +edge.toFixed(4)).join(" "));
    else query.delete("view");
    history.replaceState({}, "", `?${query}`);
  };
  // A drag that pans the map ends outside it, on a cover that Plotly lays over the page.
  catchlight.on("pointerdown", ".survey-map .js-plotly-plot", (plot) => {
    if (plot.layout.dragmode !== "pan") return;
    document.addEventListener("pointerup", () => setTimeout(() => noteView(plot, viewOf(plot)), 100), { once: true });
  });

  // It goes through Dash, which would otherwise put its own copy of the figure back.
  const show = (plot, tool, view = viewOf(plot)) => {
    const { data, layout } = plot;
    plot.closest(".survey-map").querySelectorAll("[data-draw]")
      .forEach((button) => button.setAttribute("aria-pressed", button.dataset.draw === tool));
    const changes = {
      // With no tool chosen and the whole survey in view, a swipe scrolls the page.
      dragmode: tool ?? (isZoomed(plot, view) && "pan"),
      shapes: layout.shapes.filter((shape) => !shape.editable),
      xaxis: { ...layout.xaxis, range: [...view.x] },
      yaxis: { ...layout.yaxis, range: [...view.y] },
    };
    dash_clientside.set_props("figure-map", { figure: { data, layout: { ...layout, ...changes } } });
  };

  const onceDrawn = (act) => setTimeout(() => (document.body.dataset.drawing ? onceDrawn(act) : act()), 100);
  const rowOf = (name) => document.querySelector(`.drawn-area[aria-label="${CSS.escape(name)}"]`);

  const takeDrawing = (plot, shapes) => {
    // Plotly marks as editable only what the user drew.
    const shape = shapes?.find((each) => each.editable);
    if (!shape) return;
    const outline = outlineOf(plot, shape);
    show(plot, outline ? null : plot.layout.dragmode);
    if (!outline) return;
    let number = 1;
    while (areas().map(nameOf).includes(`Area ${number}`)) number++;
    keep([...areas(), `Area ${number}: ${outline}`]);
    onceDrawn(() => rowOf(`Area ${number}`)?.scrollIntoView({ block: "nearest" }));
  };

  const listeners = new WeakMap();
  catchlight.on("click", "[data-draw]", (button) => {
    const plot = plotNear(button);
    if (!plot?.layout) return;
    if (listeners.has(plot)) plot.removeListener("plotly_relayout", listeners.get(plot));
    listeners.set(plot, ({ shapes }) => setTimeout(() => takeDrawing(plot, shapes)));
    plot.on("plotly_relayout", listeners.get(plot));
    show(plot, button.getAttribute("aria-pressed") === "true" ? null : button.dataset.draw);
  });

  catchlight.on("click", "[data-zoom]", (button) => {
    const plot = plotNear(button);
    if (!plot?.layout) return;
    const scaled = ([low, high]) => [-1, 1].map((side) => (low + high + side * (high - low) * button.dataset.zoom) / 2);
    const zoomed = { x: scaled(viewOf(plot).x), y: scaled(viewOf(plot).y) };
    const view = isZoomed(plot, zoomed) ? zoomed : plot.layout.meta;
    noteView(plot, view);
    show(plot, null, view);
  });

  // A click straight after typing a name waits for the link that has that name.
  catchlight.on("click", ".drawn-area a", (link, event) => {
    if (!document.body.dataset.drawing) return;
    event.preventDefault();
    event.stopPropagation();
    const name = link.closest(".drawn-area").querySelector("input").value;
    onceDrawn(() => [...rowOf(nameOf(`${name}:`))?.querySelectorAll("a") ?? []]
      .find((renewed) => renewed.textContent === link.textContent)?.click());
  });

  catchlight.on("change", "[data-rename-area]", (entry, { target }) => {
    const [old, name] = [entry.dataset.renameArea, target.value.trim()];
    if (name) keep(areas().map((text) => (nameOf(text) === old ? `${name}:${text.split(":").at(-1)}` : text)));
  });

  catchlight.on("click", "[data-remove-area]", ({ dataset: { removeArea: name } }) => {
    if (shown().dataset && !window.confirm(`Remove the area “${name}”? Saved analyses keep their own copy of it.`)) return;
    keep(areas().filter((text) => nameOf(text) !== name));
  });
  catchlight.on("click", "[data-remove-text]", ({ dataset }) => keep(areas().filter((text) => text !== dataset.removeText)));

  catchlight.on("change", "[data-replace-area]", (entry, { target }) => {
    const polygons = areas();
    polygons[entry.dataset.replaceArea] = target.value.trim();
    keep(polygons.filter(Boolean));
  });
})();
