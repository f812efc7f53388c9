// Builds elements. Strings only ever become text nodes and attribute values, so no stored value can become markup.

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (typeof value === 'function') element.addEventListener(name, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? '' : value);
  }
  return fill(element, children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(child => child !== false && child != null));
  return element;
}

export const h = (tag, attributes, ...children) => build(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  build(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

export const number = value => value.toLocaleString('en');

export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;

export const muted = text => h('span', { class: 'muted' }, text);

export const tag = (text, tone = '') => h('span', { class: `tag ${tone}` }, text);

export const notice = (tone, ...content) => h('div', { class: `notice ${tone}`, role: 'alert' }, content);

export const card = (title, ...content) => h('section', { class: 'card' }, h('h2', null, title), content);

export function classLink(name, query = {}) {
  const search = new URLSearchParams(Object.entries(query).filter(([, value]) => value));
  return `#/class/${encodeURIComponent(name)}${search.size ? `?${search}` : ''}`;
}

export const objectLink = ({ id, type, text }) =>
  h('a', { class: 'chip', href: `#/object/${id}`, title: `${type} ${id}` }, h('bdi', null, text || `${type} ${id}`));
