import type { Tone } from '../../html/index.js';
import type { CaseStatus } from '../report.js';

export const TONES: Record<CaseStatus, Tone> = { passed: 'good', failed: 'bad', known: 'warn', skipped: 'quiet' };

/** Where a case's findings are on the page. The provider goes by its position, since its name may be anything. */
export function findingAnchor(provider: number, id: string): string {
  return `p${provider}-${id.replace(/[^\w.-]/g, '_')}`;
}
