import { state } from './api.js';
import { diagram } from './diagram.js';
import { card, fill, h, muted, number, objectLink, tag } from './dom.js';

const tones = { Added: 'good', Changed: 'warn', Deleted: 'bad' };

export function overviewView() {
  const figures = h('div', { class: 'figures' }), picture = h('div', { class: 'diagram' }), activity = h('ul', { class: 'activity' });
  const sum = value => state.schema.classes.reduce((total, type) => total + value(type), 0);
  const figure = (value, name) => h('div', { class: 'card' }, h('b', null, number(value)), muted(name));

  function recounted() {
    fill(figures,
      figure(sum(type => type.base ? 0 : type.count), 'objects'),
      figure(sum(() => 1), 'classes'),
      figure(sum(type => type.indexes), 'indexes'));
    fill(picture, diagram(state.schema.classes));
  }

  function changed() {
    fill(activity, state.activity.length
      ? state.activity.map(event => h('li', null, tag(event.kind, tones[event.kind]), objectLink(event), muted(event.at.toLocaleTimeString())))
      : h('li', null, muted('Commits appear here as they happen.')));
  }

  recounted();
  changed();
  const legend = muted('◆ owns    → refers to    ⇢ lazily    ▷ derives from');
  return {
    changed,
    recounted,
    element: h('div', { class: 'page' },
      h('header', null, h('h1', null, state.schema.name), muted(`schema ${state.schema.version}`)),
      figures,
      card(['Classes', legend], picture),
      card('Changes', activity)),
  };
}
