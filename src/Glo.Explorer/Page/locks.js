import { ask, coalesced } from './api.js';
import { counted, fill, h, muted, objectLink, tag } from './dom.js';

/** No event tells of the locks of transactions, so this also looks now and then. */
export function followLocks(show) {
  let last = null;
  const look = coalesced(async () => {
    const locks = await ask('locks'), seen = JSON.stringify(locks);
    if (seen !== last) show(locks);
    last = seen;
  });
  const timer = setInterval(look, 2000);
  look();
  return { look, stop: () => clearInterval(timer) };
}

export function locksView() {
  const table = h('table'), total = muted('');
  const following = followLocks(locks => {
    fill(total, locks.length < 1000 ? counted(locks.length, 'lock') : 'the first 1,000');
    fill(table,
      h('thead', null, h('tr', null, ['Object', 'Mode', 'Session', 'Held'].map(name => h('th', null, name)))),
      h('tbody', null, locks.map(held => h('tr', null,
        h('td', null, objectLink(held)),
        h('td', null, tag(held.mode, held.mode === 'Exclusive' ? 'bad' : 'warn')),
        h('td', null, h('bdi', null, held.session)),
        h('td', null, muted(held.isExplicit ? 'until it is freed' : 'until its transaction ends'))))),
      locks.length === 0 && h('caption', null, 'Nobody holds a lock.'));
  });
  return {
    changed: following.look,
    leave: following.stop,
    element: h('div', { class: 'page filling' }, h('header', null, h('h1', null, 'Locks'), total), h('div', { class: 'card table' }, table)),
  };
}
