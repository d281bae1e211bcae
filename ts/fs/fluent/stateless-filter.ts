/**
 * A RegExp with the g or y flag remembers where it last matched, so a provider that calls `test` would miss every
 * second name. This gives one that matches the same names and remembers nothing; other filters pass unchanged.
 */
export function statelessFilter<TFilter>(filter: TFilter): TFilter | RegExp {
  if (!(filter instanceof RegExp) || !(filter.global || filter.sticky)) return filter;
  return new RegExp(filter.sticky ? `^(?:${filter.source})` : filter.source, filter.flags.replace(/[gy]/g, ''));
}
