// Messages at the foot of the window: jobs, uploads and a lost connection.
(() => {
  const part = (tag, className) => Object.assign(document.createElement(tag), { className });

  // Updated in place, so that a button keeps the keyboard's focus while the bar moves.
  catchlight.notify = (name, { text, progress, button, failed = false }) => {
    let notice = document.getElementById(`notice-${name}`);
    if (!notice) {
      notice = Object.assign(part("div", "notice"), { id: `notice-${name}` });
      notice.append(part("span", "message"), part("progress", ""), part("button", "button small"));
      notice.children[1].setAttribute("aria-label", "Progress");
      document.getElementById("notices").append(notice);
    }
    const [message, bar, action] = notice.children;
    notice.classList.toggle("failed", failed);
    if (message.textContent !== text) message.textContent = text;
    bar.hidden = progress === undefined;
    if (progress) bar.value = progress;
    else bar.removeAttribute("value");
    action.hidden = !button;
    if (button && action.textContent !== button.label) action.textContent = button.label;
    action.onclick = button?.act;
  };

  catchlight.dismiss = (name) => document.getElementById(`notice-${name}`)?.remove();

  // With `answers`, it is a question.
  catchlight.complain = (name, text, answers = []) => {
    catchlight.dismiss(name);
    catchlight.notify(name, { text, failed: !answers.length, button: { label: "Close", act: () => catchlight.dismiss(name) } });
    document.getElementById(`notice-${name}`).append(...answers.map(({ label, act }) =>
      Object.assign(part("button", "button small primary"), { textContent: label, onclick: act })));
  };
})();
