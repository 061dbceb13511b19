"use strict";

// Numbers come first, by their value. A bound such as "> 60" counts as its number.
function numberIn(text) {
    const match = /^(?:> |\(|cut off at )?([-+]?[0-9.]+(?:e[-+]?[0-9]+)?)(?:%|\)| \(unjudged\))?$/.exec(text);
    return match ? Number(match[1]) : NaN;
}

function compareTexts(a, b) {
    const [x, y] = [numberIn(a), numberIn(b)];
    if (isNaN(x) !== isNaN(y)) return isNaN(x) ? 1 : -1;
    return isNaN(x) ? a.localeCompare(b, "en", { numeric: true }) : x - y;
}

function sortBy(head) {
    const body = head.closest("table").tBodies[0];
    const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    const text = (row) => row.cells[head.cellIndex].textContent;
    for (const other of head.parentNode.cells) other.removeAttribute("aria-sort");
    head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    body.append(...[...body.rows].sort((a, b) => sign * compareTexts(text(a), text(b))));
}

for (const head of document.querySelectorAll("th")) {
    head.tabIndex = 0;
    head.addEventListener("click", () => sortBy(head));
    head.addEventListener("keydown", (event) => event.key === "Enter" && sortBy(head));
}

// The words are looked for in the problem, the solver and the verdict.
document.getElementById("filter")?.addEventListener("input", (event) => {
    const words = event.target.value.toLowerCase().split(/\s+/);
    for (const row of document.getElementById("runs").tBodies[0].rows) {
        const text = [...row.cells].slice(0, 3).map((cell) => cell.textContent).join(" ").toLowerCase();
        row.hidden = !words.every((word) => text.includes(word));
    }
});
