// Tells the user's changes from the server's redrawing, and keeps folds and focus over a redraw.
(() => {
  let drawing = null;
  let known = {};
  let focused = null;
  const folds = {};

  catchlight.controlsChanged = (_choices, _switches, drawn) => {
    if (!drawn) return;
    if (drawn.drawing !== drawing) [drawing, known] = [drawn.drawing, { ...drawn.values }];
    const changes = {};
    for (const { id, value } of dash_clientside.callback_context.inputs_list.flat()) {
      const name = decodeURIComponent(id.name);
      if (JSON.stringify(value ?? "") !== JSON.stringify(known[name])) changes[name] = known[name] = value ?? "";
    }
    if (Object.keys(changes).length) setTimeout(() => catchlight.change(changes, drawn));
  };

  catchlight.openFolds = () => folds;
  catchlight.on("click", "details[data-fold] > summary", ({ parentElement: fold }) => {
    folds[fold.dataset.fold] = !fold.open;
  });

  catchlight.on("click", "[data-go-to-control]", (button) => {
    const control = document.querySelector(`[data-control="${CSS.escape(button.dataset.goToControl)}"]`);
    const fold = control.closest("details");
    if (fold) fold.open = true;
    control.scrollIntoView({ block: "center" });
    control.querySelector("input").focus();
  });

  document.addEventListener("focusin", ({ target }) => {
    const control = target.closest("[data-control]");
    if (control) {
      focused = `[data-control="${CSS.escape(control.dataset.control)}"] input:not([type=hidden], [type=radio]:not(:checked))`;
      const fold = control.closest("details[data-fold]");
      if (fold) folds[fold.dataset.fold] = true;
    } else {
      focused = target.role === "tab" ? `#${target.id}` : null;
    }
  });
  // Only for the keyboard: after a click, a focused list would spring open again.
  let byKeyboard = false;
  document.addEventListener("pointerdown", () => { byKeyboard = false; }, true);
  document.addEventListener("keydown", () => { byKeyboard = true; }, true);

  // A list of suggestions opens only on focus, and stays open. Close it on Enter, until the next key or click.
  const SUGGESTING = ".mantine-TagsInput-inputField";
  const closeList = (field) =>
    field.matches(SUGGESTING) && field.dispatchEvent(new KeyboardEvent("keydown", { key: "Escape", bubbles: true }));
  const openList = (field) =>
    field === document.activeElement && field.dispatchEvent(new FocusEvent("focusin", { bubbles: true }));
  // On a busy page, the opening that a letter asked for can still be waiting when Enter comes.
  let opening = null;
  catchlight.on("keydown", SUGGESTING, (_, { key }) => key === "Enter" && clearTimeout(opening));
  catchlight.on("keyup", SUGGESTING, (field, { key }) => key === "Enter" && closeList(field));
  for (const type of ["input", "click"]) {
    catchlight.on(type, SUGGESTING, (field) => {
      clearTimeout(opening);
      opening = setTimeout(openList, 0, field);
    });
  }

  // A tab's own controls come into view with it.
  let shownTab = null;
  const revealFold = () => {
    const tab = new URLSearchParams(location.search).get("tab");
    const fold = document.querySelector(`[data-for-tab="${CSS.escape(tab)}"]`);
    if (fold && tab !== shownTab) {
      const side = fold.closest(".side");
      const hidden = fold.getBoundingClientRect().bottom - side.getBoundingClientRect().bottom + 16;
      side.scrollBy({ top: Math.max(0, Math.min(hidden, fold.offsetTop - side.scrollTop)), behavior: "smooth" });
    }
    shownTab = tab;
  };

  // A drawing is cached whatever is open, so the results' folds are opened again here.
  const reopenFolds = () => {
    for (const fold of document.querySelectorAll("details[data-fold^='result:']:not([open])")) {
      if (folds[fold.dataset.fold]) fold.open = true;
    }
  };
  new MutationObserver(reopenFolds).observe(document.body, { childList: true, subtree: true });

  catchlight.afterDrawing = () => {
    setTimeout(revealFold, 300);
    for (const delay of [0, 150, 500]) {
      setTimeout(() => {
        if (byKeyboard && focused && document.activeElement === document.body) {
          document.querySelector(focused)?.focus({ preventScroll: true });
          setTimeout(closeList, 0, document.activeElement);
        }
      }, delay);
    }
  };

  catchlight.on("keydown", "[role=tab]", (tab, event) => {
    ({ ArrowLeft: tab.previousElementSibling, ArrowRight: tab.nextElementSibling })[event.key]?.focus();
  });
  catchlight.on("click", "[role=tab], .chip.warning", () =>
    document.getElementById("tabs").scrollIntoView({ behavior: "smooth", block: "start" }));

  catchlight.on("click", "[data-copy]", async (button) => {
    // The clipboard's own interface is missing on a server without HTTPS.
    getSelection().selectAllChildren(button.previousElementSibling);
    if (navigator.clipboard) await navigator.clipboard.writeText(button.dataset.copy);
    else document.execCommand("copy");
    catchlight.notify("copy", { text: "Copied." });
    setTimeout(() => catchlight.dismiss("copy"), 1500);
  });
})();
