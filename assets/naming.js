// Asks for a name, and then sends an edit with it: to save an analysis, or to rename one or a link.
(() => {
  const dialog = document.createElement("dialog");
  dialog.className = "naming";
  dialog.innerHTML = `
    <form method="dialog" class="stack">
      <h2 id="naming-title"></h2>
      <label>Name <input name="name" maxlength="120" pattern=".*\\S.*" required autocomplete="off"></label>
      <p class="text quiet"></p>
      <div class="row"><button value="save" class="button primary">Save</button>
      <button formnovalidate class="button">Cancel</button></div>
    </form>`;
  dialog.setAttribute("aria-labelledby", "naming-title");
  const [form, title, field, about] = ["form", "h2", "input", "p"].map((part) => dialog.querySelector(part));

  catchlight.on("click", "[data-name]", (button) => {
    // The edit has one part, and that has the name.
    const [[kind, asked]] = Object.entries(JSON.parse(button.dataset.name));
    const { of: dataset } = button.dataset;
    if (asked.choices) {
      const tab = new URLSearchParams(location.search).get("tab");
      delete asked.choices.tab;
      if (tab && tab !== "export") asked.choices.tab = tab;
    }
    [title.textContent, about.textContent, field.value] = [button.textContent, button.dataset.about, asked.name];
    form.onsubmit = ({ submitter }) => submitter.value && catchlight.edit(dataset, { [kind]: { ...asked, name: field.value } });
    document.body.append(dialog);
    dialog.showModal();
    field.select();
  });
  dialog.addEventListener("close", () => dialog.remove());
})();
