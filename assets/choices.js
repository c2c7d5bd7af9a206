// The address is the one record of the user's choices. Whenever it changes, the server draws the page from it.
(() => {
  const RETRY_MILLISECONDS = 1500;
  const PATIENCE_MILLISECONDS = 15000;
  const REMEMBERED = "catchlight.choices.";
  let page = null;
  let number = 0;
  let resets = {};
  let unsaved = {};

  // Kept over a reload, so that the reloaded page is still the watcher of its jobs.
  sessionStorage.catchlightTab ||= Math.random().toString(36).slice(2);
  const onPage = () =>
    page !== null && location.pathname.replace(/\/$/, "") === catchlight.prefix + page.name &&
    document.querySelector(`[data-page="${page.name}"]`) !== null;
  catchlight.identity = () => ({ page: page.name, browser_tab: sessionStorage.catchlightTab });

  catchlight.refresh = (edit = {}) => {
    if (!onPage()) return;
    // Dash drops a request that a newer one overtakes, so typed values ride along until one is answered.
    if (edit.set) unsaved = { ...unsaved, ...edit.set };
    if (Object.keys(unsaved).length) edit = { ...edit, set: unsaved };
    document.body.dataset.drawing = "true";
    if (new URLSearchParams(location.search).has("data")) sessionStorage.setItem(REMEMBERED + page.name, location.search);
    const data = {
      ...catchlight.identity(), ...catchlight.jobs.outcomes(),
      number: ++number, query: location.search, open_folds: catchlight.openFolds(), edit,
    };
    dash_clientside.set_props(page.request, { data });
  };

  catchlight.choose = (changes) => {
    let query = new URLSearchParams(location.search);
    if ("data" in changes) query = new URLSearchParams();
    for (const name of Object.keys(changes)) {
      if (query.get(name) !== String(changes[name])) (resets[name] ?? []).forEach((other) => query.delete(other));
    }
    for (const [name, value] of Object.entries(changes)) {
      query.delete(name);
      // An empty value overrides a guess; no value at all restores it.
      if (value !== null) [value].flat().concat(value.length === 0 && value !== "" ? [""] : [])
        .forEach((each) => query.append(name, each));
    }
    if (`?${query}` !== location.search) history.pushState({}, "", `?${query}`);
    unsaved = {};
    catchlight.refresh();
  };

  catchlight.change = (values) => (page.name === "data" ? catchlight.refresh({ set: values }) : catchlight.choose(values));

  catchlight.forgetChoices = () =>
    Object.keys(sessionStorage).filter((key) => key.startsWith(REMEMBERED)).forEach((key) => sessionStorage.removeItem(key));

  catchlight.go = (address) => {
    history.pushState({}, "", address);
    window.dispatchEvent(new CustomEvent("_dashprivate_pushstate"));
  };

  const reopen = () => {
    if (!onPage()) {
      delete document.body.dataset.drawing;
      catchlight.dismiss("connection");
      return catchlight.jobs.follow({});
    }
    const remembered = sessionStorage.getItem(REMEMBERED + page.name);
    if (!location.search && remembered) history.replaceState({}, "", remembered);
    unsaved = {};
    catchlight.refresh();
  };

  catchlight.pageOpened = (opened) => {
    page = opened;
    setTimeout(reopen);
    return dash_clientside.no_update;
  };

  catchlight.viewArrived = (view) => {
    // Even an overtaken view records these lists as up to date.
    view?.relisted?.forEach(({ id, props }) => dash_clientside.set_props(id, props));
    if (!view || view.number !== number || !onPage()) return;
    const query = new URLSearchParams(location.search);
    if (view.dataset !== undefined && (query.get("data") ?? "") !== view.dataset) {
      if (view.dataset) query.set("data", view.dataset);
      else query.delete("data");
      history.replaceState({}, "", location.pathname + (query.size ? `?${query}` : ""));
    }
    // The menu returns to a page's last choices, unless they are someone else's or did not open.
    if (view.dataset) sessionStorage.setItem(REMEMBERED + page.name, location.search);
    else sessionStorage.removeItem(REMEMBERED + page.name);
    resets = view.resets ?? {};
    unsaved = {};
    catchlight.dismiss("connection");
    catchlight.jobs.follow(view);
    catchlight.afterDrawing();
    delete document.body.dataset.drawing;
  };

  for (const type of ["popstate", "_dashprivate_pushstate"]) window.addEventListener(type, reopen);

  catchlight.on("click", "[data-choose]", (button) => catchlight.choose(JSON.parse(button.dataset.choose)));
  catchlight.on("click", "[data-edit]", (button) => {
    if (button.dataset.confirm && !window.confirm(button.dataset.confirm)) return;
    const edit = JSON.parse(button.dataset.edit);
    if (edit.delete) catchlight.forgetChoices();
    catchlight.refresh(edit);
  });

  // Dash gives up on a callback that fails, which would leave old numbers beside new choices.
  const send = window.fetch;
  const sendDrawing = async (address, options, mine) => {
    const retry = () => {
      const text = "The server is not answering, so what you see is out of date. Trying again…";
      catchlight.notify("connection", { text, failed: true });
      setTimeout(() => mine === number && catchlight.refresh(), RETRY_MILLISECONDS);
    };
    const response = await send(address, options).catch((error) => {
      retry();
      throw error;
    });
    if (!response.ok && response.status !== 401) retry();
    return response;
  };

  // One drawing at a time, so that quick choices do not pile up on the server. Of those that have
  // waited, only the newest is sent, and any that edits something.
  let turn = Promise.resolve();
  const sendInTurn = (address, options, asked) => {
    const replaced = () => asked.number !== number && !Object.keys(asked.edit).length;
    const ready = turn;
    const response = ready.then(() =>
      (replaced() ? new Response(null, { status: 204 }) : sendDrawing(address, options, asked.number)));
    const patience = ready.then(() => new Promise((resume) => setTimeout(resume, PATIENCE_MILLISECONDS)));
    turn = Promise.race([response.catch(() => {}), patience]);
    return response;
  };

  window.fetch = async (address, options) => {
    const [input] = String(address).includes("_dash-update-component") ? JSON.parse(options.body).inputs ?? [] : [];
    const drawsPage = String(input?.id).endsWith("-request") && input.value;
    const response = await (drawsPage ? sendInTurn(address, options, input.value) : send(address, options));
    if (response.status === 401) location.reload();
    return response;
  };
})();
