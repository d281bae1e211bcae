/** What would end the header, make a path of the name, or let it look like another. */
const UNSAFE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029/\\]/gu;

/** A Content-Disposition (RFC 6266) that saves a download under `name`. It is printable ASCII for any name. */
export function attachmentHeader(name: string): string {
  const cleaned = name.replace(UNSAFE, '_').trim();
  const safe = /^\.*$/.test(cleaned) ? 'download' : cleaned;
  // Some browsers decode `%` and `=?` in the plain form, and some cut it at `;`.
  const plain = safe.replace(/[^ -~]|["%;?]/gu, '_');
  if (plain === safe) return `attachment; filename="${plain}"`;
  const encoded = encodeURIComponent(safe).replace(
    /['()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return `attachment; filename="${plain}"; filename*=UTF-8''${encoded}`;
}
