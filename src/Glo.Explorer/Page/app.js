// The frame: navigation, theme and live changes. A view is an object with an element, and perhaps changed(events) and leave().

import { ask, coalesced, state } from './api.js';
import { classLink, fill, h, notice, number } from './dom.js';
import { gridView } from './grid.js';
import { locksView } from './locks.js';
import { newObjectView, objectView } from './object.js';
import { overviewView } from './overview.js';

const byId = id => document.getElementById(id);
let view = null, visits = 0;

function route() {
  const [path, search] = location.hash.replace(/^#\/?/, '').split('?');
  const [page, name] = path.split('/').map(decodeURIComponent);
  return { page, name, query: Object.fromEntries(new URLSearchParams(search)) };
}

function drawNavigation() {
  const { page, name } = route();
  const entry = (href, isCurrent, text, count) =>
    h('a', { href, 'aria-current': isCurrent && 'page' }, h('span', null, text), count != null && h('small', null, number(count)));
  byId('database').textContent = state.schema.name;
  document.title = `${state.schema.name} · GloExplorer`;
  fill(byId('navigation'),
    entry('#/', !page, 'Overview'),
    entry('#/locks', page === 'locks', 'Locks'),
    h('h3', null, 'Classes'),
    state.schema.classes.map(type => entry(classLink(type.name), name === type.name, type.name, type.count)));
}

async function show() {
  const visit = ++visits;
  let next;
  try {
    const { page, name, query } = route();
    state.schema ??= await ask('schema');
    drawNavigation();
    next = await ({ class: gridView, object: objectView, new: newObjectView, locks: locksView }[page] ?? overviewView)(name, query);
  } catch (error) {
    next = { element: notice('bad', error.message) };
  }
  (visit === visits ? view : next)?.leave?.();
  if (visit !== visits) return;
  view = next;
  fill(byId('view'), view.element).scrollTo(0, 0);
}

const recount = coalesced(async () => {
  state.schema = await ask('schema');
  drawNavigation();
  view?.recounted?.();
});

let source;

// A browser has six connections for all tabs, so a hidden tab gives its own back.
function follow() {
  source?.close();
  if (document.hidden) return;
  source = new EventSource('api/events');
  const showLive = isLive => Object.assign(byId('live'), { textContent: isLive ? 'Live' : 'Offline', className: isLive ? 'on' : '' });
  source.onerror = () => {
    showLive(false);
    source.close();
    setTimeout(follow, 2000);
  };
  source.onmessage = ({ data }) => {
    // The first message is empty, and anything may have happened before it.
    const received = JSON.parse(data), events = received.length ? received : [{ kind: 'Reload' }];
    const changes = events.filter(event => event.type).map(event => ({ ...event, at: new Date() }));
    state.activity = [...changes.reverse(), ...state.activity].slice(0, 12);
    showLive(true);
    view?.changed?.(events);
    if (events.some(event => event.kind !== 'Locks' && event.kind !== 'Changed')) recount();
  };
}

function setTheme(theme) {
  document.documentElement.dataset.theme = theme;
  byId('theme').textContent = theme === 'dark' ? 'Light' : 'Dark';
}

setTheme(localStorage.getItem('glo-theme') ?? (matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light'));
byId('theme').addEventListener('click', () => {
  setTheme(document.documentElement.dataset.theme === 'dark' ? 'light' : 'dark');
  localStorage.setItem('glo-theme', document.documentElement.dataset.theme);
});
byId('jump').addEventListener('submit', event => {
  event.preventDefault();
  location.hash = `#/object/${encodeURIComponent(new FormData(event.target).get('id').trim())}`;
});
addEventListener('hashchange', show);
document.addEventListener('visibilitychange', follow);
await show();
follow();
