// A large download is made by a job. Wait for it here, so that the page stays open.
(() => {
  const POLL_MILLISECONDS = 500;
  const waiting = new Set();

  const download = async (address) => {
    const notice = `download-${address.pathname}`;
    const button = { label: "Cancel", act: () => waiting.delete(address.href) };
    while (waiting.has(address.href)) {
      const response = await fetch(address, { method: "POST" });
      if (!waiting.has(address.href)) break;
      if (response.status === 200) {
        location.assign(address);
        break;
      }
      const answer = await response.json();
      if (!response.ok) return catchlight.complain(notice, answer.error);
      catchlight.notify(notice, { text: answer.message || answer.title, progress: 0, button });
      await new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS));
    }
    catchlight.dismiss(notice);
  };

  catchlight.on("click", `a[href^="${catchlight.prefix}download/"]`, async (link, event) => {
    event.preventDefault();
    const address = new URL(link.href);
    if (waiting.has(address.href)) return;
    waiting.add(address.href);
    await download(address).catch(() =>
      catchlight.complain(`download-${address.pathname}`, "The server is not answering. Reload the page and try again."));
    waiting.delete(address.href);
  });
})();
