const HIDDEN = '***';
/** Shorter ones would match ordinary words. In a URL they are hidden all the same. */
const SHORTEST_SECRET = 6;
const SHORTEST_SECRET_IN_ENVIRONMENT = 16;
const SECRET_VARIABLES = ['AWS_SECRET_ACCESS_KEY', 'AWS_SESSION_TOKEN'];

/** Each has the secret as its second group. An endpoint inside a target may be percent-encoded. */
const PLACES_IN_URLS = [
  /(:\/\/)([^\s/?&@:]*:(?!\d+[/?&])[^\s?&]*|[^\s/?&]+)(?=@)/g,
  /(%2F%2F)([^\s&]+)(?=%40)/gi,
  /((?:[?&]|%3F|%26)[\w.-]*(?:key|secret|token|pass|pwd|sig|credential|auth)[\w.-]*(?:=|%3D))([^\s&]+)/gi,
];

/** Replaces the user, the password and the secret parameters of a target. */
export function withoutSecrets(target: string): string {
  return PLACES_IN_URLS.reduce((text, place) => text.replace(place, `$1${HIDDEN}`), target);
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Makes a function that hides the targets' secrets, and AWS's from the environment, wherever a message repeats them. */
export function secretHider(targets: string[], env: NodeJS.ProcessEnv): (text: string) => string {
  const inTargets = targets
    .flatMap((target) => PLACES_IN_URLS.flatMap((place) => [...target.matchAll(place)].map(([, , secret]) => secret)))
    .flatMap((secret) => [secret, decoded(secret), decoded(secret).replace(/^[^:]*:/, '')])
    .filter(({ length }) => length >= SHORTEST_SECRET);
  const inEnvironment = SECRET_VARIABLES.map((name) => env[name] ?? '')
    .filter(({ length }) => length >= SHORTEST_SECRET_IN_ENVIRONMENT)
    .flatMap((secret) => [secret, encodeURIComponent(secret)]);
  const secrets = [...inTargets, ...inEnvironment].sort((a, b) => b.length - a.length);
  return (text) => secrets.reduce((rest, secret) => rest.replaceAll(secret, HIDDEN), text);
}
