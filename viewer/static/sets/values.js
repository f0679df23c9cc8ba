// The list behind "other", where any value can be found and chosen.

import { byId, fill, html } from "../dom.js";
import { iconButton } from "../icons.js";
import { full } from "../numbers.js";
import { hideTip } from "../tip.js";

const dialog = byId("values", HTMLDialogElement);
const mostListed = 300;

/**
 * @param {import("./model.js").Axis} axis
 * @param {string[]} values
 * @param {() => string[]} chosen
 * @param {(value: string) => void} toggle
 */
export function listValues({ attribute, offered }, values, chosen, toggle) {
  const list = html("div", { class: "list" });
  const show = () => {
    const wanted = search.value.trim().toLowerCase();
    const found = values.filter((value) => value.toLowerCase().includes(wanted));
    const ticked = new Set(chosen());
    const rows = found.slice(0, mostListed).map((value) => {
      const box = html("input", { type: "checkbox", checked: ticked.has(value), change: () => toggle(value) });
      return html(
        "label",
        {},
        box,
        html("span", {}, value),
        html("span", { class: "count" }, full(offered.get(value) ?? 0)),
      );
    });
    const more = found.length > mostListed && html("p", {}, `Search to reach ${full(found.length - mostListed)} more.`);
    fill(list, ...rows, more, !found.length && html("p", {}, "No value matches."));
  };
  const search = html("input", {
    type: "search",
    placeholder: "Search",
    "aria-label": "Search",
    autofocus: true,
    input: show,
  });
  const title = html("h2", { id: "values-title" }, `Other values of ${attribute.name}`);
  fill(dialog, html("header", {}, title, iconButton("close", "Close", { click: () => dialog.close() })), search, list);
  show();
  dialog.showModal();
  hideTip();
}

// A click on the backdrop has the dialog itself as its target.
dialog.addEventListener("click", ({ target, offsetX: x, offsetY: y }) => {
  if (target === dialog && (x < 0 || y < 0 || x > dialog.offsetWidth || y > dialog.offsetHeight)) dialog.close();
});
