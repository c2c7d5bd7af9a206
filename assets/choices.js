// The address is the one record of the user's choices. Whenever it changes, the server draws the page from it.
(() => {
  const RETRY_MILLISECONDS = 1500;
  const PATIENCE_MILLISECONDS = 15000;
  const REMEMBERED = "catchlight.choices.";
  const TYPED = "typed:";
  let page = null;
  let number = 0;
  let resets = {};
  let outdated = false;
  let routed = location.pathname;

  // Kept over a reload, so that the reloaded page is still the watcher of its jobs.
  sessionStorage.catchlightTab ||= Math.random().toString(36).slice(2);
  const onPage = () =>
    page !== null && location.pathname.replace(/\/$/, "") === catchlight.prefix + page.name &&
    document.querySelector(`[data-page="${page.name}"]`) !== null;
  catchlight.identity = () => ({ page: page.name, browser_tab: sessionStorage.catchlightTab });

  const parameters = () => new URLSearchParams(location.search);
  const replaceAddress = (query) => history.replaceState({}, "", location.pathname + (query.size ? `?${query}` : ""));

  // An empty value overrides a guess; no value at all restores it.
  const write = (query, name, value) => {
    [name, TYPED + name].forEach((spelling) => query.delete(spelling));
    if (value !== null) (value.length === 0 ? [""] : [value].flat()).forEach((each) => query.append(name, each));
  };

  // The setting that a page `carries` follows the user to another data set, and through the menu.
  const withCarried = (query) => {
    if (page.carries) write(query, page.carries, sessionStorage.getItem(REMEMBERED + page.carries));
    return query;
  };

  // With `afresh`, nothing on screen is trusted, because the user has edited it. A page that is drawn
  // `quietly` does not fade meanwhile, as what it shows still holds.
  catchlight.refresh = ({ afresh = false, quietly = false } = {}) => {
    if (!onPage()) return;
    outdated ||= afresh;
    number++;
    if (!quietly) document.body.dataset.drawing = "true";
    if (catchlight.editsWait()) return;
    if (parameters().has("data")) sessionStorage.setItem(REMEMBERED + page.name, location.search);
    const data = {
      ...catchlight.identity(), ...catchlight.jobs.outcomes(),
      number, query: location.search, open_folds: catchlight.openFolds(), afresh: outdated,
    };
    dash_clientside.set_props(page.request, { data });
  };

  // The controls named in `typed` hold text for the server to read, such as 18,5 or 463-465.
  catchlight.choose = (changes, typed = []) => {
    if (!onPage()) return;
    const query = "data" in changes ? withCarried(new URLSearchParams()) : parameters();
    for (const name of Object.keys(changes)) {
      if (query.get(name) !== String(changes[name])) (resets[name] ?? []).forEach((other) => write(query, other, null));
    }
    for (const [name, value] of Object.entries(changes)) {
      const unread = typed.includes(name) && [value].flat().some((text) => /\d\D|^\D\d/.test(text));
      write(query, unread ? TYPED + name : name, value);
    }
    if (`?${query}` !== location.search) history.pushState({}, "", `?${query}`);
    catchlight.refresh();
  };

  // `drawn` says which data set the controls were drawn for. The address may have moved on since.
  catchlight.change = (values, drawn) => {
    if (drawn.stores) catchlight.edit(drawn.dataset, { set: values });
    else if ("data" in values || parameters().get("data") === drawn.dataset) catchlight.choose(values, drawn.typed);
  };

  // After a data set was copied, or deleted if there is no `successor`.
  catchlight.replaceDataSet = (dataset, successor) => {
    if (!successor) catchlight.forgetChoices();
    if (parameters().get("data") !== dataset) return;
    if (successor) catchlight.choose({ data: successor });
    else replaceAddress(new URLSearchParams());
  };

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
    if (!location.search) replaceAddress(withCarried(new URLSearchParams(remembered ?? "")));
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
    const query = parameters();
    if (view.dataset) query.set("data", view.dataset);
    else if (view.dataset === "") query.delete("data");
    Object.entries(view.respelled ?? {}).forEach(([name, value]) => write(query, name, value));
    if (String(query) !== String(parameters())) replaceAddress(query);
    // The menu returns to a page's last choices, unless they are someone else's or did not open.
    if (view.dataset) sessionStorage.setItem(REMEMBERED + page.name, location.search);
    else sessionStorage.removeItem(REMEMBERED + page.name);
    if (page.carries && query.get(page.carries) === "true") sessionStorage.setItem(REMEMBERED + page.carries, "true");
    else if (page.carries) sessionStorage.removeItem(REMEMBERED + page.carries);
    resets = view.resets ?? {};
    outdated = false;
    catchlight.dismiss("connection");
    catchlight.jobs.follow(view);
    catchlight.afterDrawing();
    delete document.body.dataset.drawing;
    catchlight.judgeUpload(view);
  };

  const moved = (event) => {
    // Dash would build the page's empty frame again, though only its choices have changed.
    if (location.pathname === routed && onPage()) event.stopImmediatePropagation();
    routed = location.pathname;
    reopen();
  };
  for (const type of ["popstate", "_dashprivate_pushstate"]) window.addEventListener(type, moved);

  catchlight.on("click", "[data-choose]", (button) => catchlight.choose(JSON.parse(button.dataset.choose)));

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
  // waited, only the newest is sent.
  let turn = Promise.resolve();
  const sendInTurn = (address, options, asked) => {
    const ready = turn;
    const response = ready.then(() =>
      (asked.number !== number ? new Response(null, { status: 204 }) : sendDrawing(address, options, asked.number)));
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
