const MASK = '****';

/** Shorter secrets, such as `test`, are also ordinary words: masking them in a result would corrupt keys and names. */
const DISTINCTIVE_LENGTH = 12;

/** Credentials that are known by their place: a URL's password, and a request's signature or token. */
const BY_SHAPE = [/(:\/\/[^\s/:@]{0,256}:)[^\s/]{1,1024}(?=@)/g, /((?:Signature|Security-Token)=)[^\s&,"']+/gi];

const SIGNED_LINK = /(https?:\/\/\S{1,8192}[?&]X-Amz-Signature=\S+)/;

/** The secrets that this run has come to know, and their removal from what it prints. */
export class Secrets {
  /** Longest first, so that a secret which holds another is masked whole. */
  #known: string[] = [];

  add(secret: string | undefined): void {
    const plain = secret?.trim();
    if (!plain) return;
    const forms = [plain, JSON.stringify(plain).slice(1, -1), new URLSearchParams({ s: plain }).toString().slice(2)];
    this.#known = [...new Set([...this.#known, ...forms])].sort((a, b) => b.length - a.length);
  }

  /** For errors, warnings and logs. A short secret is masked where it stands as a word of its own. */
  inMessage(text: string): string {
    const masked = this.#known.reduce(
      (rest, secret) => rest.replaceAll(secret.length < DISTINCTIVE_LENGTH ? asWord(secret) : secret, MASK),
      text,
    );
    return BY_SHAPE.reduce((rest, shape) => rest.replace(shape, `$1${MASK}`), masked);
  }

  /** For results. A signed link stays whole, since it does not work without the session token in it. */
  inResult(text: string): string {
    const found = this.#known.filter((secret) => secret.length >= DISTINCTIVE_LENGTH && text.includes(secret));
    if (found.length === 0) return text;
    const mask = (part: string): string => found.reduce((rest, secret) => rest.replaceAll(secret, MASK), part);
    return text
      .split(SIGNED_LINK)
      .map((part, at) => (at % 2 === 1 ? part : mask(part)))
      .join('');
  }
}

function asWord(secret: string): RegExp {
  return new RegExp(`(?<![\\w-])${secret.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}(?![\\w-])`, 'g');
}
