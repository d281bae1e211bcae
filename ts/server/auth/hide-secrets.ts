const SECRET = /(-customer-key|x-amz-security-token)([:=])[^\n&]*/gi;

/** Blanks SSE-C keys and session tokens in text that explains a signature, since clients log such errors. */
export function hideSecrets(text: string): string {
  return text.replace(SECRET, '$1$2(hidden)');
}
