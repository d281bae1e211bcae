import { MARK } from './file-manager.js';

type Value = string | number | boolean | Value[] | { [key: string]: Value };

/** An XML property list. */
export function plist(root: Value): string {
  return `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<!-- ${MARK} -->
<plist version="1.0">
${lines(root).join('\n')}
</plist>
`;
}

function lines(value: Value): string[] {
  if (typeof value === 'string') return [`<string>${escapeXml(value)}</string>`];
  if (typeof value === 'number') return [`<integer>${value}</integer>`];
  if (typeof value === 'boolean') return [`<${value}/>`];
  if (Array.isArray(value)) return wrap('array', value.flatMap(lines));
  return wrap(
    'dict',
    Object.entries(value).flatMap(([key, each]) => [`<key>${escapeXml(key)}</key>`, ...lines(each)]),
  );
}

function wrap(tag: string, inner: string[]): string[] {
  return [`<${tag}>`, ...inner.map((line) => `\t${line}`), `</${tag}>`];
}

function escapeXml(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}
