import {
  type ErrorReport,
  type Plan,
  PROTOCOL_VERSION,
  type Snapshot,
  type TestEvent,
  type TestResult,
} from './messages.js';
import { encodeField, escapeText, flatten, marker } from './syntax.js';

// A test may replace JSON.stringify while results are being written.
const { stringify } = JSON;

/** Writes TAP with the ⟦TSTEST:…⟧ extension. Lines come without their line end. */
export class ProtocolEmitter {
  emitProtocolHeader(): string {
    return marker(`PROTOCOL:${PROTOCOL_VERSION}`);
  }

  /** The default is 13, because older releases of `prove` refuse 14 and every reader of 14 takes 13. */
  emitTapVersion(version = 13): string {
    return `TAP version ${version}`;
  }

  emitPlan({ start, end, skip }: Plan): string {
    return `${start}..${end}${skip === undefined ? '' : withText(' # SKIP', skip)}`;
  }

  /** The test line, and a META line when the metadata holds more than `time` and `retry`. */
  emitTest({ ok, testNumber, description, directive, metadata = {} }: TestResult): string[] {
    let line = ok ? 'ok' : 'not ok';
    if (testNumber !== undefined) line += ` ${testNumber}`;
    const shownName = flatten(description);
    if (shownName) line += ` - ${escapeText(shownName)}`;
    if (directive) line += withText(` # ${directive.type.toUpperCase()}`, directive.reason ?? '');

    const entries = Object.entries(metadata).filter(([, value]) => value !== undefined);
    const isSimple = entries.every(([key, value]) => (key === 'time' || key === 'retry') && Number.isFinite(value));
    const fields = isSimple ? entries.map(([key, value]) => `${key}:${value}`) : [];
    if (shownName !== description) fields.push(`name:${encodeField(description)}`);
    if (directive?.reason && flatten(directive.reason) !== directive.reason) {
      fields.push(`reason:${encodeField(directive.reason)}`);
    }
    if (fields.length > 0) line += ` ${marker(fields.join(','))}`;
    return isSimple ? [line] : [line, marker(`META:${toJsonLine(metadata)}`)];
  }

  emitError(report: ErrorReport): string[] {
    return [marker('ERROR'), toJsonLine(report), marker('/ERROR')];
  }

  emitSnapshot(snapshot: Snapshot): string[] {
    return [marker('SNAPSHOT'), toJsonLine(snapshot), marker('/SNAPSHOT')];
  }

  emitEvent(event: TestEvent): string {
    return marker(`EVENT:${toJsonLine(event)}`);
  }

  /** Every line of the text becomes a comment line; they are joined by line feeds. */
  emitComment(text: string): string {
    return text
      .split(/\r\n|[\n\r\u2028\u2029]/)
      .map((line) => (line ? `# ${line}` : '#'))
      .join('\n');
  }

  emitBailout(reason: string): string {
    return withText('Bail out!', reason);
  }
}

function withText(keyword: string, text: string): string {
  const shown = flatten(text);
  return shown ? `${keyword} ${escapeText(shown)}` : keyword;
}

/** JSON leaves alone three characters at which some readers break lines. */
function toJsonLine(value: unknown): string {
  return stringify(value).replace(
    /[\u0085\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
