// Making elements and spelling values. Strings only ever become text nodes, never markup.
"use strict";

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat().filter(Boolean));
  return node;
}

function html(tag, attributes, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function byId(id) {
  return document.getElementById(id);
}

// NaN and the infinities arrive as strings.
function number(value) {
  return typeof value === "string" || Number.isInteger(value)
    ? String(value) : String(Number(value.toPrecision(5)));
}

function tuple(values) {
  return values.length === 1 ? number(values[0]) : `(${values.map(number).join(", ")})`;
}

function percent(share) {
  return `${Number((100 * share).toFixed(1))}%`;
}

function registerValue(written) {
  const isBad = written.values.some((value) => typeof value === "string");
  return html("code", { class: isBad ? "value bad" : "value" },
    `${written.register}.${written.components} = ${tuple(written.values)} `,
    written.semantic && html("span", { class: "faint" }, written.semantic));
}

function swatch(colour) {
  const node = html("span", { class: "swatch" });
  node.style.background = colour;
  return node;
}

const NOTE_LABELS = { rule: "Special rule", varies: "GPUs differ", undefined: "Undefined" };

function note(kind, label, ...children) {
  return html("p", { class: `note ${kind}` }, html("b", {}, label), ...children);
}

// A column is [heading, cell of a row, whether to show it].
function table(columns, rows) {
  const shown = columns.filter(([, , isShown = true]) => isShown);
  return html("table", {},
    html("thead", {}, html("tr", {}, shown.map(([heading]) => html("th", {}, heading)))),
    html("tbody", {}, rows.map((row) =>
      html("tr", {}, shown.map(([, cell]) => html("td", {}, cell(row)))))));
}
