// Conveniences only: every page is whole without this script.
const all = (selector, root = document) => [...root.querySelectorAll(selector)];

for (const button of all("#show-code")) {
  button.hidden = false;
  button.addEventListener("click", () => {
    const open = button.getAttribute("aria-pressed") !== "true";
    button.setAttribute("aria-pressed", open);
    button.textContent = open ? "Hide all code" : "Show all code";
    for (const code of all("details.code")) code.open = open;
  });
}

// The contents in the margin follow the reader.
const places = all("#contents > ol > li").map((item) => [
  item,
  document.getElementById(item.querySelector("a").hash.slice(1)),
]);
function follow() {
  const here = places.findLast(([, place]) => place.getBoundingClientRect().top < innerHeight / 3);
  for (const [item] of places) item.classList.toggle("here", item === here?.[0]);
}
addEventListener("scroll", follow, { passive: true });
follow();

// On paper, what is folded is opened unless it would run to pages, and a table that is too wide
// is printed smaller rather than cut off.
const PAPER = 640;
const ROWS = 70;
addEventListener("beforeprint", () => {
  const short = all(".hake-folded:not([open])").filter((fold) => all("tr", fold).length <= ROWS);
  for (const fold of short) fold.open = true;
  addEventListener("afterprint", () => short.forEach((fold) => (fold.open = false)), { once: true });
  for (const table of all(":is(.report, .sheet) .scroll table")) {
    table.style.width = "min-content";
    table.style.setProperty("--fit", Math.min(1, PAPER / (table.offsetWidth || 1)));
    table.style.width = "";
  }
});

for (const table of all("table.sortable")) {
  const headings = all("thead th", table);
  headings.forEach((heading, column) => {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    button.addEventListener("click", () => {
      const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      for (const other of headings) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const order = (first, second) => {
        const [a, b] = [first, second].map((row) => row.cells[column] ?? row.lastElementChild);
        if (!("sort" in a.dataset)) {
          return sign * a.textContent.localeCompare(b.textContent, undefined, { numeric: true });
        }
        const [x, y] = [a.dataset.sort, b.dataset.sort];
        return (x === "") - (y === "") || sign * (x - y); // blanks come last either way
      };
      table.tBodies[0].append(...all("tbody tr", table).sort(order));
    });
  });
}

for (const form of all("form.filters")) {
  const rows = all("table.sortable tbody tr");
  const filter = () => {
    const { text, status, warnings } = Object.fromEntries(new FormData(form));
    for (const row of rows) {
      const name = `${row.cells[0].textContent} ${row.cells[1].textContent}`.toLowerCase();
      row.hidden =
        !text.toLowerCase().split(" ").every((word) => name.includes(word)) ||
        !["", row.dataset.status].includes(status) ||
        !["", row.dataset.warnings].includes(warnings);
    }
    form.querySelector("output").value = `${rows.filter((row) => !row.hidden).length} of ${rows.length}`;
  };
  form.hidden = false;
  form.addEventListener("input", filter);
  form.addEventListener("submit", (event) => event.preventDefault());
  filter();
}
