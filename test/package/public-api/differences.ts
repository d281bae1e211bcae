import { type Entry, nameOf } from './outline.js';

export const REWRITE = 'npm run record:api';

const HEADINGS = {
  removed: 'REMOVED. This breaks the programs that use it:',
  changed: 'CHANGED. This breaks programs, unless all that was valid still is:',
  required: 'ADDED, BUT NOT OPTIONAL. This breaks the programs that must supply it:',
  added: 'Added. This breaks nothing, and must then be kept:',
};

interface Difference {
  kind: keyof typeof HEADINGS;
  text: string;
}

/** Whether a new entry is one that an existing caller or implementation lacks. */
function isRequired(added: Entry, parent?: Entry): boolean {
  if (/^(required$|abstract (?!class )|argument \d+ <)|, required$/.test(added.text)) return true;
  const isShape =
    parent !== undefined && /^(interface|type) |:$/.test(parent.text) && !parent.text.startsWith('const ');
  return isShape && !added.text.startsWith('| ') && !added.text.includes(`${nameOf(added)}?`);
}

function compare(recorded: Entry[], current: Entry[], parents: Entry[] = []): Difference[] {
  const place = parents.map((parent) => `${nameOf(parent)} > `).join('');
  const unmatched = [...current];
  const pairs = new Map<Entry, Entry>();
  // The closest likeness goes first, so that a new overload or namesake is not taken for a change of an old one.
  for (const identify of [JSON.stringify, ({ text }: Entry) => text, nameOf] as ((each: Entry) => string)[]) {
    const identities = unmatched.map((each) => identify(each));
    for (const old of recorded.filter((each) => !pairs.has(each))) {
      const index = identities.indexOf(identify(old));
      if (index < 0) continue;
      identities.splice(index, 1);
      pairs.set(old, unmatched.splice(index, 1)[0]);
    }
  }
  const found: Difference[] = [];
  for (const old of recorded) {
    const now = pairs.get(old);
    if (!now) found.push({ kind: 'removed', text: place + old.text });
    else {
      if (now.text !== old.text) found.push({ kind: 'changed', text: `${place}${old.text}\n    is now ${now.text}` });
      found.push(...compare(old.children, now.children, [...parents, now]));
    }
  }
  for (const added of unmatched) {
    found.push({ kind: isRequired(added, parents.at(-1)) ? 'required' : 'added', text: place + added.text });
  }
  return found;
}

/** What differs, by how much it matters. Empty if nothing does. */
export function explainDifferences(recorded: Entry[], current: Entry[]): string {
  const found = compare(recorded, current);
  return Object.entries(HEADINGS)
    .flatMap(([kind, heading]) => {
      const lines = found.filter((each) => each.kind === kind).map(({ text }) => `  ${text}`);
      return lines.length > 0 ? [heading, ...lines] : [];
    })
    .join('\n');
}
