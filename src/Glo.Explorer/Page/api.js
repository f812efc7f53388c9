// The server's answers, and what the whole page knows.

export const state = { schema: null, activity: [] };

export const classNamed = name => state.schema.classes.find(type => type.name === name);

export const isA = (name, base) => name != null && (name === base || isA(classNamed(name)?.base, base));

/** Throws an Error with the server's message, its status, and for a form the problems of its members. */
export async function ask(path, { method = 'GET', body, query } = {}) {
  const response = await fetch(`api/${path}${query ? `?${new URLSearchParams(query)}` : ''}`, {
    method,
    headers: body ? { 'Content-Type': 'application/json' } : {},
    body: body && JSON.stringify(body),
  }).catch(() => { throw new Error('GloExplorer does not answer. Start it again, and open its new link.'); });
  const answer = await response.json().catch(() => null);
  if (response.ok) return answer;
  throw Object.assign(new Error(answer?.message ?? `The request failed with status ${response.status}.`), {
    status: response.status,
    members: answer?.members ?? {},
  });
}

/** Runs one call of some work at a time, and once more if it was asked for meanwhile. It rests as long as the work took. */
export function coalesced(work) {
  let isRunning = false, isWanted = false;
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    while (isWanted) {
      isWanted = false;
      const start = performance.now();
      await work().catch(() => {});
      await new Promise(resume => setTimeout(resume, performance.now() - start));
    }
    isRunning = false;
  };
}
