import picocolors from 'picocolors';

export type Colors = ReturnType<typeof picocolors.createColors>;

/** Colour on a terminal or when FORCE_COLOR asks for it, and never against NO_COLOR or `--no-color`. */
export function pickColors(allowed: boolean, isTerminal: boolean, env: NodeJS.ProcessEnv = process.env): Colors {
  const forced = env.FORCE_COLOR === undefined ? undefined : !/^(?:0|false)$/.test(env.FORCE_COLOR);
  return picocolors.createColors(allowed && !env.NO_COLOR && (forced ?? (isTerminal && env.TERM !== 'dumb')));
}
