// The cells of the summary's table. Each is a link to the analysis behind it, and says what it holds or lacks.
(() => {
  const make = React.createElement;
  const started = new WeakSet();

  window.dashAgGridComponentFunctions.SummaryCell = ({ api, data, colDef, box }) => {
    // If the rows came before the grid's script, its events passed before anything listened.
    React.useEffect(() => {
      if (started.has(api)) return;
      started.add(api);
      setTimeout(window.dashAgGridFunctions.restoreSort, 0, { api });
    }, [api]);
    const { text, help, clear, path, link } = data[colDef.colId] ?? {};
    const line = path && make("svg", { viewBox: box, role: "img", "aria-label": help }, make("path", { d: path }));
    const blank = help && make("span", { className: "blank", role: "img", "aria-label": help }, "–");
    const marks = { className: `summary-cell ${colDef.colId}${clear ? " clear" : ""}`, "data-help": help || undefined };
    const content = line || text || blank;
    if (!content) return null;
    return link ? make("a", { ...marks, href: link, tabIndex: -1 }, content) : make("span", marks, content);
  };

  // The order outlasts a visit to a cell's analysis, and a reload.
  const SORT = "catchlight.summary.sort";
  Object.assign(window.dashAgGridFunctions, {
    keepSort({ api, source }) {
      if (source !== "uiColumnSorted") return;
      const sorted = api.getColumnState().filter(({ sort }) => sort);
      sessionStorage.setItem(SORT, JSON.stringify(sorted.map(({ colId, sort, sortIndex }) => ({ colId, sort, sortIndex }))));
    },
    restoreSort: ({ api }) => api.applyColumnState({ state: JSON.parse(sessionStorage.getItem(SORT) ?? "[]") }),
  });

  catchlight.on("click", "a.summary-cell", (link, event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    link.dispatchEvent(new PointerEvent("pointerout", { bubbles: true }));
    catchlight.go(link.getAttribute("href"));
    window.scrollTo({ top: 0 });
  });
  catchlight.on("keydown", ".summary .ag-cell", (cell, { key }) => key === "Enter" && cell.querySelector("a")?.click());
  // The grid gives the focus to the cell, and its explanation belongs to what is in it.
  for (const [type, forwarded] of [["focusin", "pointerover"], ["focusout", "pointerout"]]) {
    catchlight.on(type, ".summary .ag-cell", (cell) =>
      cell.querySelector("[data-help]")?.dispatchEvent(new PointerEvent(forwarded, { bubbles: true })));
  }
})();
