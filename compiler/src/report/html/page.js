"use strict";

// Only so many results of a constraint are laid out at a time, which keeps a long page quick.
const PAGE = 100;
// So many matches are shown without a further click.
const FEW = 50;

const filter = document.getElementById("filter");
const severity = document.getElementById("severity");
const shapeButtons = [...document.querySelectorAll("#shapes button")];
let shape = null;

const groups = [...document.querySelectorAll("details")].map((element) => {
  const count = element.querySelector(".count");
  const heading = [...element.querySelectorAll(".title, :scope > p")].map((it) => it.textContent);
  const results = [...element.querySelectorAll("li")].map((item) => ({
    item,
    text: item.textContent.toLowerCase(),
  }));
  return {
    element,
    count,
    size: count.textContent,
    heading: heading.join(" ").toLowerCase(),
    more: element.querySelector(".more"),
    results,
    limit: PAGE,
  };
});
const total = groups.reduce((sum, group) => sum + group.results.length, 0);

// Shows the results of a group that pass the filters, and gives their number.
function showMatches(group, words) {
  const hasSeverity = !severity.value || group.element.dataset.severity === severity.value;
  const needed = words.filter((word) => !group.heading.includes(word));
  let matches = 0;
  for (const { item, text } of group.results) {
    const hasShape = shape === null || item.dataset.shape === shape;
    const isMatch = hasSeverity && hasShape && needed.every((word) => text.includes(word));
    matches += isMatch ? 1 : 0;
    item.hidden = !isMatch || matches > group.limit;
  }
  const isWhole = matches === group.results.length;
  group.element.hidden = matches === 0;
  group.count.textContent = isWhole ? group.size : `${matches} of ${group.results.length} results`;
  group.more.hidden = matches <= group.limit;
  group.more.textContent = `Show more (${matches - group.limit} left)`;
  return matches;
}

function update() {
  const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = groups.reduce((sum, group) => sum + showMatches(group, words), 0);
  document.getElementById("shown").textContent = `${matches} of ${total} results`;
  return matches;
}

function refilter() {
  for (const group of groups) group.limit = PAGE;
  const isFew = update() <= FEW;
  for (const group of groups) group.element.open = isFew;
}

for (const group of groups) {
  group.more.addEventListener("click", () => {
    group.limit *= 5;
    update();
  });
}
for (const button of shapeButtons) {
  button.addEventListener("click", () => {
    shape = shape === button.dataset.shape ? null : button.dataset.shape;
    for (const other of shapeButtons) {
      other.setAttribute("aria-pressed", other.dataset.shape === shape);
    }
    refilter();
  });
}
filter.addEventListener("input", refilter);
severity.addEventListener("change", refilter);
document.getElementById("controls").hidden = false;
update();
