// Builds elements. Strings always become text, never markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {...(Node | string)} children
 */
export function html(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
export function svg(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * The same list as `figure_list` in ui/what_if/what_if_view.py.
 * @param {import("./messages.js").Figure[]} figures
 */
export function figureList(figures) {
  const items = figures.map(([label, value, change, trend]) =>
    html("div", {}, html("dt", {}, label), html("dd", {}, html("small", { class: trend }, change), " ", value)),
  );
  return html("dl", { class: "pctsp-figures" }, ...items);
}
