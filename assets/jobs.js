// Follows the page's jobs: their progress, Cancel, and a redraw when one ends.
(() => {
  const QUICKEST_POLL_MILLISECONDS = 100;
  const SLOWEST_POLL_MILLISECONDS = 500;
  const LAUNCH_GAP_MILLISECONDS = 1000;
  const CANCELLED = "Cancelled. The job's results are not shown.";
  const CANCELLED_MIDWAY = "Cancelled. The results so far are shown.";
  let following = 0;
  let lastLaunch = 0;
  let gone = [];
  // Why each job is not to restart by itself, by key.
  let stopped = {};
  // For a page that shows a job's results as they come: the progress last drawn, and when to draw again.
  let growing = null;

  const ask = async (path, keys) => {
    const response = await fetch(catchlight.prefix + path, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ ...catchlight.identity(), keys }),
      signal: AbortSignal.timeout(15000),
    });
    const answer = await response.json();
    if (!response.ok) throw Object.assign(new Error(answer.error), { explained: true });
    return answer;
  };

  // Starts the background callback. The server starts a process only if the board needs one.
  const launch = () => {
    if (Date.now() - lastLaunch < LAUNCH_GAP_MILLISECONDS) return;
    lastLaunch = Date.now();
    dash_clientside.set_props("launch", { data: lastLaunch });
  };

  const cancel = (keys) => ({
    label: "Cancel",
    act: async () => {
      following++;
      keys.forEach((key) => { stopped[key] = growing ? CANCELLED_MIDWAY : CANCELLED; });
      await ask("jobs/cancel", []).catch(() => {});
      catchlight.refresh();
    },
  });

  const describe = (jobs) => {
    const job = jobs.find(({ state }) => state === "running") ?? jobs[0];
    if (job.state === "no worker") return { text: job.message, failed: true };
    // The lanes of one step have one title, and one bar.
    const lanes = jobs.filter(({ title }) => title === job.title);
    const others = new Set(jobs.map(({ title }) => title)).size - 1;
    const progress = lanes.reduce((sum, lane) => sum + lane.progress, 0) / lanes.length;
    return { text: job.message || job.title + (others ? ` (and ${others} more)` : ""), progress };
  };

  // The first poll is at once, because a short job often ends while the page is being drawn.
  const poll = async (mine, keys, pause = 0) => {
    await new Promise((resume) => setTimeout(resume, pause));
    if (mine !== following) return;
    const answer = await ask("jobs", keys).catch((error) => ({ error }));
    if (mine !== following) return;
    if (answer.error) {
      const text = answer.error.explained ? answer.error.message : "The server is not answering. Trying again…";
      catchlight.notify("jobs", { text, failed: true, button: cancel(keys) });
    } else {
      gone = keys.filter((key) => answer.jobs[key].state === "gone");
      const failed = keys.filter((key) => answer.jobs[key].state === "failed");
      failed.forEach((key) => { stopped[key] = answer.jobs[key].message; });
      if (gone.length || failed.length) return catchlight.refresh();
      if (answer.launch) launch();
      const status = describe(Object.values(answer.jobs));
      catchlight.notify("jobs", { ...status, button: cancel(keys) });
      if (growing && status.progress > growing.progress && Date.now() > growing.due) {
        growing.progress = status.progress;
        return catchlight.refresh({ quietly: true });
      }
    }
    const slower = Math.min(pause * 1.08, SLOWEST_POLL_MILLISECONDS);
    poll(mine, keys, Math.max(answer.pause ?? 0, QUICKEST_POLL_MILLISECONDS, slower));
  };

  const runAgain = () => {
    stopped = {};
    catchlight.refresh();
  };

  catchlight.jobs = {
    // Polling pauses while a request is out: its answer says what to follow next.
    outcomes: () => {
      following++;
      return { gone, stopped };
    },

    follow: (view) => {
      const mine = ++following;
      const keys = Object.keys(view.jobs ?? {});
      const [message] = Object.values(view.stopped ?? {});
      gone = [];
      stopped = { ...view.stopped };
      document.body.toggleAttribute("data-working", keys.length > 0);
      if (message) {
        catchlight.notify("stopped", { text: message, failed: ![CANCELLED, CANCELLED_MIDWAY].includes(message), button: { label: "Run again", act: runAgain } });
      } else {
        catchlight.dismiss("stopped");
      }
      const progress = growing?.keys === String(keys) ? growing.progress : 0;
      growing = view.growing && keys.length ? { keys: String(keys), progress, due: Date.now() + view.growing } : null;
      if (!keys.length) return catchlight.dismiss("jobs");
      if (view.launch) launch();
      catchlight.notify("jobs", { text: view.jobs[keys[0]], progress, button: cancel(keys) });
      poll(mine, keys);
    },
  };
})();
