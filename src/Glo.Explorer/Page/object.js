// One object, with the links from it and to it.

import { ask, classNamed, coalesced } from './api.js';
import { card, classLink, counted, fill, h, muted, notice, number, objectLink, tag } from './dom.js';
import { objectForm, typeLine } from './form.js';
import { followLocks } from './locks.js';

function drawValue(object, value, member) {
  const links = [value.links.map(objectLink), value.more > 0 && muted(`and ${number(value.more)} more`)];
  const blobs = value.blobs.map(blob => blob.length
    ? h('a', { class: 'chip', href: `api/objects/${object.label.id}/blobs/${blob.id}`, download: true }, `Download ${counted(blob.length, 'byte')}`)
    : muted('empty'));
  const isOnlyLinks = member.kind === 'reference' || member.kind === 'blob' || /^(lazy)?(list|set)<((ref|lazy)<\w+>|\w+)>$/.test(member.type) && value.links.length > 0;
  return h('dd', null,
    value.text == null ? muted('null') : !isOnlyLinks && h('bdi', { class: `value ${member.kind}` }, value.text, value.isCut && '…'),
    links, blobs);
}

const drawReferrers = group => h('div', { class: 'referrers' },
  h('h3', null, `${group.type}.${group.member}`, muted(number(group.count)),
    group.filter && h('a', { href: classLink(group.type, { filter: group.filter }) }, 'Show all')),
  group.links.map(objectLink));

export async function objectView(id) {
  const path = `objects/${encodeURIComponent(id)}`;
  const title = h('header'), locks = h('div'), message = h('div'), body = h('div', { class: 'columns' });
  let object = await ask(path), isEditing = false;
  const type = classNamed(object.label.type);

  async function reload() {
    try {
      const latest = await ask(path);
      if (!isEditing) return draw(latest);
      if (latest.revision !== object.revision) fill(message, notice('warn', 'Someone else has changed this object while you are editing it.'));
    } catch (error) {
      fill(message, notice('bad', error.message));
    }
  }

  function stopEditing() {
    isEditing = false;
    fill(message);
    return reload();
  }

  function edit() {
    isEditing = true;
    drawTitle();
    fill(message);
    fill(body, card('Edit', objectForm(type, object.members, {
      cancel: stopEditing,
      save: members => ask(path, { method: 'PUT', body: { revision: object.revision, members } }).then(stopEditing),
    })));
  }

  function confirmDeletion() {
    const revision = object.revision;
    const remove = () => ask(path, { method: 'DELETE', query: { revision } })
      .then(() => location.hash = classLink(type.name), error => fill(message, notice('bad', error.message)));
    fill(message, notice('warn', `Delete ${type.name} ${id}, with all that it owns or that cascades from it?`,
      h('button', { class: 'danger', click: remove }, 'Delete for good'), h('button', { click: () => fill(message) }, 'Keep')));
  }

  function drawTitle() {
    fill(title,
      h('a', { class: 'crumb', href: classLink(type.name) }, type.name),
      h('h1', null, h('bdi', null, object.label.text || id)), tag(object.label.id),
      !isEditing && h('span', { class: 'actions' },
        h('button', { click: confirmDeletion }, 'Delete'), h('button', { class: 'primary', click: edit }, 'Edit')));
  }

  function draw(latest) {
    object = latest;
    const when = time => new Date(time).toLocaleString();
    drawTitle();
    fill(body,
      card(['Members', muted(`version ${object.version} · created ${when(object.created)} · changed ${when(object.changed)}`)],
        h('dl', null, type.members.map((member, index) =>
          [h('dt', null, member.name, typeLine(member)), drawValue(object, object.members[index], member)]))),
      card('Referred to by', object.referrers.length ? object.referrers.map(drawReferrers) : muted('Nothing refers to it.')));
  }

  draw(object);
  const refresh = coalesced(reload);
  const following = followLocks(all => fill(locks, all.filter(held => held.id === object.label.id).map(held =>
    notice('info', `Session ${held.session} holds ${held.mode} on it${held.isExplicit ? '' : ', until its transaction ends'}.`))));
  return {
    leave: following.stop,
    changed(events) {
      following.look();
      if (events.some(event => event.kind !== 'Locks')) refresh();
    },
    element: h('div', { class: 'page' }, title, locks, message, body),
  };
}

export function newObjectView(name) {
  const type = classNamed(name);
  if (!type) throw new Error(`The database has no class ${name}.`);
  const form = objectForm(type, null, {
    cancel: () => location.hash = classLink(name),
    save: members => ask('objects', { method: 'POST', body: { type: name, members } }).then(({ id }) => location.hash = `#/object/${id}`),
  });
  return {
    element: h('div', { class: 'page' },
      h('header', null, h('a', { class: 'crumb', href: classLink(name) }, name), h('h1', null, `New ${name}`)),
      card('Members', form)),
  };
}
