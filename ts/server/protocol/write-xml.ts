/** Markup, and the characters that an XML parser would change or refuse if they were written as they are. */
const SPECIAL = /[&<>"\p{Cc}\u2028\ufffe\uffff]/gu;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** An element that holds text, escaped. Nothing when the value is undefined. */
export function field(name: string, value: string | number | boolean | undefined): string {
  if (value === undefined) return '';
  const text = String(value).replace(SPECIAL, (mark) => ENTITIES[mark] ?? `&#x${mark.charCodeAt(0).toString(16)};`);
  return `<${name}>${text}</${name}>`;
}

/** An element that holds markup made by `field` and `element`. */
export function element(name: string, ...children: string[]): string {
  return `<${name}>${children.join('')}</${name}>`;
}

/** A whole document. S3 puts every root but Error in its namespace. */
export function xmlDocument(root: string, ...children: string[]): string {
  const namespace = root === 'Error' ? '' : ' xmlns="http://s3.amazonaws.com/doc/2006-03-01/"';
  return `<?xml version="1.0" encoding="UTF-8"?>\n<${root}${namespace}>${children.join('')}</${root}>`;
}
