// Saves a figure for a journal: at a column's width, with 8-point type, as SVG or a 300 dpi PNG.
(() => {
  // A figure is laid out at the width at which the theme's 14-pixel type comes to 8 points.
  const PIXELS_A_MILLIMETRE = (72 / 25.4) * (14 / 8);
  const DOTS_AN_INCH = 300;
  // The PNG chunk that states 11,811 dots a metre, with its checksum.
  const RESOLUTION_CHUNK = "\0\0\0\x09pHYs\0\0\x2e\x23\0\0\x2e\x23\x01\x78\xa5\x3f\x76";
  const PNG_HEADER_BYTES = 33;
  const MOST_NAMES_UNFOLDED = 8;
  const TYPING_PAUSE_MILLISECONDS = 150;

  const asSvg = async (figure, millimetres) => {
    const { width, height } = figure.layout;
    const text = await Plotly.toImage(figure, { format: "svg", width, height, imageDataOnly: true });
    const size = `width="${millimetres}mm" height="${((millimetres * height) / width).toFixed(2)}mm"`;
    return new Blob([text.replace(/width="[\d.]+" height="[\d.]+"/, size)], { type: "image/svg+xml" });
  };

  const asPng = async (figure, millimetres) => {
    const { width, height } = figure.layout;
    const scale = (Math.round((millimetres / 25.4) * DOTS_AN_INCH) + 0.01) / width;
    const bytes = atob(await Plotly.toImage(figure, { format: "png", width, height, scale, imageDataOnly: true }));
    const marked = bytes.slice(0, PNG_HEADER_BYTES) + RESOLUTION_CHUNK + bytes.slice(PNG_HEADER_BYTES);
    return new Blob([Uint8Array.from(marked, (byte) => byte.charCodeAt(0))], { type: "image/png" });
  };

  const dialog = document.createElement("dialog");
  dialog.className = "saving";
  dialog.setAttribute("aria-label", "Save the figure");
  dialog.innerHTML = `
    <form method="dialog">
      <div class="options">
        <label>Width <input name="width" type="number" min="60" max="300" step="any" value="85" required> mm</label>
        <button type="button" data-width="85">One column</button>
        <button type="button" data-width="175">Two columns</button>
        <label><input name="greyscale" type="checkbox" role="switch"> Greyscale</label>
      </div>
      <details><summary>Rename axes and groups</summary><div class="names"></div></details>
      <div class="preview" tabindex="0"><img alt="The figure as it will be saved"></div>
      <div class="options formats">
        <button value="svg" class="format">SVG</button>
        <button value="png" class="format">PNG, 300 dpi</button>
        <button formnovalidate>Close</button>
      </div>
    </form>`;
  const [form, fold, names, preview] = ["form", "details", ".names", "img"].map((part) => dialog.querySelector(part));
  const { width: field, greyscale } = form.elements;
  // Kept from one figure to the next, so that a paper's figures agree.
  const newNames = { axis: new Map(), group: new Map() };
  let chosen = null;
  let previews = 0;
  let typing = null;

  const forPrint = (millimetres) => {
    const figure = structuredClone(chosen.figure);
    figureNames.replace(figure, (kind, name) => newNames[kind].get(name));
    if (greyscale.checked) figureGreys.apply(figure);
    figureLayout.forPrint(figure, Math.round(millimetres * PIXELS_A_MILLIMETRE));
    return { ...figure, config: { typesetMath: false } };
  };

  const showPreview = async () => {
    if (!field.checkValidity()) return;
    const mine = ++previews;
    const image = await asSvg(forPrint(field.valueAsNumber), field.valueAsNumber);
    if (mine !== previews) return;
    URL.revokeObjectURL(preview.src);
    preview.src = URL.createObjectURL(image);
  };

  const nameField = (kind, name) => {
    const input = Object.assign(document.createElement("input"), { value: newNames[kind].get(name) || name, placeholder: name, title: name, maxLength: 200 });
    input.setAttribute("aria-label", `Rename ${name}`);
    input.addEventListener("input", () => newNames[kind].set(name, input.value === name ? "" : input.value.trim()));
    // Enter would save an SVG file and close the dialog.
    input.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
    return input;
  };

  const showNames = () => {
    const found = figureNames.list(structuredClone(chosen.figure));
    const sets = Object.entries({ axis: "Axes", group: "Groups and labels" }).filter(([kind]) => found[kind].length);
    names.replaceChildren(
      ...sets.map(([kind, textContent]) => {
        const set = document.createElement("fieldset");
        set.append(Object.assign(document.createElement("legend"), { textContent }), ...found[kind].map((name) => nameField(kind, name)));
        return set;
      }),
    );
    fold.open = found.axis.length + found.group.length <= MOST_NAMES_UNFOLDED && !figureLayout.onPhone();
  };

  form.addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(showPreview, TYPING_PAUSE_MILLISECONDS);
  });
  for (const button of dialog.querySelectorAll("[data-width]")) {
    button.addEventListener("click", () => {
      field.value = button.dataset.width;
      showPreview();
    });
  }
  form.addEventListener("submit", async ({ submitter: { value: format } }) => {
    if (!format) return;
    const millimetres = field.valueAsNumber;
    const file = await (format === "svg" ? asSvg : asPng)(forPrint(millimetres), millimetres);
    const download = `catchlight-${chosen.name}-${millimetres}mm${greyscale.checked ? "-grey" : ""}`.replace(/[^\w-]+/g, "-");
    const href = URL.createObjectURL(file);
    Object.assign(document.createElement("a"), { href, download: `${download}.${format}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });

  document.addEventListener("click", ({ target }) => {
    const button = target.closest?.("[data-save]");
    const plot = button?.closest(".card, figure").querySelector(".js-plotly-plot");
    if (!plot) return;
    chosen = { figure: figureLayout.copyOf(plot), name: button.dataset.save };
    showNames();
    preview.removeAttribute("src");
    document.body.append(dialog);
    dialog.showModal();
    showPreview();
  });
})();
