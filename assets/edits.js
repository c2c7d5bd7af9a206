// What the user asks to have stored. Each edit names its data set, and is kept, over a reload or a new
// sign-in too, until the server has answered it.
(() => {
  const RETRY_MILLISECONDS = 1500;
  const KEPT = "catchlight.edits";
  const waiting = () => JSON.parse(sessionStorage.getItem(KEPT) ?? "[]");
  const keep = (edits) => sessionStorage.setItem(KEPT, JSON.stringify(edits));
  let sending = false;

  // The server's answer, or null if there is none yet.
  const post = (asked) => fetch(`${catchlight.prefix}edit`, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(asked),
    keepalive: true,
  }).then((response) => (response.status === 401 ? null : response.json())).catch(() => null);

  const giveUp = {
    label: "Give up",
    act: () => {
      keep([]);
      catchlight.complain("edit", "Your last changes were not saved. Make them again when the server answers.");
    },
  };

  const sendAll = async () => {
    if (sending) return;
    sending = true;
    while (waiting().length) {
      const [asked] = waiting();
      const answer = await post(asked);
      if (answer) {
        keep(waiting().slice(1));
        const answers = answer.answers?.map(([label, edit]) => ({ label, act: () => catchlight.edit(asked.dataset, edit) }));
        if (answer.error) catchlight.complain("edit", answer.error, answers);
        else if (answer.go) catchlight.go(answer.go);
        else if (answer.show !== asked.dataset) catchlight.replaceDataSet(asked.dataset, answer.show);
      } else if (waiting().length) {
        const text = "The server is not answering, so your change is not saved yet. Trying again…";
        catchlight.notify("unsaved", { text, failed: true, button: giveUp });
        await new Promise((resume) => setTimeout(resume, RETRY_MILLISECONDS));
      }
    }
    sending = false;
    catchlight.dismiss("unsaved");
    catchlight.refresh({ afresh: true });
  };

  catchlight.edit = (dataset, edit) => {
    keep([...waiting(), { dataset, edit, once: crypto.getRandomValues(new Uint32Array(4)).join() }]);
    catchlight.dismiss("edit");
    catchlight.refresh();
    sendAll();
  };
  catchlight.editsWait = () => waiting().length > 0;

  catchlight.on("click", "[data-edit]", (button) => {
    if (button.dataset.confirm && !window.confirm(button.dataset.confirm)) return;
    catchlight.edit(button.dataset.of, JSON.parse(button.dataset.edit));
  });

  // The next person at this computer starts with nothing of this one's.
  catchlight.on("click", "#sign-out", () => {
    keep([]);
    catchlight.forgetChoices();
  });

  if (waiting().length) sendAll();
})();
