// Building elements. Strings only ever become text nodes, so users' text cannot be markup.

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";

let lastId = 0;

export const uniqueId = () => `id-${++lastId}`;

/** `el("p.hint", {attributes}, ...children)`. Attributes are optional; `on…` adds a listener. */
export function el(selector, ...parts) {
  return build((tag) => document.createElement(tag), selector, parts);
}

export function svg(selector, ...parts) {
  return build((tag) => document.createElementNS(SVG_NAMESPACE, tag), selector, parts);
}

/** Replaces a node's children. Lists are flattened, and null, undefined and false are skipped. */
export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter(isPresent));
  return node;
}

const isPresent = (value) => value !== null && value !== undefined && value !== false;

function build(create, selector, parts) {
  const [tag, ...classes] = selector.split(".");
  const node = create(tag);
  const attributes = parts[0]?.constructor === Object ? parts.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (isPresent(value)) node.setAttribute(name, value === true ? "" : value);
  }
  if (classes.length) node.classList.add(...classes);
  return fill(node, parts);
}
