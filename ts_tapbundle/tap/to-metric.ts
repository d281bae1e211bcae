import type { Metric } from '../../ts_tapbundle_protocol/index.js';
import { checkArgument } from './check-argument.js';

export interface MetricOptions {
  /** False for a value that varies from run to run, such as a time. It is then never compared exactly. */
  exact?: boolean;
  /** Which way is an improvement. The default is `lower`. */
  better?: 'higher' | 'lower';
}

/** Checks the arguments of `tools.metric`. A default is left out of the result. */
export function toMetric(name: string, value: number, unit: string, options: MetricOptions): Metric {
  checkArgument("A metric's name", 'a string', name);
  checkArgument(`The value of the metric "${name}"`, 'a finite number', value);
  checkArgument(`The unit of the metric "${name}"`, 'a string', unit);
  checkArgument(`The options of the metric "${name}"`, 'an object', options);
  const { exact = true, better = 'lower', ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown) throw new TypeError(`The metric "${name}" has no option "${unknown}". The options are exact, better.`);
  checkArgument(`The option "exact" of the metric "${name}"`, 'true or false', exact);
  checkArgument(`The option "better" of the metric "${name}"`, '"higher" or "lower"', better);
  return { name, value, unit, ...(!exact && { exact }), ...(better === 'higher' && { better }) };
}
