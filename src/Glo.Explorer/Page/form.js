// The form for a new or a stored object. Of a stored one it sends only the members that were touched.

import { ask, classNamed } from './api.js';
import { fill, h, notice, tag } from './dom.js';

export const typeLine = member => h('small', null, member.type, member.index === 'unique' && tag('unique'));

/** Offers the targets whose name starts with what has been typed. */
function suggestTargets(input, list, target) {
  const texts = classNamed(target).members.filter(member => member.kind === 'text');
  const name = (texts.find(member => member.index) ?? texts[0])?.name;
  const suggest = async () => {
    const typed = input.value.replace(/[\\*?]/g, '\\$&').replaceAll("'", "''");
    const filter = `${name && !/^[\d.]*$/.test(typed) ? `@${name} ilike '${typed}*'` : ''} limit 20`;
    const found = await ask('rows', { query: { type: target, filter, stamp: Date.now() } }).catch(() => null);
    const column = found?.columns.findIndex(each => each.name === name);
    fill(list, found?.rows.map(row => h('option', { value: row.id }, row.cells[column]?.text ?? row.type)));
  };
  input.addEventListener('focus', suggest);
  input.addEventListener('input', suggest);
}

function field(member, stored, index) {
  const text = stored ? stored.text : member.initial;
  const isLong = member.kind === 'json' || (member.kind === 'text' && /[\r\n]|.{80}/.test(text ?? ''));
  const list = h('datalist', { id: `choices-${index}` }, member.choices?.map(value => h('option', { value })));
  const input = h(isLong ? 'textarea' : 'input', {
    id: `member-${index}`, class: member.kind, list: !isLong && list.id, spellcheck: 'false', autocomplete: 'off',
    readonly: member.kind === 'blob' || stored?.isCut,
  });
  const isNull = h('input', { type: 'checkbox', 'aria-label': `${member.name} is null`, disabled: stored?.isCut });
  const problem = h('p', { class: 'problem' });
  const showNull = () => input.placeholder = isNull.checked ? 'null' : member.kind === 'reference' ? 'Type a name or an id' : '';
  input.value = text ?? '';
  isNull.checked = member.admitsNull && text == null;
  const shown = input.value;
  input.addEventListener('input', () => { isNull.checked = false; showNull(); });
  isNull.addEventListener('change', () => { input.value = isNull.checked ? '' : shown; showNull(); });
  if (member.kind === 'reference') suggestTargets(input, list, member.targets[0].name);
  showNull();

  const value = () => isNull.checked || (input.value === '' && member.kind !== 'text' && member.type !== 'bytes') ? null : input.value;
  const before = value();
  return {
    value,
    isTouched: () => !stored || value() !== before,
    show(message) {
      fill(problem, message);
      input.setAttribute('aria-invalid', !!message);
    },
    element: [
      h('dt', null, h('label', { for: input.id }, member.name), typeLine(member)),
      h('dd', null, input, list, member.admitsNull && h('label', { class: 'null' }, isNull, 'null'), problem),
    ],
  };
}

export function objectForm(type, values, { save, cancel }) {
  const fields = new Map(type.members.map((member, index) => [member.name, field(member, values?.[index], index)]));
  const message = h('div'), submit = h('button', { class: 'primary' }, 'Save');

  async function send(event) {
    event.preventDefault();
    submit.disabled = true;
    try {
      await save(Object.fromEntries([...fields].filter(([, each]) => each.isTouched()).map(([name, each]) => [name, each.value()])));
    } catch (error) {
      fields.forEach((each, name) => each.show(error.members?.[name]));
      fill(message, notice('bad', error.message,
        error.status === 409 && h('button', { type: 'button', click: cancel }, 'Drop my edits and show theirs')));
    }
    submit.disabled = false;
  }

  return h('form', { submit: send },
    h('dl', null, [...fields.values()].map(each => each.element)),
    message,
    h('div', { class: 'actions' }, h('button', { type: 'button', click: cancel }, 'Cancel'), submit));
}
