// Gives the headings of the Methods text the ids that its links point to, and goes to the address's.
(() => {
  let arrived = 0;
  const slug = (text) => text.trim().toLowerCase().replace(/[^\p{L}\p{N}\s-]/gu, "").replace(/\s/g, "-");

  new MutationObserver(() => {
    const bare = document.querySelectorAll(".prose :is(h1, h2, h3, h4):not([id])");
    bare.forEach((heading) => { heading.id = slug(heading.textContent); });
    if (bare.length) arrived = Date.now();
    // Formulas are typeset just after the text arrives, which moves the heading.
    if (location.hash && Date.now() - arrived < 3000) document.getElementById(location.hash.slice(1))?.scrollIntoView();
  }).observe(document.body, { childList: true, subtree: true });
})();
