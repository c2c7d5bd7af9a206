// Streams a file to the server, with progress. Only the data set's id comes back.
(() => {
  const SIGNED_OUT = "You are no longer signed in, so nothing more was uploaded. Sign in, then upload again.";
  const UNTRIED = "catchlight.untried";

  const send = (file, { upload: query, limit }) => new Promise((resolve, reject) => {
    if (file.size > limit * 1e6) {
      return reject(`${file.name} is ${(file.size / 1e6).toFixed(1)} MB, and the limit is ${limit} MB.`);
    }
    const request = new XMLHttpRequest();
    const button = { label: "Cancel", act: () => request.abort() };
    const show = (progress) => catchlight.notify("upload", { text: `Uploading ${file.name}`, progress, button });
    request.open("PUT", `${catchlight.prefix}upload?${query}&name=${encodeURIComponent(file.name)}`);
    request.responseType = "json";
    request.upload.onprogress = (event) => show(event.loaded / event.total);
    request.onabort = () => reject(`The upload of ${file.name} was cancelled.`);
    request.onerror = () => reject(`The upload of ${file.name} was cut off, so it was not kept. Try again.`);
    request.onload = () => {
      if (request.status === 201) resolve(request.response.id);
      else if (request.status === 401) reject(SIGNED_OUT);
      else if (request.status === 413) reject(`${file.name} is larger than this server accepts.`);
      else reject(request.response?.error ?? `The server refused ${file.name} (status ${request.status}). Reload and try again.`);
    };
    show(0);
    request.send(file);
  });

  // Asked first, because a server that refuses a large file unread only cuts the connection.
  const signedOut = () => new Promise((resolve) => {
    const request = new XMLHttpRequest();
    request.open("OPTIONS", `${catchlight.prefix}upload`);
    request.onloadend = () => resolve(request.status === 401);
    request.send();
  });

  const upload = async (files, target) => {
    const refusals = await signedOut() ? [SIGNED_OUT] : [];
    let id;
    // Files that come together are one survey: the first starts the data set, and the rest are added to it.
    for (const file of files.sort((a, b) => a.name.localeCompare(b.name))) {
      if (refusals.includes(SIGNED_OUT)) break;
      const to = id && !target.upload ? { ...target, upload: `to=${id}&as=other` } : target;
      id = await send(file, to).catch((refusal) => refusals.push(refusal) && id);
    }
    const signIn = { label: "Sign in", act: () => location.reload() };
    if (refusals.includes(SIGNED_OUT)) catchlight.notify("upload", { text: SIGNED_OUT, failed: true, button: signIn });
    else if (refusals.length) catchlight.complain("upload", refusals.join(" "));
    else catchlight.dismiss("upload");
    if (!id) return;
    sessionStorage.setItem(UNTRIED, target.upload ? "" : id);
    catchlight.forgetChoices();
    catchlight.go(`${catchlight.prefix}data?data=${id}`);
  };

  // Only the first reading of a new upload can take it back. A data set that has once opened is never lost.
  catchlight.judgeUpload = ({ dataset, refusal }) => {
    if (typeof refusal !== "string" || sessionStorage.getItem(UNTRIED) !== dataset) return;
    sessionStorage.removeItem(UNTRIED);
    if (!refusal) return;
    catchlight.complain("upload", `${refusal} Nothing was kept.`);
    catchlight.edit(dataset, { delete: true });
  };

  catchlight.on("click", "[data-upload]", (button) => {
    const target = { ...button.dataset };
    const multiple = !target.upload || /as=(other|rows)/.test(target.upload);
    const picker = Object.assign(document.createElement("input"), { type: "file", multiple });
    picker.onchange = () => upload([...picker.files], target);
    picker.click();
  });

  // A file dropped anywhere counts, or the browser would leave the page to open it.
  const zone = () => document.getElementById("drop-zone");
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone()?.classList.add("ready");
  });
  document.addEventListener("dragleave", () => zone()?.classList.remove("ready"));
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    zone()?.classList.remove("ready");
    const target = event.target.closest?.("[data-upload]") ?? zone();
    upload([...event.dataTransfer.files], target ? { ...target.dataset } : { upload: "", limit: Infinity });
  });
})();
