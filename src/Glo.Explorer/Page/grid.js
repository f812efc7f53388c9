// A class's objects or a report on them, a page at a time. The filter, the order and the page live in the address, so links
// and Back work.

import { ask, classNamed, coalesced, isA, state } from './api.js';
import { classLink, counted, fill, h, muted, notice, number, objectLink, tag } from './dom.js';

const pageSize = 50;

function drawCell(cell, kind) {
  const content = !cell ? ''
    : cell.links ? [cell.links.map(objectLink), cell.more > 0 && muted(`+${number(cell.more)}`)]
    : cell.count != null ? muted(counted(cell.count, 'item'))
    : cell.text == null ? muted('null')
    : h('bdi', null, cell.text);
  return h('td', { class: kind }, content);
}

export async function gridView(name, query) {
  const type = classNamed(name);
  if (!type) throw new Error(`The database has no class ${name}.`);
  const members = state.schema.classes.filter(other => isA(other.name, name)).flatMap(other => other.members);
  const kindOf = column => column.kind ?? members.find(member => member.name === column.name)?.kind;
  const wanted = { filter: '', sort: '', descending: '', page: 1, ...query };
  const table = h('table'), problem = h('div'), pager = h('footer', { class: 'pager' }), total = muted('');
  const frame = h('div', { class: 'card table' }, table);
  let stamp = crypto.randomUUID(), requests = 0, touched = new Set();

  async function load() {
    const request = ++requests, page = Math.max(Math.floor(Number(wanted.page)) || 1, 1);
    try {
      const found = await ask('rows', { query: {
        type: name, filter: wanted.filter, sort: wanted.sort, descending: !!wanted.descending, stamp, skip: (page - 1) * pageSize, take: pageSize,
      } });
      const pages = Math.max(Math.ceil(found.total / pageSize), 1);
      if (request === requests) await (page > pages ? go({ page: pages }) : draw(found, page, pages));
    } catch (error) {
      if (request === requests) fill(problem, notice('bad', error.message));
    }
  }

  async function go(change) {
    Object.assign(wanted, change);
    history.replaceState(null, '', classLink(name, { ...wanted, page: wanted.page > 1 && wanted.page }));
    frame.setAttribute('aria-busy', 'true');
    await load();
    frame.removeAttribute('aria-busy');
    frame.scrollTop = 0;
  }

  function heading(column) {
    const isSorted = column.isSortable && wanted.sort === column.name;
    const sort = () => go({ sort: column.name, descending: isSorted && !wanted.descending ? '1' : '', page: 1 });
    return h('th', { class: kindOf(column), 'aria-sort': isSorted && (wanted.descending ? 'descending' : 'ascending') },
      column.isSortable ? h('button', { type: 'button', click: sort }, column.name) : column.name);
  }

  function draw(found, page, pages) {
    const step = (text, label, to) =>
      h('button', { type: 'button', 'aria-label': label, disabled: to === page || to < 1 || to > pages, click: () => go({ page: to }) }, text);
    fill(problem);
    fill(total, counted(found.total, found.isReport ? 'row' : 'object'));
    const columns = found.isReport ? found.columns : [{ name: 'ObjId', isSortable: true }, ...found.columns];
    const nothing = found.isReport ? 'The report has no rows.'
      : wanted.filter ? 'No object matches.' : 'There are no objects yet.';
    fill(table,
      h('thead', null, h('tr', null, columns.map(heading))),
      h('tbody', null, found.rows.map(row => h('tr', { class: touched.has(row.id) && 'touched' },
        !found.isReport &&
          h('td', null, h('a', { class: 'id', href: `#/object/${row.id}` }, row.id), row.type !== name && tag(row.type)),
        row.cells.map((cell, index) => drawCell(cell, kindOf(found.columns[index])))))),
      found.rows.length === 0 && h('caption', null, nothing));
    touched = new Set();
    if (pager.querySelector('input:focus')?.value !== undefined && pager.querySelector('input').value !== `${page}`) return;
    fill(pager,
      h('span', { class: 'muted plan', title: 'How the database finds these' }, found.plan.replaceAll('\n', ' → ')),
      step('«', 'First page', 1), step('‹', 'Previous page', page - 1),
      h('input', { type: 'number', min: 1, max: pages, value: page, 'aria-label': 'Page', change: event => go({ page: event.target.value }) }),
      muted(`of ${number(pages)}`), step('›', 'Next page', page + 1), step('»', 'Last page', pages));
  }

  const refresh = coalesced(() => {
    stamp = crypto.randomUUID();
    return load();
  });

  function filter(event) {
    event.preventDefault();
    stamp = crypto.randomUUID();
    go({ filter: new FormData(event.target).get('filter'), page: 1 });
  }

  const example = type.members.find(member => member.kind === 'text');
  await load();
  return {
    changed(events) {
      events.forEach(event => touched.add(event.id));
      if (events.some(event => event.kind === 'Reload' || isA(event.type, name))) refresh();
    },
    element: h('div', { class: 'page filling' },
      h('header', null, h('h1', null, name), total,
        !type.isAbstract && h('a', { class: 'button primary', href: `#/new/${encodeURIComponent(name)}` }, `New ${name}`)),
      h('form', { class: 'filter', submit: filter },
        h('input', {
          name: 'filter', value: wanted.filter, 'aria-label': 'Filter', spellcheck: 'false', autocomplete: 'off',
          placeholder: `Filter by OQL${example ? `, such as  ${example.name} like 'A*'` : ''}, or  select count()`,
        }),
        h('button', null, 'Apply')),
      problem, frame, pager),
  };
}
