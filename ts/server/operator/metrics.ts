import type { Settings } from '../config.js';
import type { AnsweredRequest } from '../http/index.js';

export interface ListenerStatus {
  draining: boolean;
  connections: number;
}

interface Tally {
  byStatus: Map<number, number>;
  /** One count for each of BOUNDS, and one for what is slower. */
  byDuration: number[];
  seconds: number;
}

/** What follows a metric's name, such as its labels, and the value. */
type Sample = [suffix: string, value: number];

/** The histogram's upper bounds, in seconds. */
const BOUNDS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60];

/** Counts requests for Prometheus. Labels come from our own tables, never from a request, so they are bounded. */
export class Metrics {
  readonly #storage: Settings['storage'];
  readonly #operations = new Map<string, Tally>();
  readonly #startedAt = process.uptime();
  #bytesIn = 0;
  #bytesOut = 0;
  #refusedConnections = 0;

  constructor(storage: Settings['storage']) {
    this.#storage = storage;
  }

  count({ operation, status, duration, bytesIn, bytesOut }: AnsweredRequest): void {
    let tally = this.#operations.get(operation ?? 'Other');
    if (!tally) {
      tally = { byStatus: new Map(), byDuration: new Array(BOUNDS.length + 1).fill(0), seconds: 0 };
      this.#operations.set(operation ?? 'Other', tally);
    }
    const seconds = duration / 1000;
    let slot = 0;
    while (slot < BOUNDS.length && seconds > BOUNDS[slot]) slot++;
    tally.byStatus.set(status, (tally.byStatus.get(status) ?? 0) + 1);
    tally.byDuration[slot]++;
    tally.seconds += seconds;
    // A refused request may declare a body that is never read.
    if (status < 300) this.#bytesIn += bytesIn;
    this.#bytesOut += bytesOut;
  }

  countRefusedConnection(): void {
    this.#refusedConnections++;
  }

  /** Prometheus's text format, version 0.0.4. */
  async render({ draining, connections }: ListenerStatus): Promise<string> {
    const { inMemory, directory } = this.#storage;
    const disk = inMemory ? undefined : await (await import('node:fs/promises')).statfs(directory);
    const tallies = [...this.#operations];
    const requests = tallies.flatMap(([operation, { byStatus }]) =>
      [...byStatus].map(([status, count]): Sample => [`{operation="${operation}",status="${status}"}`, count]),
    );
    const families: [name: string, type: string, help: string, samples: Sample[] | number | undefined][] = [
      ['s3_requests_total', 'counter', 'Requests answered.', requests],
      ['s3_request_duration_seconds', 'histogram', 'Time to the last byte of an answer.', tallies.flatMap(histogram)],
      ['s3_received_bytes_total', 'counter', 'Bytes in the bodies of successful requests.', this.#bytesIn],
      ['s3_sent_bytes_total', 'counter', 'Bytes in the bodies of answers.', this.#bytesOut],
      ['s3_connections', 'gauge', 'Open connections.', connections],
      ['s3_refused_connections_total', 'counter', 'Connections past the limit.', this.#refusedConnections],
      ['s3_ready', 'gauge', '1, or 0 while the server drains.', Number(!draining)],
      ['s3_uptime_seconds', 'gauge', 'Time since the start.', process.uptime() - this.#startedAt],
      ['s3_disk_size_bytes', 'gauge', "The size of the data folder's file system.", disk && disk.blocks * disk.bsize],
      ['s3_disk_free_bytes', 'gauge', 'What the server may still write there.', disk && disk.bavail * disk.bsize],
      ['process_resident_memory_bytes', 'gauge', "The process's resident memory.", process.memoryUsage.rss()],
    ];
    let text = '';
    for (const [name, type, help, samples] of families) {
      if (samples === undefined) continue;
      text += `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n`;
      for (const [suffix, value] of typeof samples === 'number' ? [['', samples]] : samples) {
        text += `${name}${suffix} ${value}\n`;
      }
    }
    return text;
  }
}

function histogram([operation, { byDuration, seconds }]: [string, Tally]): Sample[] {
  const label = `operation="${operation}"`;
  let total = 0;
  const buckets = byDuration.map((count, slot): Sample => {
    total += count;
    return [`_bucket{${label},le="${BOUNDS[slot] ?? '+Inf'}"}`, total];
  });
  return [...buckets, [`_sum{${label}}`, seconds], [`_count{${label}}`, total]];
}
