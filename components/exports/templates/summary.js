// A click on a heading sorts the table of species. Blanks go last, whichever way it is sorted.
const headings = [...document.querySelectorAll(".summary th")];
const body = document.querySelector(".summary tbody");
headings.forEach((heading, column) => heading.addEventListener("click", () => {
  const first = heading.classList.contains("number") ? "descending" : "ascending";
  const order = heading.ariaSort === first ? (first === "ascending" ? "descending" : "ascending") : first;
  headings.forEach((other) => other.removeAttribute("aria-sort"));
  heading.ariaSort = order;
  const valueOf = (row) => JSON.parse(row.cells[column].dataset.value ?? "null");
  body.append(...[...body.rows].sort((one, other) => {
    const [a, b] = [valueOf(one), valueOf(other)];
    if (a === null || b === null) return (a === null) - (b === null);
    return (typeof a === "number" ? a - b : a.localeCompare(b)) * (order === "ascending" ? 1 : -1);
  }));
}));
