// Makes the page's elements. Users' words go in as text, never as HTML.

const ICONS = {
  run: "M5 3l8 5-8 5z",
  open: "M9 3h4v4M13 3L7.5 8.5M11 9.5V13H3V5h3.5",
  edit: "M3 13l.7-3L11 2.7 13.3 5 6 12.3z",
  up: "M8 13V3M4 7l4-4 4 4",
  down: "M8 3v10M4 9l4 4 4-4",
  duplicate: "M6 6h7v7H6zM3 10V3h7",
  delete: "M3 4.5h10M6.5 4.5V3h3v1.5M4.5 4.5l.5 8.5h6l.5-8.5",
  drag: "M3 5h10M3 8h10M3 11h10",
};

function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else if (value !== undefined) made.setAttribute(name, value);
  }
  made.append(...children.filter(Boolean));
  return made;
}

function icon(name) {
  const holder = element("span", { class: "nb-icon", "aria-hidden": "true" });
  holder.innerHTML = `<svg viewBox="0 0 16 16"><path d="${ICONS[name]}"/></svg>`;
  return holder;
}

function iconButton(name, label, keys, onclick) {
  const title = keys ? `${label} (${keys})` : label;
  return element("button", { type: "button", "aria-label": label, title, onclick }, icon(name));
}

function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

function setHidden(target, hidden) {
  if (target.hidden !== hidden) target.hidden = hidden;
}
