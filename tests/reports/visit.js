// Uses a report's controls as a reader would, and leaves what it saw in place of the page.
{
  const find = (selector) => document.querySelector(selector);
  const state = () => [
    find("#shown").textContent,
    [...document.querySelectorAll("li")].filter((item) => item.checkVisibility()).length,
  ];
  const enter = (selector, value, event) => {
    find(selector).value = value;
    find(selector).dispatchEvent(new Event(event));
  };
  const seen = {
    title: document.title,
    foreignElements: document.querySelectorAll("img, #injected, li script").length,
    message: find(".message").textContent,
    atFirst: state(),
  };
  find("summary").click();
  seen.opened = state();
  find(".more").click();
  seen.afterMore = state();
  enter("#filter", "N9999 name", "input");
  seen.byText = state();
  enter("#filter", "<img", "input");
  seen.byHostileText = state();
  enter("#filter", "", "input");
  enter("#severity", "warning", "change");
  seen.bySeverity = state();
  enter("#severity", "", "change");
  find("#shapes button").click();
  seen.byShape = state();

  const outcome = document.createElement("pre");
  outcome.textContent = encodeURIComponent(JSON.stringify(seen));
  document.body.replaceChildren(outcome);
}
