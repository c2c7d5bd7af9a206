const { config, plots } = JSON.parse(document.getElementById("plots").textContent);

// Plotly does not redraw for the printer. With a viewBox, the print style can scale what is on screen.
function makeScalable(plot) {
  const layers = plot.querySelectorAll("svg.main-svg");
  const [width, height] = ["width", "height"].map((side) => layers[0].getAttribute(side));
  layers.forEach((layer) => layer.setAttribute("viewBox", `0 0 ${width} ${height}`));
  plot.style.setProperty("--shape", `${width} / ${height}`);
}

const places = [...document.querySelectorAll(".plot")];
// All heights first, so that a scroll bar does not narrow the page after the first plots are drawn.
places.forEach((plot) => (plot.style.height = `${plots[plot.dataset.plot].layout.height}px`));
for (const plot of places) {
  const { data, layout } = plots[plot.dataset.plot];
  Plotly.newPlot(plot, data, layout, config).then(() => {
    makeScalable(plot);
    plot.on("plotly_afterplot", () => makeScalable(plot));
  });
}
